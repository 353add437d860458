"""`plan` and `evaluate`: later stops, explanations and the result."""
