"""How the outputs of a risk study write its money, times and ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import Range
from recovery_cli.core.wording import counted, figure, listed
from recovery_cli.output.figures import decimals_for, fixed, money, percent
from recovery_cli.output.risk.troubles import TROUBLES, Trouble
from recovery_cli.planning.result import Action
from recovery_cli.reading.schema.keys import ALL_LINES
from recovery_cli.studies.risk.result import Candidate, Playbook, PlaybookRow, Risk

NO_PLAN = "no plan"


@dataclass(frozen=True)
class Words:
    study: Risk

    @property
    def problem(self) -> Problem:
        return self.study.problem

    @cached_property
    def ranges(self) -> dict[str, Range]:
        return {spread.key: spread for spread in self.problem.ranges}

    @cached_property
    def _decimals(self) -> int:
        """Cents of a large loss would be false precision."""
        ends = [end for swing in self.study.swings or () for end in (swing.low, swing.high)]
        largest = max((abs(loss) for loss in (self.study.likely_loss, *ends) if loss), default=1e3)
        decimals = min(decimals_for(largest, 3), 8)
        return 2 if decimals == 1 else decimals

    @property
    def first_playbook(self) -> Playbook:
        """That of the stop which `start` is for."""
        assert self.study.playbook
        return self.study.playbook[0]

    @property
    def trouble(self) -> Trouble:
        """That which `start` is for."""
        return trouble_of(self.first_playbook)

    def span(self, trouble: Trouble, time: float) -> str:
        """Such as `a repair of 30 h`."""
        return trouble.span.format(self.duration(time))

    @property
    def percentiles_hold(self) -> bool:
        """Whether there are enough draws to speak of 9 cases in 10."""
        loss = self.study.loss
        return loss is not None and (self.study.draws >= 10 or self.study.each_sample_once)

    def moves_work(self, candidate: Candidate) -> bool:
        book = self.first_playbook
        return moves_off(book, next(r.actions for r in book.rows if r.downtime == candidate.downtime))

    def actions_for(self, book: Playbook, row: PlaybookRow) -> list[Action]:
        """Those that depend on this repair."""
        return [each for each in row.actions if self.study.lines_interact or each.line in book.lines]

    def money(self, value: float | None) -> str:
        return NO_PLAN if value is None else money(value, self.problem.currency, self._decimals)

    def is_gain(self, loss: float | None) -> bool:
        return loss is not None and round(loss, self._decimals) < 0

    def outcome(self, loss: float | None, lose: str = "lose", gain: str = "gain") -> str:
        """Such as `lose $40` or `gain $40`."""
        return f"{gain} {self.money(-loss)}" if loss and self.is_gain(loss) else f"{lose} {self.money(loss)}"

    def chance(self, share: float) -> str:
        """Only a certainty reads as 100%."""
        return "over 99%" if 0.995 <= share < 1 else percent(100 * share, 2 if share >= 0.01 else 1)

    def duration(self, time: float) -> str:
        return self.problem.clock.duration(time)

    def deadline(self, time: float) -> str:
        """Such as `by Tue 05 Jan 14:00`, or without a date `within 16 h of the stop`."""
        moment = self.problem.clock.moment(time)
        return f"by {moment:%a %d %b %H:%M}" if moment else f"within {self.duration(time)} of the stop"

    def moment(self, time: float) -> str:
        moment = self.problem.clock.moment(time)
        return (
            f"on {moment:%a %d %b} at {moment:%H:%M}" if moment else f"{self.duration(time)} after the stop"
        )

    def value(self, spread: Range, value: float) -> str:
        if spread.field in ("downtime", "time", "wait", *TROUBLES):
            return self.duration(value)
        return fixed(value, 0) if abs(value) >= 1000 else figure(value, 4)

    def subject(self, spread: Range) -> str:
        """Such as `repair time of press` or `demand of gear`."""
        if spread.field in ("downtime", *TROUBLES):
            books = (trouble_of(book) for book in self.study.playbook or () if book.key == spread.key)
            trouble = next(
                books, TROUBLES.get(spread.field, TROUBLES["line"]).naming(listed(spread.targets, most=3))
            )
            return f"{trouble.time} {trouble.of}"
        owners = spread.targets or spread.orders
        whose = (
            listed(owners)
            if len(owners) < 3
            else counted(len(owners), "product" if spread.targets else "order")
        )
        step = f"{spread.step} for " if spread.step else ""
        return f"{spread.field.replace('_', ' ')} of {step}{whose}"


def trouble_of(book: Playbook) -> Trouble:
    several = "the plant" if book.line == ALL_LINES else f"group {book.line}"
    return TROUBLES[book.kind].naming(several if book.lines[1:] else book.line)


def moves_off(book: Playbook, actions: Sequence[Action]) -> bool:
    """Only of one line, as a move within a stopped group takes no work off it."""
    return any(
        (action.kind == "move" or action.also_moves) and (action.line,) == book.lines for action in actions
    )


def alike_rows(playbook: Playbook) -> Iterator[list[PlaybookRow]]:
    """Neighbouring rows with the same actions but for their sizes."""
    group = []
    for row in playbook.rows:
        group.append(row)
        if not row.like_next:
            yield group
            group = []
