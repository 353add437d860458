"""Planning when the repair time, or another figure, is not known."""
