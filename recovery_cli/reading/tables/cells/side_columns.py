"""Columns that say something about other columns: units, currencies, scrap, and the ends of a range."""

import math
import re
from collections import defaultdict
from contextlib import suppress

from recovery_cli.core.wording import listed, quoted
from recovery_cli.reading.files.document import Items
from recovery_cli.reading.files.sheet import FaultyCell
from recovery_cli.reading.schema.table_kinds import IGNORE
from recovery_cli.reading.tables.columns.header import Header
from recovery_cli.reading.tables.columns.vocabulary import ORDERS, PRODUCTS
from recovery_cli.reading.tables.rows.selection import numbered
from recovery_cli.reading.tables.table_row import TableRow
from recovery_cli.reading.values.numbers import TableText, parse_number
from recovery_cli.reading.values.quantities import COUNT, DURATION, RATE, SHARE, Reading
from recovery_cli.reading.values.unit_words import TIME_WORDS
from recovery_cli.reading.values.units import currency_sign, goods_of, parse_unit


def row_unit(entry: TableRow, key: str, header: Header) -> str:
    """The unit of a cell, from its title and from the side columns of its row."""
    base, _, part = key.partition(".")
    unit = header.columns[key].unit
    if part and not unit and base in header.columns:
        unit = header.columns[base].unit
    measure = header.titles.measure(key)
    is_time = measure is DURATION and key not in header.kind.dated
    if own := entry.get(f"{base}.unit") or (is_time and entry.get("time_unit")):
        is_per_unit = measure is not None and "per_item" in measure.accepts
        is_per_unit |= measure is RATE and key != "time_per_unit" and own.lower() in TIME_WORDS
        unit += f" (per {own})" if is_per_unit and not re.search("/|(?i:per )", own) else f" ({own})"
    if key == "time_per_unit":
        with suppress(ValueError):
            unit += "" if parse_unit(unit).per_item else f" (per {entry.get('cavities') or 'unit'})"
    return unit


def apply_side_columns(entries: list[TableRow], header: Header) -> None:
    """Leaves each entry with the keys of its section alone."""
    columns = header.columns
    if "uom" in columns:
        _apply_unit_of_measure(entries, header)
    if "currency" in columns:
        _apply_currency(entries, header)
    if "price.unit" in columns and "unit_cost" in columns and not columns["unit_cost"].unit:
        column = columns["price.unit"]
        if any(entry.get("price.unit") not in (None, "1") for entry in entries):
            cause = (
                f"column {quoted(column.title)} is applied to the price alone; if the costs are per as many, "
                'say so in their titles, as in "Unit cost per 100"'
            )
            header.findings.warn(header.place(column.index), "", cause)
    if "scrap" in columns:
        _apply_scrap(entries, header)
    for key in {"delivered", "open"} & columns.keys() if header.kind is ORDERS else ():
        _take_off_delivered(entries, key, header)
    ranged = {key.partition(".")[0] for key in columns if "." in key and not key.endswith(".unit")}
    side_keys = [key for key in columns if key not in header.titles.keys]
    for entry in entries:
        if "time_per_unit" in entry:
            entry["production_rate"] = entry["time_per_unit"]
        if isinstance(entry.get("also_on"), str):
            entry["also_on"] = _lines(entry["also_on"], entry.line)
        for key in ranged:
            _gather_range(entry, key, header)
        for key in side_keys:
            if isinstance(cell := entry.pop(key, None), FaultyCell):
                header.findings.error(entry.where(key), header.kind.section, cell.cause)


def _rows_by(entries: list[TableRow], key: str, spelling: dict[str, str]) -> str:
    """Such as `"pcs" in rows 2 and 3, and "dozen" in row 4`."""
    rows = defaultdict(list)
    for entry in entries:
        if entry.get(key):
            rows[spelling[entry[key]]].append(entry)
    groups = sorted(rows.values(), key=len)
    return listed(
        [f"{quoted(group[0][key])} in {numbered(e.line for e in group)}" for group in groups], most=6
    )


def _apply_unit_of_measure(entries: list[TableRow], header: Header) -> None:
    goods = {entry["uom"]: goods_of(entry["uom"]) for entry in entries if entry.get("uom")}
    spelling = {code: unit or "pieces" for code, unit in goods.items()}
    groups = defaultdict(list)
    for entry in entries:
        goods_key = "product" if header.kind is PRODUCTS or "product" in entry else header.kind.naming[0]
        groups[entry.get(goods_key)].append(entry)
        for value in entry.values():
            if isinstance(value, TableText):
                value.goods = goods.get(entry.get("uom") or "", "")
    for group in groups.values():
        if len({spelling[entry["uom"]] for entry in group if entry.get("uom")}) > 1:
            assumed = (
                "each row's quantities, rates and prices are taken to be in its own unit"
                if header.kind is PRODUCTS
                else "they are converted only if the product's production rate names a weight or volume"
            )
            cause = (
                f"the units differ: {_rows_by(group, 'uom', spelling)}; {assumed}. If that is wrong, "
                "use one unit"
            )
            header.findings.warn(
                header.place(header.columns["uom"].index), "", cause, "products have several units"
            )


