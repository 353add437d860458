"""Reads the public order books. They are other people's, so they stay in a folder outside the project."""

import csv
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from recovery_cli import Problem
from recovery_cli.core.arrays import Floats
from recovery_cli.reading.problem.loader import load_text

CREDITS = """\
- One line: Crauwels, Potts & Van Wassenhove (1998), in Beasley's OR-Library; values by them and by Congram,
  Potts & van de Velde (2002).
- Changeovers: Cicirello (2003); optima by Tanaka & Araki (2013).
- Equal lines: Pessoa, Uchoa, Poggi de Aragão & Rodrigues (2010), with their optima.
- Steel: Gomes, Ravetti & Carrano (2021), doi 10.1016/j.cie.2020.106929; the best of their plans."""

SETS: dict[str, Callable[[str, float], bool]] = {
    "one line, 100 jobs": lambda name, _: bool(re.fullmatch(r"wt100-\d+", name)),
    "changeovers, 41 to 120": lambda name, _: name.startswith("wt_sds_") and int(name[7:]) > 40,
    "changeovers, 1 to 40, optimum above 0": lambda name, value: (
        name.startswith("wt_sds_") and int(name[7:]) <= 40 and value > 0
    ),
    "equal lines": lambda name, _: "m-" in name,
    "steel": lambda name, _: name.startswith("steel-"),
}
"""Whether a book with this name and published value belongs to the set."""
_STEEL_HOUR_LATE = 100.0


@dataclass(frozen=True, eq=False)
class Book:
    """Jobs that are all there at the start. The published objective is lateness by weight, plus costs."""

    name: str
    hours: Floats
    weights: Floats
    dues: Floats
    lines: int = 1
    changeover_hours: Floats | None = None
    """By job before and job after, with a last row for the start."""
    changeover_costs: Floats | None = None
    fixed_cost: float = 0.0

    @property
    def setups(self) -> Floats:
        """`changeover_hours`, or zeros."""
        count = len(self.hours)
        return np.zeros((count + 1, count)) if self.changeover_hours is None else self.changeover_hours

    def objective(self, loss: float) -> float:
        """A loss is counted from the listed order with nothing late, which has changeovers too."""
        listed = 0.0 if self.changeover_costs is None else np.trace(self.changeover_costs, offset=1)
        return float(loss + listed + self.fixed_cost)

    def problem(self) -> Problem:
        """Each job is an order for one unit of a product of its own."""
        count, lines = len(self.hours), [f"line {number}" for number in range(1, self.lines + 1)]
        hours = self.setups
        costs = np.zeros_like(hours) if self.changeover_costs is None else self.changeover_costs
        products, orders = [], []
        for job in range(count):
            making = {"line": lines[0], "production_rate": 1 / self.hours[job], "setup_time": hours[-1, job]}
            money = {"unit_cost": 1, "price": 2, "backorder_cost": self.weights[job]}
            products.append({"name": f"p{job}", **making, **money, "also_on": lines[1:]})
            wanted = {"product": f"p{job}", "quantity": 1, "min_fill_rate": 1, "due": self.dues[job]}
            orders.append({"name": f"o{job}", **wanted})
        changeovers = [
            {"from": f"p{one}", "to": f"p{other}", "time": hours[one, other], "cost": costs[one, other]}
            for one, other in np.ndindex(count, count)
            if one != other and self.changeover_hours is not None
        ]
        keys = {"time_unit": "hour", "allow": ["reorder", "move"] if self.lines > 1 else ["reorder"]}
        lists = {"products": products, "orders": orders, "changeovers": changeovers}
        return load_text(
            json.dumps({**keys, **{key: rows for key, rows in lists.items() if rows}}), self.name
        )


def published_values(folder: Path) -> dict[str, float]:
    with (folder / "values.csv").open(encoding="utf-8") as file:
        return {row["instance"]: float(row["value"]) for row in csv.DictReader(file)}


def read_book(folder: Path, name: str) -> Book:
    if name.startswith("steel-"):
        return _steel(folder / "steel" / f"{name}.json")
    if name.startswith("wt_sds_"):
        return _with_changeovers(folder / "setups" / f"{name}.instance")
    if not (parts := re.fullmatch(r"wt(\d+)(?:-(\d+)m)?-(\d+)", name)):
        raise ValueError(f"no public order book is called {name!r}")
    jobs, lines, number = (int(part) for part in parts.groups("1"))
    figures = np.array((folder / "tardiness" / f"wt{jobs}.txt").read_text().split(), float)
    hours, weights, dues = figures.reshape(-1, 3, jobs)[number - 1]
    return Book(name, hours, weights, dues // lines, lines)


def _with_changeovers(path: Path) -> Book:
    lists = {
        title: np.array(body.split(), float)
        for title, body in re.findall(r"^([A-Za-z ]+):\s*\n([-\d\s]+)", path.read_text(), re.MULTILINE)
    }
    hours = lists["Process Times"]
    before, after, time = lists["Setup Times"].reshape(-1, 3).T
    changeovers = np.zeros((len(hours) + 1, len(hours)))
    changeovers[before.astype(int), after.astype(int)] = time
    return Book(path.stem, hours, lists["Weights"], lists["Duedates"], changeover_hours=changeovers)


def _steel(path: Path) -> Book:
    """Furnaces in a row, with no wait between them. The first stands for the line: a job leaves it a fixed
    time before it is finished, and is due at the end of its day."""
    data = {key: np.array(value, float) for key, value in json.loads(path.read_text()).items()}
    hours, gas_price = data["ProcessTimeByJob"], float(data["CostNaturalGas"])
    no_setup = np.zeros(len(hours))
    return Book(
        path.stem,
        hours,
        np.full(len(hours), _STEEL_HOUR_LATE),
        dues=24 * (data["DueDates"] + 1) - (data["ProcessTimeTotal"] - hours),
        changeover_hours=np.vstack([np.maximum(data["WaitingTime"] - hours[:, None], 0), no_setup]),
        changeover_costs=np.vstack([gas_price * data["VolumeGasIdleTime"], no_setup]),
        fixed_cost=gas_price * data["VolumeGasByJob"].sum(),
    )
