"""Revenue and each cost, beside the ideal plan's."""

from collections.abc import Iterator
from dataclasses import asdict

from recovery_cli.model.costs import Costs
from recovery_cli.model.evaluation import Evaluation
from recovery_cli.output.blocks import Block, Cell, Column, Table, Toned
from recovery_cli.output.figures import fixed
from recovery_cli.output.sections.view import View


def accounts(evaluation: Evaluation, best: Evaluation | None) -> tuple[list[str], dict[str, list[float]]]:
    """Headings, and under them the figures of each item from revenue to profit."""
    ideal = _items(evaluation.ideal_revenue, evaluation.ideal_costs, evaluation.ideal_profit)
    actual = _items(evaluation.revenue, evaluation.costs, evaluation.profit)
    headings = ["ideal plan", "this plan", "change"]
    rows = {item: [ideal[item], actual[item], actual[item] - ideal[item]] for item in ideal}
    if best:
        headings.append("solver's plan")
        for item, value in _items(best.revenue, best.costs, best.profit).items():
            rows[item].append(value)
    return headings, rows


def money_table(view: View) -> Iterator[Block]:
    headings, figures = accounts(view.evaluation, view.result.best)
    rows: list[list[Cell]] = []
    for name, values in figures.items():
        if name not in ("revenue", "profit") and not any(values):
            continue
        item = {"lost sales": "lost-sale penalty", "write offs": "written off"}.get(name, name)
        texts = [
            fixed(value, view.decimals, signed=heading == "change")
            for heading, value in zip(headings, values, strict=True)
        ]
        rows.append([Toned(text, "strong") if item == "profit" else text for text in (item, *texts)])
    columns = [Column("", "label"), *map(Column, headings)]
    note = "The penalty comes on top of the lost margin, which shows in the revenue."
    note *= any(figures["lost sales"])
    yield Table(f"Revenue and costs ({view.problem.currency})", columns, rows, note)


def _items(revenue: float, costs: Costs, profit: float) -> dict[str, float]:
    named = {name.replace("_", " "): cost for name, cost in asdict(costs).items()}
    return {"revenue": revenue, **named, "profit": profit}
