"""Writes a shop's orders into the kernel's tables. `plant_tables.py` adds its hours, people, material and
trucks."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from recovery_cli.core.arrays import Indices
from recovery_cli.model.costs import depreciation_per_setup, unit_costs
from recovery_cli.model.in_force.leeway import may_split
from recovery_cli.model.instance import Instance
from recovery_cli.model.placing.floor import Floor
from recovery_cli.model.placing.shipping import finished_lots
from recovery_cli.model.placing.timetable import Timetable
from recovery_cli.model.shop import Lot, Operation
from recovery_cli.solvers.search.compiling.records import Row, Table, new_table
from recovery_cli.solvers.search.shop.job_limits import fewest_totals, job_limits
from recovery_cli.solvers.search.shop.kernel import records
from recovery_cli.solvers.search.shop.kernel.records import NEVER, NONE

_NO_OPERATION = -(10**9)


class Rows:
    """Gathers a table row by row. A field that no row gives is 0."""

    def __init__(self) -> None:
        self.rows: list[dict[str, Any]] = []

    def __len__(self) -> int:
        return len(self.rows)

    def add(self, **fields: Any) -> None:
        self.rows.append(fields)

    def extend(self, name: str, rows: Iterable[dict[str, Any]]) -> dict[str, int]:
        """Gives the fields that mark them."""
        first = len(self)
        self.rows += rows
        return {f"first_{name}": first, f"end_{name}": len(self)}

    def table(self, row: type[Row]) -> Table[Row]:
        names = {name for fields in self.rows for name in fields}
        return new_table(
            row, len(self), **{name: [each.get(name, 0) for each in self.rows] for name in names}
        )


class OrderTables(NamedTuple):
    jobs: Table[records.Job]
    operations: Table[records.Operation]
    modes: Table[records.Mode]
    """The last rows are for the starts of the lines."""
    amounts: Table[records.Amount]
    lots: Table[records.Lot]
    outside: Table[records.Outside]
    links: list[int]
    shop_numbers: Indices
    """Per operation, its number in the shop, or NONE for a gate."""


def order_tables(instance: Instance, timetable: Timetable) -> OrderTables:
    return _Packer(instance, timetable).tables()


class _Packer:
    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        assert instance.shop is not None
        self._instance, self._shop, self._limits = instance, instance.shop, job_limits(instance)
        self._floor = Floor(instance, timetable, np.zeros(len(instance.shifts), bool))
        self._wear, self._may_move = depreciation_per_setup(instance), instance.lines.may("move")
        self._operations, self._modes, self._amounts, self._lots, self._outside = (Rows() for _ in range(5))
        self._fewest, self._may_split = (
            fewest_totals(instance),
            may_split(instance),
        )
        self._in_force: set[tuple[int, int]] = set()
        if (before := instance.in_force) is not None:
            self._in_force = set(zip(before.operation.tolist(), before.line.tolist(), strict=True))
        self._links: list[int] = []
        self._numbers: list[int] = []
        for job, parts in enumerate(self._shop.parts):
            if not parts:
                self._floor.start_job(job)

    def tables(self) -> OrderTables:
        instance, jobs, rows = self._instance, self._instance.jobs, Rows()
        for job in range(len(jobs)):
            rows.add(**self._routing(job), **self._shipping(job), **self._ties(job))
        for line, product in enumerate([*instance.lines.set_up_for.tolist(), NONE]):
            self._modes.add(line=line, product=product, tool=NONE, rate=math.inf, batch=math.inf)
        table, costs = rows.table(records.Job), unit_costs(instance.column)
        columns = self._limits._asdict() | {
            "made": jobs.made,
            "margin": jobs.price + jobs.lost_sale_cost - np.sum(list(costs.values()), axis=0)[jobs.product],
            "holding": instance.holding_cost / (2 * jobs.rate),
            "unit_cost": instance.column("unit_cost")[jobs.product],
            "unit_spend": costs["production"][jobs.product],
            "unit_space": instance.column("unit_space")[jobs.product],
            "backorder_cost": jobs.backorder_cost * np.isfinite(jobs.due),
            "due": np.minimum(instance.at + jobs.due, NEVER),
            "draw_rate": jobs.draw_rate,
            "partial": jobs.partial,
            "is_ranked": (jobs.made + jobs.shipped + jobs.draw_rate + instance.lot_multiple[jobs.product])
            > 0,
            "is_priceless": jobs.price == 0,
            "home": jobs.line,
        }
        for name, values in columns.items():
            table[name] = values
        return OrderTables(
            table,
            self._linked_operations(),
            self._modes.table(records.Mode),
            self._amounts.table(records.Amount),
            self._lots.table(records.Lot),
            self._outside.table(records.Outside),
            self._links,
            np.array(self._numbers, int),
        )

    def _routing(self, job: int) -> dict[str, Any]:
        """Adds the operations that may have a run: those with work left, or whose units may have to be made
        again."""
        shop, routing, first = self._shop, self._shop.routings[job], len(self._operations)
        own, quantity = shop.on_lines[job], self._instance.jobs.quantity.item(job)
        spoils = any(self._spoiling(number) for number in own[1:])
        own = tuple(number for number in own if spoils or shop.operations[number].done < quantity)
        if shop.parts[job] and (own or not shop.on_lines[job]):
            self._add_gate(job, range(routing[0], own[0] if own else routing.stop), is_last=not own)
        for number, following in zip(own, [*own[1:], routing.stop], strict=False):
            self._add_operation(
                number, range(number + 1, following), has_supplier=len(self._operations) > first
            )
        return {
            "first_operation": first,
            "end_operation": len(self._operations),
            "joins": len(routing) == 1 and not shop.operations[routing[0]].uses,
        }

    def _spoiling(self, number: int) -> float:
        return sum(lot.quantity for lot in self._shop.operations[number - 1].waiting if lot.spoils < math.inf)

    def _add_gate(self, job: int, outside: range, *, is_last: bool) -> None:
        shop, line = self._shop, len(self._instance.lines)
        made = [lot.comes for part in shop.parts[job] for lot in self._floor.lots[shop.routings[part][-1]]]
        done = shop.operations[shop.routings[job][0]].done
        mode = {"line": line, "rate": math.inf, "batch": math.inf, "tool": NONE, "product": NONE}
        self._numbers.append(NONE)
        self._operations.add(
            job=job,
            supplier=NONE,
            rank=NONE,
            home_mode=len(self._modes),
            done=done,
            given=done,
            release=max([shop.release[job], self._floor.timetable.now, *made]),
            max_wait=math.inf,
            is_gate=True,
            is_last=is_last,
            **self._modes.extend("mode", [mode]),
            **self._outside_steps(outside),
        )

    def _add_operation(self, number: int, outside: range, *, has_supplier: bool) -> None:
        shop, is_open = self._shop, self._instance.lines.is_open
        operation = shop.operations[number]
        routing = shop.routings[operation.job]
        lots = list(self._floor.lots[number - 1]) if number > routing[0] else []
        if lots and not has_supplier and number == shop.on_lines[operation.job][0]:
            # An outside step at the start gives as many as are wanted.
            lots.append(lots[-1]._replace(quantity=NEVER))
        moves = self._may_move[operation.home]
        others = (
            line for line in operation.modes if (moves and is_open[line]) or (number, line) in self._in_force
        )
        lines = dict.fromkeys([operation.home, *others])
        self._numbers.append(number)
        self._operations.add(
            job=operation.job,
            supplier=len(self._operations) - 1 if has_supplier else NONE,
            rank=operation.rank,
            home_mode=len(self._modes),
            done=operation.done,
            given=shop.operations[max(number - 1, routing[0])].done,
            fewest_given=self._fewest[max(number - 1, routing[0])],
            may_split=self._may_split[number] and self._instance.jobs.partial[operation.job],
            spoiling=self._spoiling(number) if number != shop.on_lines[operation.job][0] else 0.0,
            release=shop.release[operation.job],
            wait=operation.wait,
            max_wait=operation.max_wait,
            is_last=outside.stop == routing.stop,
            **self._modes.extend("mode", [self._mode(operation, line) for line in lines]),
            **self._lot_rows(lots),
            **self._outside_steps(outside),
            **self._amount_rows("use", operation.uses),
        )

    def _mode(self, operation: Operation, line: int) -> dict[str, Any]:
        mode, product = operation.modes[line], self._instance.jobs.product.item(operation.job)
        needs = self._amount_rows("need", mode.crew)
        return {
            **{
                name: getattr(mode, name)
                for name in ("rate", "time", "batch", "setup_time", "setup_cost", "tool")
            },
            **needs,
            "end_setup_need": self._amount_rows("need", mode.setup_crew or ())["end_need"],
            "sets_up_apart": mode.setup_crew is not None,
            "extra_cost": mode.extra_cost * (line != operation.home),
            "wear": self._wear[product],
            "line": line,
            "product": product,
        }

    def _amount_rows(self, name: str, amounts: Iterable[tuple[int, float]]) -> dict[str, int]:
        return self._amounts.extend(name, ({"what": what, "amount": amount} for what, amount in amounts))

    def _lot_rows(self, lots: Sequence[Lot]) -> dict[str, int]:
        return self._lots.extend(
            "lot", (dict(zip(("comes", "quantity", "spoils"), lot, strict=False)) for lot in lots)
        )

    def _outside_steps(self, numbers: range) -> dict[str, int]:
        steps = (self._shop.operations[number] for number in numbers)
        rows = ({"time": step.outside_time, "wait": step.wait, "max_wait": step.max_wait} for step in steps)
        return self._outside.extend("outside", rows)

    def _shipping(self, job: int) -> dict[str, Any]:
        instance, shop, jobs = self._instance, self._shop, self._instance.jobs
        lots, last = finished_lots(instance, self._floor, [], job), shop.operations[shop.routings[job][-1]]
        leave_anyway = (instance.problem.ship_made_units and jobs.partial[job]) or jobs.draw_rate[job] > 0
        leave_anyway = leave_anyway or (not last.modes and not all(lot.is_held for lot in lots))
        carried = [lot for lot in lots if lot.is_held and not leave_anyway]
        units, alone = sum(lot.quantity for lot in carried), max((lot.comes for lot in carried), default=0.0)
        truck, late = shop.truck[job], max(shop.time.working(alone) - instance.at - jobs.due[job], 0.0)
        return {
            "carried": units,
            "ships_alone": alone,
            "no_run_cost": jobs.backorder_cost[job] * units * late * (truck == NONE),
            "truck": truck,
            **self._lot_rows([lot for lot in lots if truck != NONE and lot not in carried]),
        }

    def _ties(self, job: int) -> dict[str, int]:
        first, parts = len(self._links), self._shop.parts[job]
        self._links += [*parts, *self._shop.assemblies[job]]
        return {"first_part": first, "end_part": first + len(parts), "end_assembly": len(self._links)}

    def _linked_operations(self) -> Table[records.Operation]:
        """With the fields that need all of them numbered."""
        table, steps = self._operations.table(records.Operation), self._shop.operations
        own = {number: index for index, number in enumerate(self._numbers) if number != NONE}
        table["follows"], table["alike"] = _NO_OPERATION, np.arange(len(table))
        kinds: dict[int, list[int]] = {}
        for number, index in sorted(
            own.items(), key=lambda pair: self._instance.jobs.due[steps[pair[0]].job]
        ):
            kinds.setdefault(steps[number].kind, []).append(index)
            for column, before in enumerate(steps[number].follows[:2]):
                table["follows"][index, column] = before if before < 0 else own.get(before, _NO_OPERATION)
        for ring in kinds.values():
            table["alike"][ring] = np.roll(ring, -1)
        return table
