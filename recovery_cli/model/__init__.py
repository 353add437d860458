"""Jobs, timing, costs and constraints: the one evaluator."""