def _apply_currency(entries: list[TableRow], header: Header) -> None:
    signs = {
        entry["currency"]: currency_sign(entry["currency"]) for entry in entries if entry.get("currency")
    }
    known = {code: sign for code, sign in signs.items() if len(code) <= 6 and code.isprintable()}
    money = [key for key in header.columns if (m := header.titles.measure(key)) and "currency" in m.accepts]
    for entry in entries:
        for key in money:
            if isinstance(entry.get(key), TableText):
                entry[key].currency = known.get(entry.get("currency") or "", "")
    if money and len(set(signs.values())) > 1:
        cause = (
            f"the currencies differ: {_rows_by(entries, 'currency', signs)}; "
            "no exchange rate is applied, so convert the amounts to one currency"
        )
        header.findings.warn(header.place(header.columns["currency"].index), "", cause)


def _apply_scrap(entries: list[TableRow], header: Header) -> None:
    filled = [entry for entry in entries if isinstance(entry.get("scrap"), TableText)]
    # Nothing is all scrap, so a bare 1 or more shows that the whole column is in percent.
    says_percent = parse_unit(header.columns["scrap"].unit).percent
    in_percent = says_percent and any(_bare(entry["scrap"]) >= 1 for entry in filled)
    for entry in filled:
        scrap = entry["scrap"]
        try:
            written = TableText.of(f"{scrap}%", scrap.decimal) if in_percent and _bare(scrap) > 0 else scrap
            share = Reading().amount(written, SHARE)
            if not 0 <= share < 1:
                raise ValueError(f"scrap must be a share below 100%, such as 0.04 or 4%, not {quoted(scrap)}")
        except ValueError as error:
            entry["scrap"] = FaultyCell.of(scrap, str(error))
            continue
        reliability = entry.get("reliability")
        if reliability is None:
            entry["reliability"] = TableText.of(f"{1 - share:.14f}", ".")
        elif isinstance(reliability, TableText):
            with suppress(ValueError):  # The reliability's own fault is reported with the other keys.
                if not math.isclose(Reading().amount(reliability, SHARE) + share, 1, abs_tol=1e-6):
                    cause = (
                        f"scrap of {100 * share:g}% and a reliability of {quoted(reliability)} do not add up "
                        "to 100%; keep only one of the two columns"
                    )
                    entry["scrap"] = FaultyCell.of(scrap, cause)


def _bare(text: TableText) -> float:
    with suppress(ValueError):
        return parse_number(text, text.decimal)
    return math.nan


def _take_off_delivered(entries: list[TableRow], key: str, header: Header) -> None:
    """Units that left need not be made, even if they came from stock. `key` gives them, or the rest."""
    changed = False
    for entry in entries:
        quantity, cell, produced = (entry.get(each) for each in ("quantity", key, "produced"))
        if isinstance(quantity, TableText) and isinstance(cell, TableText) and _bare(cell) != 0:
            reading = Reading(whole_units=False)
            try:
                whole, part = reading.amount(quantity, COUNT), reading.amount(cell, COUNT)
                made = reading.amount(produced, COUNT) if isinstance(produced, TableText) else 0
            except ValueError as error:
                entry[key] = FaultyCell.of(cell, str(error))
                continue
            gone = whole - part if key == "open" else part
            if gone > made and not math.isclose(gone, made):
                entry["quantity"] = TableText.of(f"{whole - gone:.15g}", ".", quantity.unit)
                entry["quantity"].goods, changed = reading.goods_unit, True
                entry |= {"produced": None} if made else {}
    if changed and not header.is_said(key):
        column = header.columns[key]
        effect = "lowers the quantity where less is open" if key == "open" else "is taken off the quantity"
        other = "produced" if key == "delivered" and "produced" not in header.columns else IGNORE
        cause = (
            f"column {quoted(column.title)} {effect}; if those units have not left, "
            f"{header.reading_as(column.index, other)}"
        )
        header.findings.warn(header.place(column.index), "", cause)


def _lines(cell: str, row: int) -> Items | str:
    if isinstance(cell, FaultyCell):
        return cell
    lines = Items()
    for name in filter(None, map(str.strip, re.split("[,;\n]", cell))):
        lines.add(name, row)
    return lines


def _gather_range(entry: TableRow, key: str, header: Header) -> None:
    """Makes `Demand low`, `Demand` and `Demand high` one value, as the problem file would hold it."""
    names = {"low": f"{key}.low", "likely": key, "high": f"{key}.high", "fuzzy": f"{key}.fuzzy"}
    if entry.get(names["low"]) is None and entry.get(names["high"]) is None:
        return
    columns = {part: entry.columns[name] for part, name in names.items() if name in entry.columns}
    whole = TableRow(entry.sheet, entry.line, columns, set())
    for part, name in names.items():
        value = entry.pop(name, None)
        is_end = part in ("low", "high") and isinstance(value, TableText)
        if is_end and (change := _change(value, part, key, header)):
            value = TableText.of(change, value.decimal)
        if value is not None:
            whole[part] = value
    entry[key] = whole


def _change(end: TableText, part: str, key: str, header: Header) -> str | None:
    """An end that is a percentage of the likely value. A workbook drops the plus sign of `+20%`."""
    is_share = header.titles.measure(key) is SHARE
    is_signed = end.startswith(("+", "-", "−"))
    if not (end.endswith("%") or end.unit.strip("()[] ") == "%") or (is_share and not is_signed):
        return None
    sign = "" if is_signed else "+"
    return f"{sign}{end.removesuffix('%')}%" if is_signed or part == "high" else None
