"""Makes the lines of a draft."""

from collections.abc import Collection, Iterator

from recovery_cli.core.problem import Line
from recovery_cli.core.wording import quoted
from recovery_cli.reading.problem.draft import NOT_PUBLISHED, Draft
from recovery_cli.reading.problem.hours import LineHours
from recovery_cli.reading.problem.resources.lists import Resources
from recovery_cli.reading.schema.keys import ALL_LINES, LINE
from recovery_cli.reading.schema.sections import Values


class ListedLines:
    """What is under `lines`. Their groups are needed before the products, and the rest after them."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._entries: dict[str, Values] = {}
        self.groups: dict[str, tuple[str, ...]] = {}
        if draft.published and draft.top.get("lines"):
            draft.findings.error(*draft.top.at("lines"), NOT_PUBLISHED)
            return
        for values in draft.entries("lines", LINE, "name"):
            LINE.report_missing(values, draft.findings)
            draft.refuse_in_rotation(values, "group", "crew", "setup_crew")
            if "name" in values:
                draft.is_repeat(values, self._entries)
        for name, values in self._entries.items():
            if group := values.get("group"):
                self.groups[group] = (*self.groups.get(group, ()), name)
        for group, members in list(self.groups.items()):
            if group in self._entries or group == ALL_LINES:
                del self.groups[group]
                # A work centre of one machine is often called after it.
                if members != (group,):
                    meaning = "a line" if group in self._entries else "the whole plant, in a stop"
                    cause = f"{quoted(group)} also means {meaning}; give the group another name"
                    draft.findings.error(*self._entries[members[0]].at("group"), cause)

    def build(self, resources: Resources, idle: set[str], bare: Collection[str] | None) -> Iterator[Line]:
        """Of those that say nothing but their name, only the ones in `bare`; all if that is None."""
        for name, values in self._entries.items():
            if name in idle:
                continue
            hours = LineHours(self._draft, values)
            line = Line(
                name=name,
                cycle_time=values.with_nan().get("cycle_time"),
                overtime=tuple(hours.overtime),
                closed=tuple(hours.closed),
                weekly_overtime=tuple(hours.weekly_overtime),
                weekly_closed=tuple(hours.weekly_closed),
                allow=values.get("allow"),
                set_up_for=values.get("set_up_for"),
                group=values["group"] if values.get("group") in self.groups else None,
                crew=resources.people(values, "crew") or (),
                setup_crew=resources.people(values, "setup_crew"),
            )
            if bare is None or name in bare or line != Line(name=name):
                yield self._draft.traced(line, values)
