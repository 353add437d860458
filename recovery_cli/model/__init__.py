"""Window, timing, costs and constraints: the one evaluator."""
