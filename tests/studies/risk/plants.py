"""Plants whose loss is known for every repair time. Times are in hours."""

import yaml

from recovery_cli.reading.problem.loader import load_text
from tests.cli.planner import product, shop


def triangle(low, likely, high, **more):
    return {"low": low, "likely": likely, "high": high, **more}


def gears_text(downtime, *, gear=None, **changes):
    """Lots of 80 take 8 hours of every 10, and lateness is free.

    Three cycles win back 6 hours, and each further hour costs 10 units that earn 6: 60 × (downtime − 6).
    Past 30 hours the line cannot catch up even by making nothing.
    """
    figures = product(**{"backorder_cost": 0} | (gear or {}))
    return shop(figures, downtime=downtime, **{"whole_units": False} | changes)


def gears(downtime, **changes):
    return load_text(gears_text(downtime, **changes), "gears.yaml")


def one_order_text(downtime, *, part=None, **changes):
    """100 units that earn 90 each take 10 hours, are due in 20, and cost 1 a unit and hour late.

    Waiting loses 100 × (downtime − 10). The spare line is as fast, after a setup of 10 hours that costs 300.
    """
    spare = {"line": "spare", "setup_time": 10, "setup_cost": 300}
    figures = {"production_rate": 10, "unit_cost": 10, "price": 100, "backorder_cost": 1, "also_on": [spare]}
    document = {
        "name": "Works",
        "time_unit": "hour",
        "allow": ["move"],
        "lines": [{"name": "main", "set_up_for": "part"}, {"name": "spare"}],
        "products": [{"name": "part", "line": "main", **figures, **(part or {})}],
        "orders": [{"name": "O1", "product": "part", "quantity": 100, "due": 20}],
        "disruptions": [{"line": "main", "downtime": downtime}],
    }
    return yaml.safe_dump(document | changes)


def one_order(downtime, **changes):
    return load_text(one_order_text(downtime, **changes), "works.yaml")
