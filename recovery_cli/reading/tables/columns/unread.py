"""Says what is assumed in place of an unread column, where its title or its cells suggest that it matters."""

import re
from collections.abc import Collection, Iterator

from recovery_cli.core.size_limits import MAX_VALUE_LENGTH
from recovery_cli.core.wording import quoted
from recovery_cli.reading.files.sheet import Row
from recovery_cli.reading.tables.columns.advice import guessed_columns
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.rows.status import NO, YES, state_of, tallied, tally
from recovery_cli.reading.values.quantities import COUNT, DURATION
from recovery_cli.reading.values.unit_words import ERP_CODES, GOODS_WORDS, PIECE_WORDS, TIME_WORDS

# Stems, which hold in many languages. Where a title has none of them, the cells may still tell.
_STATUS = re.compile(
    r"stat(?:us|[eo]?\b|ut)|\bsts\b|estad|[eé]tat\b|situa|zustand|\bsta[nv]\b|durum|\btila\b|állapot|статус|состоян|"
    r"状[态態況]|상태|ステータス|\b(?:stage|phase|flag|indicator|hold|(?:in)?active?|obsolete|discontinued|"
    r"(?:in|ex)clude|rejection|actual (?:end|finish)|valid (?:to|until))\b|"
    r"kennz|block|sperr|delet|lösch|cancel|storn|an+ul"
)
_CALLED_OFF = re.compile(r"\b(?:cancel|storn|an+ul|on hold|do not|obsolete)")
_OPEN = re.compile(r"open|offen|rest|rem|pend|due|left")
_PRIORITY = re.compile(r"prio|urgen|dringl|приорит|[优優]先|\b(?:sequence|seq|rank|rush)\b")
_QUANTITY = re.compile(
    r"qty|quant|\bqt[ée]|menge|cantid|a+ntal|ilość|množ|miktar|колич|数量|수량|complete|progress"
)
_UNITS = {*ERP_CODES, *GOODS_WORDS, *PIECE_WORDS}
_SETUP = r"set ?up|change ?over|tool change|clean|wash|rüst"
_MAY_GIVE = {
    "reliability": (
        r"\b(?:scrap|reject|defect|waste|loss|yield|fallout|nok\b|ausschuss)",
        "a reliability of 100% is taken",
    ),
    "production_rate": (r"\b(?:takt|cycle|speed|capacity|output|throughput|(?:hours|minutes) per)\b", ""),
    "setup_time": (rf"\b(?:{_SETUP})(?!.*cost)", "a setup time of 0 is taken"),
    "backorder_cost": (r"\b(?:penalt|back ?order|lateness|tardiness)", "it adds no cost of lateness"),
    "partial": (r"\b(?:all or nothing|complete deliver|ship complete|in full)", "orders may be made in part"),
    "sequence": (r"^(?:#|nr|no|pos|position|folge)\.?$", "the steps are taken as the rows stand"),
    "wait": (r"\b(?:queue|move|transit|cure|cooling) time|liegezeit", "no wait is taken"),
    "release": (r"\b(?:start|release|earliest)", "orders may start at any time"),
}
"""Keys that other words may stand for, and what is taken without a column or a default."""
_NOT_CONVERTED = {
    r"\b(?:measure|basis|währung|einheit|mengeneinheit)\b|"
    r"\b(?:uom|currency|base (?:quantity|qty)|pack size|exchange rate)\b|"
    r"\b(?:units|pcs|pieces) per (?:case|box|carton|pack)\b": "no figure is converted by it"
}
_OF_JOBS = _NOT_CONVERTED | {
    r"\b(?:discount|rebate|surcharge)\b": "the price is taken as it stands",
    r"\b(?:on hand|inventory|unrestricted)\b": "no stock is counted unless a product has a column Stock",
    r"\b(?:oee|efficiency|utili[sz]ation|availability|uptime|cavities)\b": (
        "the production rate is taken as it stands"
    ),
}
_MAY_MATTER = {
    "products": _OF_JOBS,
    "orders": _OF_JOBS | {r"\b(?:scrap|reject|yield)": "each product's own reliability is taken"},
    "changeovers": _NOT_CONVERTED
    | {
        r"\b(?:both|symmetric|reverse|return|direction)": "each row holds for one way only",
        rf"\b(?:{_SETUP}|scrap|waste|purge)": "only Time and Cost count",
    },
}


