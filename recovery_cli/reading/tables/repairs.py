"""How long each repair of a log took."""

import re

from recovery_cli.core.clock import Clock
from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.schema.kinds import Amount
from recovery_cli.reading.tables.cells.spans import Spans, question_durations
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.titles import LOOSE
from recovery_cli.reading.tables.listing import Needs, read_listing
from recovery_cli.reading.tables.record import TableRecord
from recovery_cli.reading.tables.rows.selection import numbered
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.quantities import DURATION, Measure, Reading

MEASURES: dict[str, Measure | None] = {"downtime": DURATION} | dict.fromkeys(
    ("start", "end", "day", "line", "status")
)
_OPEN = re.compile(r"(?i)(?:still )?(?:open|down)|ongoing|in progress|pending|waiting.*|tbd|\?+")


def read_repairs(header: Header, needs: Needs, reading: Reading) -> tuple[list[float], TableRecord]:
    """The working time of each finished repair, in the time unit."""
    _settle_columns(header)
    entries, record = read_listing(header, needs)
    findings = header.findings
    times, still_open = [], []
    spans = Spans(reading.clock or Clock("hour"))
    question_durations([entry for entry in entries if entry.reported is not None], header, spans)
    for entry in entries:
        if entry.reported is None:
            continue
        if _is_open(entry):
            still_open.append(entry)
        elif (time := _downtime(entry, header, reading, spans)) is not None:
            times.append(time)
    if len(still_open) == len(entries):
        raise InputError(Diagnostic("no usable row: every repair is still open", *entries[0].where()))
    if still_open:
        cause = (
            f"a repair that is still open is left out: {numbered(entry.line for entry in still_open)}; "
            "give its end or its duration if it is over"
        )
        findings.warn(still_open[0].where("end" if "end" in header.columns else "downtime"), "", cause)
    lines = dict.fromkeys(entry.get("line") or "" for entry in entries)
    if len(lines.keys() - {""}) > 1 and header.columns["line"].index not in header.chosen_by():
        cause = (
            f"the repairs of {listed([quoted(line) for line in lines if line], most=5)} all count; "
            f"{header.choosing(header.columns['line'].index, lines)}"
        )
        findings.warn(header.place(header.columns["line"].index), "", cause)
    return times, record


def _settle_columns(header: Header) -> None:
    columns = header.columns
    for key in ("start", "end"):
        if key not in columns and f"{key}_time" in columns:
            header.use(columns[f"{key}_time"], key)
    if "start" not in columns and "end" in columns and "day" in columns:
        header.use(columns["day"], "start")
    if {"start", "end", "downtime"} <= columns.keys() and columns["downtime"].meaning.rank >= LOOSE:
        header.ignore("downtime")
    if not ("downtime" in columns or "downtime" in header.refused or {"start", "end"} <= columns.keys()):
        cause = 'no column "Duration", nor "Start" and "End"'
        raise InputError(Diagnostic(cause, *header.place(0)))


def _is_open(entry: TableRow) -> bool:
    if any(_OPEN.fullmatch(entry.get(key) or "") for key in ("downtime", "end", "status")):
        return True
    # A system that has no end yet writes a duration of 0, or the time so far.
    return (
        entry["end"] is None
        if "end" in entry and entry.get("start")
        else entry.get("downtime") is None and not entry.get("end")
    )


def _downtime(entry: TableRow, header: Header, reading: Reading, spans: Spans) -> float | None:
    """None if the row is in error."""
    is_given = entry.get("downtime") is not None
    try:
        if is_given:
            return float(Amount(DURATION).read(entry["downtime"], reading))
        worked = spans.worked(*spans.edges(entry))
    except ValueError as error:
        key = "downtime" if is_given else spans.key
        header.findings.error(entry.where(key), key, str(error))
        return None
    if not worked:
        cause = "the repair took no working time, and counts as 0; delete the row if it is not to count"
        header.findings.warn(entry.where("end"), "", cause, "repairs took no working time")
    return worked
