"""The mathematics: both formulations and the one evaluator."""