def question_unread(header: Header, rows: list[Row], defaults: Collection[str]) -> None:
    """`defaults` are the keys that the problem file gives for every row."""
    missing = header.missing()
    for index, key in guessed_columns(header, (), ()).items() if header.kind.naming else ():
        if key not in header.refused and (key in header.kind.dated or key == header.kind.summed):
            cause = f"no column gives {key}; if {quoted(header.extra[index])} does, "
            header.findings.warn(header.place(index), "", cause + header.reading_as(index, key))
    for index, title in header.unread().items():
        if index in header.meant or index in header.explained:
            continue
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", title[:MAX_VALUE_LENGTH]).lower()
        causes = list(_by_its_title(header, index, words, missing, defaults))
        looks = _by_its_look(header, index, words, rows) if not causes or _STATUS.search(words) else ()
        for cause in [*looks] or causes:
            cause = f"column {quoted(title)} {cause}"
            header.findings.warn(header.place(index), "", cause, "columns have no effect")


def _by_its_title(
    header: Header, index: int, words: str, missing: Collection[str], defaults: Collection[str]
) -> Iterator[str]:
    for key, (pattern, usual) in _MAY_GIVE.items():
        taken = "the value under defaults is taken" if key in defaults else usual
        if taken and key in missing and re.search(pattern, words):
            meant = "scrap" if key == "reliability" and "yield" not in words else key
            yield f"is not read, so {taken}; to use it, {header.reading_as(index, meant)}"
    for pattern, assumed in _MAY_MATTER.get(header.kind.section, _NOT_CONVERTED).items():
        if re.search(pattern, words):
            yield f"has no effect: {assumed}; change the table if that is wrong"


def _by_its_look(header: Header, index: int, words: str, rows: list[Row]) -> Iterator[str]:
    counts = tally(rows, index)
    values = {value.lower().rstrip(".") for value in counts if value}
    if not values or header.is_passed_over(index):
        return
    measures = {key: header.titles.measure(key) for key in header.columns if key not in header.kind.dated}
    count = next((key for key, measure in measures.items() if measure is COUNT), "")
    is_full = "" not in counts
    if _PRIORITY.search(words):
        yield "has no effect: the order of the rows counts as the running order, and no row is favoured"
    elif count and _is_second_quantity(header, index, count, words, rows):
        keys = ("open",) if _OPEN.search(words) else ("produced", "done")
        meant = next((key for key in keys if key in header.titles.sayable and "%" not in words), "")
        remedy = f"; if it gives {meant}, {header.reading_as(index, meant)}" if meant else ""
        counting = quoted(header.columns[count].title)
        yield f"is a second quantity, and is not read: {counting} counts as it stands{remedy}"
    elif is_full and values <= TIME_WORDS.keys() and DURATION in measures.values():
        yield _of_units(header, index, "time_unit", tallied(counts))
    elif is_full and 2 * len(values & _UNITS) >= len(values) and any(measures.values()):
        yield _of_units(header, index, "uom", tallied(counts))
    elif _may_choose_rows(words, values, has_gaps=not is_full):
        yield (
            f"may say which rows count, but is not read, so all do: {tallied(counts)}; "
            f"{header.choosing(index, counts)}"
        )


def _is_second_quantity(header: Header, index: int, key: str, words: str, rows: list[Row]) -> bool:
    """By its title, or by being a part of the quantity that is sometimes the whole."""
    pairs = [(cells[index], header.cell(cells, key)) for _, cells in rows if any(cells[index : index + 1])]
    if not all(part[0].isdigit() for part, _ in pairs) or all(part == "0" for part, _ in pairs):
        return False
    alike = sum(part == whole for part, whole in pairs)
    is_part = all(part.isdecimal() and (len(part), part) <= (len(whole), whole) for part, whole in pairs)
    return alike < len(rows) and bool(_QUANTITY.search(words) or (alike and is_part))


def _may_choose_rows(words: str, values: set[str], *, has_gaps: bool) -> bool:
    states = set(map(state_of, values))
    is_marked = has_gaps and all(len(value) <= 2 for value in values) and not values <= NO
    is_flag = is_marked or (values <= YES | NO and bool(values & YES) and (has_gaps or bool(values & NO)))
    is_unset = values <= NO and not re.search(r"\b(?:activ|includ)", words)
    is_status = bool(_STATUS.search(words)) and states != {"live"} and not is_unset
    is_over = states & {"cancelled", "finished"} or any(map(_CALLED_OFF.search, values))
    return bool(is_flag or is_status or is_over)


def _of_units(header: Header, index: int, key: str, found: str) -> str:
    is_free = key in header.titles.sayable and key not in header.columns
    remedy = f"; to use it, {header.reading_as(index, key)}" if is_free else ""
    return f"holds units, but no figure is converted by it: {found}{remedy}"
