"""How far two figures may differ by float error alone. Each is a share of the figure's size."""

ROUND_OFF = 1e-14
"""Of a few operations."""
SAME_COUNT = 1e-12
"""Of a job's quantity."""
SAME_TOTAL = 1e-9
"""The same, for a total that runs have been added to and taken from many times."""
SAME_TIME = 1e-12
"""On one line's clock."""
SAME_MOMENT = 1e-11
"""On the clocks of two lines. The evaluator orders a job's runs by the same."""
SAME_COST = 1e-12
TINY = 1e-300
"""Takes the place of a divisor of 0."""
