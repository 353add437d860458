"""The types that all folders share, the clock and the errors."""
