"""The paper's tables beside the computed ones, for the terminal."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_lowercase

from recovery_cli.core.wording import counted
from recovery_cli.output.blocks import Block, Bullets, Cell, Column, Paragraph, Table, Tone, Toned
from recovery_cli.output.studies import cells
from recovery_cli.studies.paper.entries import Entry
from recovery_cli.studies.paper.reproduce import Reproduction

_TITLES = {
    4: "Table 4: Example 1, bounds on the lots only",
    5: "Table 5: Example 2, with budget and space",
    6: "Table 6: Example 3, all constraints",
    7: "Table 7: the two searches on Example 3",
    8: "Table 8: % change in profit, Example 3, instance 1, lots not rounded",
}
_DECIMALS = {"profit": 2, "deviation": 4, "seconds": 2, "change": 4}
_LEGEND = "Each cell is the paper's lot, then =, < or >, then the computed lot."


def reproduce_blocks(study: Reproduction) -> Iterator[Block]:
    """The paragraphs and tables that `reproduce` prints."""
    reasons = dict.fromkeys(entry.reason for entry in study.entries if entry.reason)
    letters = dict(zip(reasons, ascii_lowercase, strict=False))
    yield Paragraph(
        f"Malik & Sarkar (2020) beside this program, with {counted(study.runs, 'run')} of each search. "
        "Letters point to the reasons at the end.",
        "strong",
    )
    for number, title in _TITLES.items():
        entries = [entry for entry in study.entries if entry.table == number]
        lots = [entry for entry in entries if entry.row]
        for search, group in groupby(lots, lambda entry: entry.row[0] if entry.row else ""):
            yield _lots_table(f"{title}: {search.upper()} lots", list(group), letters)
        figures = [entry for entry in entries if not entry.row]
        yield _figures_table(f"{title}: profits" if lots else title, figures, letters)
    yield _checks_table(study)
    yield Bullets("Why figures differ", [f"({letter}) {reason}" for reason, letter in letters.items()])
    yield _conclusion(study)


def _mark(entry: Entry, letters: dict[str, str]) -> str:
    return "NEW" if entry.drifted else f"({letters[entry.reason]})" if entry.reason else ""


def _lots_table(title: str, entries: Sequence[Entry], letters: dict[str, str]) -> Table:
    rows: list[list[Cell]] = []
    for row, group in groupby(entries, lambda entry: entry.row):
        assert row is not None
        lots = list(group)
        marks = " ".join(dict.fromkeys(filter(None, (_mark(entry, letters) for entry in lots))))
        rows.append([str(row[1]), row[2], *map(_lot_cell, lots), marks])
    cycles = [Column(f"X{cycle}") for cycle in range(1, len(rows[0]) - 2)]
    columns = [Column("instance"), Column("product", "label"), *cycles, Column("why", "label")]
    return Table(title, columns, rows, _LEGEND, key_columns=2)


def _lot_cell(entry: Entry) -> Cell:
    if entry.computed is None:
        return Toned(f"{entry.published:.0f} none", "bad")
    sign = "=" if entry.agrees else "<" if entry.published < entry.computed else ">"
    tone: Tone = "bad" if entry.drifted else "plain" if entry.agrees else "caution"
    return Toned(f"{entry.published:.0f}{sign}{entry.computed:.0f}", tone)


def _figures_table(title: str, entries: Sequence[Entry], letters: dict[str, str]) -> Table:
    rows: list[list[Cell]] = []
    for entry in entries:
        verdict = f"{'yes' if entry.agrees else 'no'} {_mark(entry, letters)}".strip()
        rows.append(
            [
                entry.item,
                _as_printed(entry),
                cells.number(entry.computed, _DECIMALS[entry.kind], signed=entry.kind == "change"),
                Toned(verdict, "bad" if entry.drifted else "good" if entry.agrees else "caution"),
            ]
        )
    columns = [Column("entry", "label"), Column("published"), Column("computed"), Column("agrees", "label")]
    return Table(title, columns, rows)


def _as_printed(entry: Entry) -> str:
    if entry.kind == "profit":
        return cells.number(entry.published, 1 if entry.table == 7 else 2)
    return format(entry.published, "+g" if entry.kind == "change" else "g")


def _checks_table(study: Reproduction) -> Table:
    rows: list[list[Cell]] = [
        [
            check.item,
            format(check.reference, ",.12g"),
            cells.number(check.computed, 2 if check.tolerance else 0),
            Toned("no NEW", "bad") if check.drifted else Toned("yes", "good"),
        ]
        for check in study.checks
    ]
    columns = [Column("figure", "prose"), Column("reference"), Column("computed"), Column("agrees", "label")]
    return Table("The equations against independently computed figures", columns, rows)


def _conclusion(study: Reproduction) -> Paragraph:
    def tally(kind: str) -> str:
        entries = [entry for entry in study.entries if entry.kind == kind]
        return f"{sum(entry.agrees for entry in entries)} of {len(entries)}"

    counts = f"Agreeing with the paper: {tally('lot')} lots and {tally('profit')} profits."
    if study.complaints:
        return Paragraph(
            f"{counts} Not explained, and marked NEW: {counted(len(study.complaints), 'figure')}.", "bad"
        )
    return Paragraph(
        f"{counts} The published profits do not follow from the published equations. "
        "Every difference has a known reason, and no computed figure has drifted.",
        "strong",
    )
