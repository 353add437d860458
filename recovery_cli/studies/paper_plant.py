"""The plant and the stops of Malik & Sarkar (2020), doi 10.1016/j.jmsy.2020.05.015."""

from typing import Any

from recovery_cli.core.clock import Clock
from recovery_cli.core.problem import ConstraintSet, Depreciation, Problem, Product, Stop

INSTANCES = (1, 2, 3)
EXAMPLES: dict[int, ConstraintSet] = {1: "bounds", 2: "resources", 3: "all"}

_NAMES = ("P1", "P2", "P3")
_MARKUP = 2.5
_PRODUCT_DATA = {
    "demand": (350_000, 400_000, 550_000),
    "production_rate": (400_000, 500_000, 600_000),
    "reliability": (0.95, 0.95, 0.95),
    "setup_time": (5e-5, 6e-5, 6.5e-5),
    "setup_cost": (40, 50, 60),
    "unit_cost": (30, 40, 50),
    "holding_cost": (0.8, 1, 1.2),
    "inspection_cost": (0.2, 0.4, 0.6),
    "rejection_cost": (6, 8, 10),
    "backorder_cost": (5, 10, 12),
    "lost_sale_cost": (5, 15, 20),
    "unit_space": (1.1, 2.2, 3.3),
}
# Table 3, by instance.
_DOWNTIMES = {1: (0.002, 0.0025, 0.003), 2: (0.0052, 0.006, 0.0072), 3: (0.0076, 0.009, 0.0094)}
_PRODUCED = {1: (750, 800, 950), 2: (1025, 1225, 1375), 3: (500, 675, 800)}


def paper_problem(example: int = 3, instance: int = 1) -> Problem:
    return Problem(
        name=f"Example {example}, instance {instance}",
        clock=Clock("year"),
        recovery_cycles=5,
        formulation="published",
        constraints=EXAMPLES[example],
        budget=6_500_000.0,
        space=250_000.0,
        depreciation=Depreciation(a=1000.0, b=0.5, c=0.75),
        products=tuple(_product(index) for index in range(len(_NAMES))),
        stops=tuple(
            Stop(product=name, downtime=downtime, produced=float(produced))
            for name, downtime, produced in zip(
                _NAMES, _DOWNTIMES[instance], _PRODUCED[instance], strict=True
            )
        ),
    )


def _product(index: int) -> Product:
    data: dict[str, Any] = {key: float(values[index]) for key, values in _PRODUCT_DATA.items()}
    name = _NAMES[index]
    return Product(name=name, line=name, markup=_MARKUP, price=_MARKUP * data["unit_cost"], **data)
