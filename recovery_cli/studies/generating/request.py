"""What `generate` was asked for: which options go together, and what those left out come to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import FormulationName, Problem
from recovery_cli.studies.generating.order_books import DEFAULT_ORDERS_A_LINE, order_book_text
from recovery_cli.studies.generating.problems import generate_text
from recovery_cli.studies.generating.rotations import rotation_text
from recovery_cli.studies.generating.routings import Sizes, routing_text

_PAPER_LAYOUT, _SHOP_LAYOUT = (3, 1), (8, 4)
"""Products, and products a line."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    """None stands for an option that was not given."""

    kind: Literal["paper", "stop", "levers", "orders", "steps"]
    seed: int = 0
    products: int | None = None
    per_line: int | None = None
    lines: int | None = None
    cycles: int | None = None
    orders: int | None = None
    steps: int | None = None
    per_group: int | None = None
    supplies: tuple[str, ...] = ()
    """Any of `supplies.SUPPLIES`."""
    formulation: FormulationName | None = None
    base: Problem | None = None

    def writer(self) -> Callable[[int], str]:
        """Gives the text of the file with that number, counted from 1. Either step may raise InputError."""
        self._refuse_what_does_not_apply()
        if self.kind == "steps":
            return partial(routing_text, self.seed, sizes=self._sizes(), supplies=self.supplies)
        products, per_line = self._layout()
        cycles = self.cycles or 5
        if self.kind == "orders":
            orders = self.orders or DEFAULT_ORDERS_A_LINE * -(-products // per_line)
            return partial(order_book_text, self.seed, orders=orders, products=products, per_line=per_line)
        if self.kind == "levers":
            return partial(rotation_text, self.seed, products=products, cycles=cycles, per_line=per_line)
        formulation = self.formulation or (self.base.formulation if self.base else "operational")
        return partial(
            generate_text,
            self.seed,
            products=products,
            cycles=cycles,
            per_line=per_line,
            formulation=formulation,
            base=self.base,
            limits="none" if self.kind == "stop" else "mixed",
            long_stops=self.kind == "stop" and formulation == "operational",
        )

    @property
    def _is_shop(self) -> bool:
        return self.kind in ("levers", "orders", "steps")

    def _refuse_what_does_not_apply(self) -> None:
        misplaced = {
            "--orders": self.orders and self.kind not in ("orders", "steps"),
            "--cycles": self.cycles and self.kind in ("orders", "steps"),
            "--per-line": self.per_line and self.kind == "steps",
            "--steps": self.steps and self.kind != "steps",
            "--per-group": self.per_group and self.kind != "steps",
            "--with": self.supplies and self.kind != "steps",
            "--base": self.base and self._is_shop,
            "--formulation published": self.formulation == "published" and self._is_shop,
        }
        if flags := [flag for flag, wrong in misplaced.items() if wrong]:
            raise InputError(Diagnostic(f"does not go with --kind {self.kind}", key=flag) for flag in flags)
        if self.base and self.base.orders:
            raise InputError(Diagnostic("must be a rotation, not an order book", key="--base"))

    def _sizes(self) -> Sizes:
        lines = self.lines or 8
        return Sizes(
            orders=self.orders or 5 * lines,
            steps=self.steps or 4,
            lines=lines,
            per_group=self.per_group or 2,
            products=self.products or 2 * lines,
        )

    def _layout(self) -> tuple[int, int]:
        products, per_line = _SHOP_LAYOUT if self._is_shop else _PAPER_LAYOUT
        if self.lines is None:
            return self.products or products, self.per_line or per_line
        per_line = self.per_line or (max(1, self.products // self.lines) if self.products else per_line)
        if self.products not in (None, self.lines * per_line):
            cause = f"{self.products:,} products do not fill {self.lines:,} lines with {per_line:,} on each"
            raise InputError(Diagnostic(cause, key="--lines"))
        return self.lines * per_line, per_line
