"""Adds tools, a crew, materials or trucks to a generated shop, each scarce enough to hold runs up."""

import math
import random
from collections.abc import Callable

from recovery_cli.studies.generating.shop import Entry, draw_downtime, pick

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _tools(shop: Entry, hours: float, draw: random.Random) -> None:
    tools = [f"T{number + 1}" for number in range(math.ceil(len(shop["lines"]) / 2))]
    for product in shop["products"]:
        pick(product["steps"], draw)["tool"] = pick(tools, draw)


def _crews(shop: Entry, hours: float, draw: random.Random) -> None:
    people = math.ceil(0.8 * len(shop["lines"]))
    for line in shop["lines"]:
        line["crew"] = 1
    shop["crews"] = [{"name": "operators", "people": people}]
    shop["disruptions"].append({"crew": "operators", "people": people // 2, "downtime": draw_downtime(draw)})


def _materials(shop: Entry, hours: float, draw: random.Random) -> None:
    """A third is in store, and the other two come just in time for an even use."""
    names = [f"M{number + 1}" for number in range(math.ceil(len(shop["lines"]) / 4))]
    uses = {product["name"]: (pick(names, draw), product["reliability"]) for product in shop["products"]}
    needs = dict.fromkeys(sorted({name for name, _ in uses.values()}, key=names.index), 0.0)
    for product in shop["products"]:
        product["steps"][0]["uses"] = {uses[product["name"]][0]: 1}
    for order in shop["orders"]:
        name, reliability = uses[order["product"]]
        needs[name] += order["quantity"] / reliability
    shop["materials"] = [
        {
            "name": name,
            "stock": (third := math.floor(need / 3) + 1),
            "deliveries": [
                {"name": f"{name}D{number}", "at": math.ceil(number * hours / 3), "quantity": third}
                for number in (1, 2)
            ],
        }
        for name, need in needs.items()
    ]
    late = shop["materials"][0]["deliveries"][0]
    shop["disruptions"].append({"delivery": late["name"], "downtime": late["at"] + draw_downtime(draw)})


def _trucks(shop: Entry, hours: float, draw: random.Random) -> None:
    """Each leaves daily, with room for half as much again as a mean day brings."""
    names = [f"R{number + 1}" for number in range(math.ceil(len(shop["lines"]) / 4))]
    for order in shop["orders"]:
        order["truck"] = pick(names, draw)
    quantities = [order["quantity"] for order in shop["orders"]]
    room = max(math.ceil(1.5 * sum(quantities) / len(names) * 24 / hours), *quantities)
    shop["trucks"] = [
        {"name": name, "capacity": room, "leaves": [f"{day} {hour}:00" for day in _DAYS]}
        for name in names
        for hour in [pick([10, 14, 18], draw)]
    ]
    shop["disruptions"].append({"truck": shop["orders"][0]["truck"], "downtime": 24 + draw_downtime(draw)})


SUPPLIES: dict[str, Callable[[Entry, float, random.Random], None]] = {
    "tools": _tools,
    "crews": _crews,
    "materials": _materials,
    "trucks": _trucks,
}
"""Each changes a shop's document, given the hours of work that a line has."""
