"""One sheet, saved in each format as a spreadsheet program saves it, gives the same cells."""

import io
from collections.abc import Callable
from datetime import datetime, timedelta
from html import escape
from typing import NamedTuple

import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery_cli.reading.files.sheet import Midnight, TimeCell
from recovery_cli.reading.files.spreadsheet import parse_sheets
from tests.reading import books

DAY_ZERO = datetime(1899, 12, 30)


class Format(NamedTuple):
    code: str
    style: str
    """The same in OpenDocument: the kind of style, and its parts."""
    parts: str
    values: st.SearchStrategy
    means: Callable[[float], tuple]


def number(places, digits=1, more=""):
    return f'<n:number n:decimal-places="{places}" n:min-integer-digits="{digits}" {more}/>'


def text(words):
    return f"<n:text>{words}</n:text>"


def amount(unit="", shown=lambda value: f"{value:.15g}"):
    return lambda value: (shown(value), f"{value:.15g} {unit}".strip())


def moment(days):
    return DAY_ZERO + timedelta(seconds=round(days * 86_400))


def date_and_time(days):
    return (f"{moment(days):%Y-%m-%d}", "midnight") if days % 1 == 0 else (str(moment(days)),)


def duration(*, hours=True, dated=False):
    return lambda days: (round(days * 86_400), hours, dated)


def minutes(least, most):
    """In days."""
    return st.integers(least, most).map(lambda count: count / 1440)


FIGURES = st.integers(1, 10**7).map(lambda count: count / 1000)
CENTS = st.integers(1, 10**4).map(lambda count: count / 100)
DAYS = st.integers(40_000, 50_000) | st.just(2_958_465)
DATE = "<n:day/>" + text(".") + "<n:month/>" + text(".") + "<n:year/>"
CLOCK = "<n:hours/>" + text(":") + "<n:minutes/>"
EURO = '<n:currency-symbol n:language="de">€</n:currency-symbol>'
FORMATS = [
    Format("General", "number", '<n:number n:min-integer-digits="1"/>', FIGURES, amount()),
    Format("#,##0", "number", number(0, more='n:grouping="true"'), FIGURES, amount()),
    Format("0.00", "number", number(2), CENTS, amount(shown="{:.2f}".format)),
    Format("00000", "number", number(0, 5), st.integers(1, 999), amount(shown="{:05}".format)),
    Format('0" min"', "number", number(0) + text(" min"), FIGURES, amount("min")),
    Format('0" pcs/8 h"', "number", number(0) + text(" pcs/8 h"), FIGURES, amount("pcs/8 h")),
    Format('0.0"%"', "number", number(1) + text("%"), CENTS, amount("%")),
    Format('0.0,"k"', "number", number(1, more='n:display-factor="1000"') + text("k"), FIGURES, amount()),
    Format(
        "0.00 [$€-407]",
        "currency",
        number(2) + text(" ") + EURO,
        FIGURES.filter(lambda v: v * 100 % 1 > 0.05),
        amount("€"),
    ),
    Format("0%", "percentage", number(0) + text("%"), CENTS, lambda share: (f"{round(100 * share)}%",) * 2),
    Format("dd.mm.yyyy", "date", DATE, DAYS, lambda days: (f"{moment(days):%Y-%m-%d}",)),
    Format("dd.mm.yyyy hh:mm", "date", DATE + CLOCK, DAYS | minutes(6 * 10**7, 7 * 10**7), date_and_time),
    Format("dd.mm.yyyy hh:mm", "date", DATE + CLOCK, st.integers(0, 2), duration(dated=True)),
    Format("d hh:mm", "date", "<n:day/>" + CLOCK, minutes(1, 20_000), duration()),
    Format("hh:mm", "time", CLOCK, minutes(1, 5_000), duration()),
    Format(
        "mm:ss", "time", "<n:minutes/>" + text(":") + "<n:seconds/>", minutes(1, 59), duration(hours=False)
    ),
]
CELLS = st.one_of(st.tuples(st.just(form), form.values) for form in FORMATS)


def as_xlsx(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            for column, (form, value) in enumerate(row):
                sheet.write_number(index, column, value, book.add_format({"num_format": form.code}))
    return content.getvalue()


def as_xls(rows):
    return books.xls({"Sheet": [[books.Shown(value, form.code, "") for form, value in row] for row in rows]})


def as_ods(rows):
    """The text of each cell is wrong on purpose: the value and the style count."""

    def cell(form, value):
        stored = {
            "date": lambda: f'"date" o:date-value="{moment(value).isoformat()}"',
            "time": lambda: f'"time" o:time-value="PT{round(value * 86_400)}S"',
            "number": lambda: f'"float" o:value="{value}"',
        }.get(form.style, lambda: f'"{form.style}" o:value="{value}"')()
        return f'<table-cell style-name="c{FORMATS.index(form)}" o:value-type={stored}><p>7</p></table-cell>'

    styles = "".join(
        f'<n:{form.style}-style name="N{index}">{form.parts}</n:{form.style}-style>'
        f'<style name="c{index}" family="table-cell" data-style-name="N{index}"/>'
        for index, form in enumerate(FORMATS)
    )
    table = "".join(f"<table-row>{''.join(cell(*each) for each in row)}</table-row>" for row in rows)
    document = '<document xmlns:n="urn:number" xmlns:o="urn:office">{}</document>'.format
    return books.zipped({"styles.xml": document(styles), "content.xml": document(f"<table>{table}</table>")})


def as_html(rows):
    def cell(form, value):
        return f'<td sdval="{value}" sdnum="1033;0;{escape(form.code)}">7</td>'

    return f"<table>{''.join('<tr>' + ''.join(cell(*each) for each in row) for row in rows)}</table>".encode()


def meaning(cell):
    if isinstance(cell, TimeCell):
        return cell.seconds, cell.shows_hours, cell.shows_date
    if hasattr(cell, "exact"):
        figure, _, unit = cell.exact.partition(" ")
        return cell, f"{figure if '%' in figure else f'{float(figure):.15g}'} {unit}".strip()
    return (cell, "midnight") if isinstance(cell, Midnight) else (cell,)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.lists(st.lists(CELLS, min_size=4, max_size=8), min_size=2, max_size=5))
def test_a_sheet_means_the_same_in_every_format(rows):
    expected = [[form.means(value) for form, value in row] for row in rows]
    for save in (as_xlsx, as_xls, as_ods, as_html):
        (sheet,) = parse_sheets(save(rows), "table")
        assert [[meaning(cell) for cell in cells] for _, cells in sheet.rows()] == expected, save.__name__
