"""Each entry of the paper's Tables 4 to 8, judged against the computed figure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from recovery_cli.studies.comparison import Comparison, SolverRuns
from recovery_cli.studies.paper import printed as paper
from recovery_cli.studies.paper.checks import CENT, OVER_CAPACITY, Solved, near, score_printed
from recovery_cli.studies.paper.printed import Search
from recovery_cli.studies.paper_plant import INSTANCES
from recovery_cli.studies.sensitivity import Sensitivity

Kind = Literal["lot", "profit", "deviation", "seconds", "change"]

TABLE_8 = dict.fromkeys(paper.PRINTED_SENSITIVITY, paper.CHANGES)

_SEARCH_GAP = 0.001
"""The share of the loss by which a search may fall short of the optimum."""

_PROFITS = "The published profits do not follow from the published equations, not even at the published lots."
_MISPRINT = "A misprint: every other first lot is the ideal lot less the units already made."
_CAPACITY = "The printed plan breaks the paper's capacity constraint (19); the computed plan meets it."
_GA_SHORT = "The paper's genetic algorithm stopped short of the lot that its own pattern search found."
_THIRD_PROFIT = "Table 7 takes its deviation from a GA profit that is not the one in Table 6."
_NEAR_TIE = "Where capacity binds, the two searches end on different plans of almost the same profit."
_HARDWARE = "Run times depend on the program and the machine; the paper used MATLAB on a 3.2 GHz Core i5."
_TABLE_8_REASONS = {
    "downtime": "The direction agrees, but the size does not follow from the published equations.",
    "produced": "The paper prints one row for two parameters, and the equations give it for neither.",
    "backorder_cost": "The paper prints one row for two parameters, and the equations give it for neither.",
    "lost_sale_cost": "The best plan loses next to no sales, so their cost cannot move its profit that far.",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    table: int
    kind: Kind
    item: str
    published: float
    computed: float | None
    agrees: bool
    reason: str | None
    """None where the figures agree, or where nothing known explains the difference."""
    drifted: bool
    """True if the computed figure is not what the independent reference says it must be."""
    row: tuple[Search, int, str] | None = None
    """For a lot: its search, instance and product."""


def entries(solved: Solved, table_8: Sensitivity) -> Iterator[Entry]:
    for table, example in paper.EXAMPLE_OF_TABLE.items():
        for search in paper.SEARCHES:
            for instance in INSTANCES:
                found = solved[example, instance].solvers[search]
                yield from _lot_entries(table, search, instance, found)
                yield _profit_entry(table, example, search, instance, found)
    for instance in INSTANCES:
        yield from _table_7_entries(instance, solved[3, instance])
    yield from _table_8_entries(table_8)


def _entry(
    table: int,
    kind: Kind,
    item: str,
    *,
    published: float,
    computed: float | None,
    precision: float,
    expected: bool,
    reason: str | None,
) -> Entry:
    """A known reason holds only for the expected figure; it never excuses a new one."""
    agrees = near(computed, published, precision / 2)
    return Entry(
        table=table,
        kind=kind,
        item=item,
        published=published,
        computed=computed,
        agrees=agrees,
        reason=reason if expected and not agrees else None,
        drifted=not expected or (not agrees and reason is None),
    )


def _allowed_shortfall(example: int, instance: int) -> float:
    """Where only the lots' own bounds bind, a search must hit the optimum to the cent."""
    if (example, instance) != OVER_CAPACITY:
        return CENT
    ideal_profit = score_printed(6, "ps", instance).ideal_profit
    return _SEARCH_GAP * (ideal_profit - paper.BEST_PROFITS[example][instance - 1])


def _near_best(found: SolverRuns, example: int, instance: int) -> bool:
    if found.best is None or found.best.profit is None:
        return False
    shortfall = paper.BEST_PROFITS[example][instance - 1] - found.best.profit
    return -CENT <= shortfall <= _allowed_shortfall(example, instance)


def _lot_entries(table: int, search: Search, instance: int, found: SolverRuns) -> Iterator[Entry]:
    example = paper.EXAMPLE_OF_TABLE[table]
    plan = found.best.plan if found.best else None
    best_lots = paper.printed_lots(table, "ps", instance)
    for (row, column), published in np.ndenumerate(np.array(paper.printed_lots(table, search, instance))):
        place = (row + 1, column + 1)
        computed = None if plan is None else float(plan.lots[row, column])
        reference, reason = best_lots[row][column], None
        if instance == 1 and place in paper.MISPRINTED_LOT:
            reference, reason = paper.MISPRINTED_LOT[place], _MISPRINT
        elif published != reference:
            reason = _GA_SHORT
        expected = computed == reference
        if (example, instance) == OVER_CAPACITY and place in paper.LOTS_CUT_FOR_CAPACITY:
            # Moving the cut between these two lots costs next to nothing, so the profit decides.
            expected, reason = _near_best(found, example, instance), _CAPACITY
        entry = _entry(
            table,
            "lot",
            f"{search.upper()}, instance {instance}, P{place[0]}, X{place[1]}",
            published=float(published),
            computed=computed,
            precision=1,
            expected=expected,
            reason=reason,
        )
        yield replace(entry, row=(search, instance, f"P{place[0]}"))


def _profit_entry(table: int, example: int, search: Search, instance: int, found: SolverRuns) -> Entry:
    return _entry(
        table,
        "profit",
        f"{search.upper()}, instance {instance}, profit",
        published=paper.PRINTED_PROFITS[table, search][instance - 1],
        computed=found.best.profit if found.best else None,
        precision=0.1 if table == 7 else 0.01,
        expected=_near_best(found, example, instance),
        reason=_PROFITS,
    )


def _table_7_entries(instance: int, solved: Comparison) -> Iterator[Entry]:
    for search in paper.SEARCHES:
        yield _profit_entry(7, 3, search, instance, solved.solvers[search])
    yield _entry(
        7,
        "deviation",
        f"instance {instance}, deviation %",
        published=paper.PRINTED_DEVIATIONS[instance - 1],
        computed=solved.deviation_percent,
        precision=0.0001,
        expected=all(_near_best(solved.solvers[search], 3, instance) for search in paper.SEARCHES),
        reason={1: _THIRD_PROFIT, 3: _NEAR_TIE}.get(instance),
    )
    for search in paper.SEARCHES:
        seconds = solved.solvers[search].seconds
        yield _entry(
            7,
            "seconds",
            f"{search.upper()}, instance {instance}, seconds",
            published=paper.PRINTED_SECONDS[search][instance - 1],
            computed=seconds,
            # The same verdict on every machine.
            precision=0,
            expected=seconds is not None,
            reason=_HARDWARE,
        )


def _table_8_entries(table_8: Sensitivity) -> Iterator[Entry]:
    for key, change, point in table_8.rows(TABLE_8):
        column = paper.CHANGES.index(change)
        yield _entry(
            8,
            "change",
            f"{key} {change:+.0f}%",
            published=paper.PRINTED_SENSITIVITY[key][column],
            computed=point.profit_change_percent,
            precision=0.001,
            expected=near(point.profit_change_percent, paper.SENSITIVITY[key][column], 0.000_06),
            reason=_TABLE_8_REASONS[key],
        )
