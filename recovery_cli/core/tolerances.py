"""How near counts as equal. Each but the first is a share of the figures compared, finest first.

The accuracy that a solver aims at stands with that solver.
"""

TINY = 1e-300
"""Keeps a divisor off zero, and changes no other."""
ROUND_OFF = 1e-14
"""The float error in one figure after a few operations. It decides which whole number a figure means."""
FLOAT_ERROR = 1e-12
"""The same after a long sum, such as a time along a line or a plan's money."""
TOLERANCE = 1e-11
"""A constraint holds if it is out by less than this share of its terms: float error and no more."""
SAME = 1e-9
"""Two figures that came by different ways, such as one from a file and one worked out, are the same."""
NEGLIGIBLE = 1e-6
"""A cut, delay or slack below this is a solver's rounding, and is not pointed out."""
