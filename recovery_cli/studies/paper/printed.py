"""What Malik & Sarkar (2020) print in Tables 4 to 8, and what their equations give.

Nothing here comes from this program. The reference figures were worked out apart from it, the optima
with SCIP on a direct transcription of the equations. `reproduce` fails when it moves away from them.
"""

from typing import Literal

Search = Literal["ga", "ps"]
SEARCHES: tuple[Search, ...] = ("ga", "ps")
EXAMPLE_OF_TABLE = {4: 1, 5: 2, 6: 3}

_LATER_LOTS = (6164, 6892, 7549)
_FIRST_LOTS = {1: (5414, 6042, 6599), 2: (5139, 5667, 6174), 3: (5664, 6217, 6749)}

# By table, then by product and cycle. Only the genetic algorithm's plans for instance 1 have these.
ODD_GA_LOTS = {5: {(2, 2): 6803, (3, 4): 7472}, 6: {(2, 2): 6891, (3, 2): 7548, (3, 3): 7533}}

# By table and search, for instances 1 to 3.
PRINTED_PROFITS = {
    (4, "ga"): (3148460.78, 3148065.75, 3147491.56),
    (4, "ps"): (3148460.78, 3148065.76, 3147491.59),
    (5, "ga"): (3148441.09, 3148065.77, 3147491.57),
    (5, "ps"): (3148460.78, 3148065.77, 3147491.59),
    (6, "ga"): (3148460.78, 3148065.76, 3147491.55),
    (6, "ps"): (3148460.78, 3148065.76, 3147491.55),
    (7, "ga"): (3148243.0, 3148065.8, 3147491.6),
    (7, "ps"): (3148460.8, 3148065.8, 3147491.6),
}
PRINTED_DEVIATIONS = (0.0069, 0.0, 0.0)
PRINTED_SECONDS = {"ga": (238, 288, 295), "ps": (4, 4, 4)}

CHANGES = (-50.0, -25.0, 25.0, 50.0)
PRINTED_SENSITIVITY = {
    "downtime": (0.008, 0.003, -0.004, -0.008),
    "produced": (-0.04, -0.02, 0.02, 0.04),
    "backorder_cost": (-0.04, -0.02, 0.02, 0.04),
    "lost_sale_cost": (0.66, 0.033, -0.33, -0.66),
}

# The references. The first is by example, for instances 1 to 3.
BEST_PROFITS = {
    1: (5121090.33, 5117471.82, 5115077.17),
    2: (5121090.33, 5117471.82, 5115077.17),
    3: (5121090.33, 5117471.82, 5012748.28),
}
PROFITS_OF_PRINTED_LOTS = (5118315.37, 5117471.82, 5115077.17)
GA_PLAN_EARNS_LESS = {5: 11_613, 6: 1_523}
CAPACITY_BROKEN_BY = 2_460
MISPRINTED_LOT = {(2, 1): 6092}
"""Instance 1, by product and cycle."""
LOTS_CUT_FOR_CAPACITY = {(1, 1): 3679, (1, 2): 5687}
"""Example 3, instance 3, by product and cycle."""
SENSITIVITY = {
    "downtime": (0.0248, 0.0124, -0.0124, -0.0248),
    "produced": (0.0001, 0.0, 0.0, -0.0001),
    "backorder_cost": (-0.0009, -0.0005, 0.0005, 0.0009),
    "lost_sale_cost": (0.0, 0.0, 0.0, 0.0),
}


def printed_lots(table: int, search: Search, instance: int) -> list[list[int]]:
    """One row a product, one column a cycle."""
    lots = [[first, *[later] * 4] for first, later in zip(_FIRST_LOTS[instance], _LATER_LOTS, strict=True)]
    if search == "ga" and instance == 1:
        for (product, cycle), lot in ODD_GA_LOTS.get(table, {}).items():
            lots[product - 1][cycle - 1] = lot
    return lots
