"""Figures that the file gives as a range, because nobody knows them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from recovery_cli.core.wording import listed, printable


@dataclass(frozen=True, slots=True, kw_only=True)
class Range:
    """A triangle, or a list of samples. Times are in the problem's time unit."""

    key: str
    """As `--set` spells it, such as `defaults.demand` or `disruptions.gear.until`."""
    field: str
    """Of a `Product`, or `downtime` for a first stop, also where the file gave `until`.

    Or `time` or `wait`, of a step; or `delivery`, `crew` or `truck`, for the end of such a disruption.
    """
    targets: tuple[str, ...]
    """The products that take one draw; or the one stop, by its product or, with orders, its line.

    A stop of a group has all its lines, and another disruption its delivery, crew or truck.
    """
    low: float
    likely: float
    high: float
    """The three as written. With samples: the least, the median and the greatest of those that count."""
    samples: tuple[float, ...] = ()
    """Those longer than `elapsed`, in rising order."""
    fuzzy: bool = False
    elapsed: float = 0.0
    step: str | None = None
    """With `time` and `wait`: the step's name, in the routings of `targets` and of `orders`."""
    orders: tuple[str, ...] = ()
    position: int = 0
    """Of the disruption of a delivery, a crew or a truck, in the problem's `resource_stops`."""

    @property
    def likely_value(self) -> float:
        """What the problem holds."""
        return max(self.likely, self.elapsed)

    @property
    def least(self) -> float:
        """The least value that is still possible."""
        return max(self.low, self.elapsed)

    def quantile(self, share: float) -> float:
        """The value that this share (0 to 1) of the draws does not exceed, given what has elapsed."""
        if self.samples:
            return self.samples[min(int(share * len(self.samples)), len(self.samples) - 1)]
        past = self._share_below(self.least)
        share = past + share * (1 - past)
        width = self.high - self.low
        if share * width <= self.likely - self.low:
            value = self.low + math.sqrt(share * width * (self.likely - self.low))
        else:
            value = self.high - math.sqrt(max(0.0, 1 - share) * width * (self.high - self.likely))
        return min(max(value, self.least), self.high)

    def _share_below(self, value: float) -> float:
        width = self.high - self.low
        if value <= self.low:
            return 0.0
        if value <= self.likely:
            return (value - self.low) ** 2 / (width * (self.likely - self.low))
        return 1 - (self.high - value) ** 2 / (width * (self.high - self.likely))


def likely_values_note(ranges: Sequence[Range]) -> str:
    """The line that a problem with ranges has among its warnings. `risk` leaves it out."""
    keys = listed([printable(spread.key) for spread in ranges], most=3)
    return f"the likely value is used for {keys}; `recovery risk` plans for the whole range"
