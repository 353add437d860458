"""Times `recovery` beside its peers. Not part of the installed package."""
