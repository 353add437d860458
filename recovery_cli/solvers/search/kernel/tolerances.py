"""Which tolerance the search allows for what. Each is a share of the figure's size."""

from recovery_cli.core.tolerances import FLOAT_ERROR, SAME, TOLERANCE

SAME_COUNT = FLOAT_ERROR
"""Of a job's quantity."""
SAME_TOTAL = SAME
"""The same, for a total that runs have been added to and taken from many times."""
SAME_TIME = FLOAT_ERROR
"""On one line's clock."""
SAME_MOMENT = TOLERANCE
"""On the clocks of two lines. The evaluator orders a job's runs by the same."""
SAME_COST = FLOAT_ERROR
