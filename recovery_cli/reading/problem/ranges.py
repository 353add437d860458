"""Reads the ranges of an entry, and leaves their likely values in their place."""

import math
from collections.abc import Iterator

from recovery_cli.core.ranges import Range
from recovery_cli.core.wording import figure
from recovery_cli.reading.files.document import Entry, Items, place_of
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.schema.range_keys import REPAIR_TIME, Relative, Uncertain
from recovery_cli.reading.schema.sections import Section, Values

_ENDS = ("low", "likely", "high")


def settle_ranges(draft: Draft, values: Values, section: Section, prefix: str, target: str) -> list[Range]:
    """`prefix` is how `--set` names the entry, and `target` is its name."""
    ranges = []
    for key in [key for key, value in values.items() if isinstance(value, Entry)]:
        kind = section.keys[key].kind
        if not isinstance(kind, Uncertain):
            continue
        written = kind.range_keys.validate(values.pop(key), values.at(key)[1], draft.reading, draft.findings)
        reader = _RangeReader(draft, written, key, kind)
        spread = None if written.failed else reader.read(f"{prefix}.{key}", target)
        if spread is None:
            values.failed |= {key}
            continue
        # A date stays a date, where the likely value is the one that was written.
        likely = written.get("likely")
        values[key] = likely if likely == spread.likely_value else spread.likely_value
        if spread.low == spread.high and not spread.samples:
            continue
        if draft.published:
            draft.findings.error(*values.at(key), f"a range {NOT_PUBLISHED}")
        ranges.append(spread)
    return ranges


class _RangeReader:
    def __init__(self, draft: Draft, written: Values, key: str, kind: Uncertain) -> None:
        self._draft, self._written = draft, written
        self._field = "downtime" if key == "until" else key
        self._amount = kind.single if isinstance(kind.single, Amount) else REPAIR_TIME
        self._elapsed: float = written.get("elapsed", 0.0)

    def read(self, key: str, target: str) -> Range | None:
        """None if it is in error, which has then been reported."""
        samples = self._samples() if "samples" in self._written else []
        if samples:
            ends = [samples[0], samples[len(samples) // 2], samples[-1]]
        elif "samples" in self._written or not (ends := self._triangle()):
            return None
        low, likely, high = ends
        return Range(
            key=key,
            field=self._field,
            targets=(target,),
            low=low,
            likely=likely,
            high=high,
            samples=tuple(samples),
            fuzzy=self._written.get("fuzzy", False),
            elapsed=self._elapsed,
        )

    def _refuse(self, key: str, cause: str) -> list[float]:
        self._draft.findings.error(*self._written.at(key), cause)
        return []

    def _triangle(self) -> list[float]:
        written = self._written
        if "likely" not in written:
            return self._refuse(
                "likely", f"{written.entry.blank('likely') or 'is missing'}; a range needs it"
            )
        likely = written["likely"]
        ends = [written.get(end, likely) for end in _ENDS]
        ends = [float(end * likely if isinstance(end, Relative) else end) for end in ends]
        if any(map(math.isnan, ends)):
            return []
        faults = list(self._faults(*ends))
        for fault in faults:
            self._refuse(*fault)
        return [] if faults else ends

    def _faults(self, low: float, likely: float, high: float) -> Iterator[tuple[str, str]]:
        for end, value, beyond in (("low", low, low > likely), ("high", high, high < likely)):
            typed = self._written.entry.get(end)
            relative = isinstance(self._written.get(end), Relative)
            if cause := self._amount.fault(value):
                yield end, f"{typed} gives {figure(value)}, which is not allowed: it {cause}"
            elif beyond:
                side = "above" if end == "low" else "below"
                hint = "" if relative or "%" not in str(typed) else "; a share of likely needs a sign"
                yield end, f"is {side} likely; a range runs from low over likely to high{hint}"
        needed = self._field == "reliability" or (self._field == "demand" and not self._draft.has_orders)
        if needed and low == 0 < high:
            yield "low" if "low" in self._written else "likely", "must be above 0"
        if 0 < self._elapsed >= high:
            yield "elapsed", "leaves no repair time in the range that is longer; raise high"

    def _samples(self) -> list[float]:
        """Those that count, in rising order."""
        written = self._written
        for other in (*_ENDS, "fuzzy"):
            if other in written and written[other] is not False:
                return self._refuse(other, "does not go with samples; give low, likely and high, or samples")
        listed = written["samples"]
        if isinstance(listed, Items):
            times = self._listed(listed)
        else:
            times = self._draft.tables.repair_times(written, self._draft.reading)
        if times is None:
            return []
        if not times:
            return self._refuse("samples", "lists no repair time")
        longer = sorted(time for time in times if time > self._elapsed or not self._elapsed)
        if not longer:
            longest = f"{figure(max(times))} {self._draft.top.get('time_unit')}s"
            return self._refuse(
                "elapsed", f"no repair among the samples took longer; the longest took {longest}"
            )
        return longer

    def _listed(self, items: Items) -> list[float] | None:
        times = []
        for item, line in zip(items, items.lines, strict=True):
            try:
                times.append(REPAIR_TIME.read(item, self._draft.reading))
            except ValueError as error:
                place = place_of(self._written.entry.file, line)
                self._draft.findings.error(place, self._written.at("samples")[1], str(error))
        return times if len(times) == len(items) and not any(map(math.isnan, times)) else None
