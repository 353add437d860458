"""Runs `recovery` as a planner does, on a plant small enough to work out by hand.

A gear line makes lots of 80 in 8 hours of every 10, and earns 6 a unit: 1,440 in three cycles. It stops for
10 hours. Idle time wins back 6 of them, so 4 hours, or 40 units, must go. Taking them from the first lot
leaves the lots 6, 4 and 2 hours late, which costs 0.01 × (40×6 + 80×4 + 80×2) = 7.20 on top of the 240.
"""

import json
from pathlib import Path

import yaml
from typer.testing import CliRunner

from recovery_cli.cli.app import app

CONFIGS = Path(__file__).parents[2] / "configs"
LOTS, LOSS, IDEAL_PROFIT = [40, 80, 80], 247.2, 1440


def product(name="gear", **changes):
    figures = {"demand": 8, "production_rate": 10, "lot_size": 80, "unit_cost": 4, "price": 10}
    return {"name": name, **figures, "setup_cost": 0, "holding_cost": 0, "backorder_cost": 0.01, **changes}


def shop(*products, downtime=10, **changes):
    """The text of a problem file in which every product's line stops."""
    products = list(products) or [product()]
    stops = [{"product": each["name"], "downtime": downtime} for each in products]
    document = {"name": "Shop", "time_unit": "hour", "recovery_cycles": 3, "products": products}
    return yaml.safe_dump({**document, "disruptions": stops, **changes}, allow_unicode=True)


def write_shop(*products, file="shop.yaml", **changes):
    Path(file).write_text(shop(*products, **changes), encoding="utf-8")
    return file


def run(*arguments, input=None, columns=80):
    environment = {"COLUMNS": str(columns), "FORCE_COLOR": None, "RECOVERY_TRACEBACK": None}
    return CliRunner().invoke(app, list(map(str, arguments)), input, environment, catch_exceptions=False)


def documents(result):
    """Each line of standard output, read as strict JSON."""

    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return [json.loads(line, parse_constant=refuse) for line in result.stdout.splitlines()]


def run_json(*arguments, **options):
    [document] = documents(run(*arguments, "--format", "json", **options))
    return document


def flat(text):
    """The words, however they were wrapped and padded."""
    return " ".join(text.split())


def files_here():
    return sorted(path.name for path in Path().iterdir())
