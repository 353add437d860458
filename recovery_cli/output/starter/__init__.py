"""The working examples that `init` writes."""
