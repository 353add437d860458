"""Small files that would unfold to a huge table, in a process with a cap on memory and processor time."""

import struct
import sys

import pytest

from tests.reading import books
from tests.reading.tables import plants
from tests.reading.test_size_limits import DEFAULTS, refusal  # noqa: F401

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux resource limits")

HEADER = [["name", "demand"]]


def ods_rows(rows, cells):
    cell = f'<table:table-cell table:number-columns-repeated="{cells}"><text:p>x</text:p></table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    return books.ods_of(f"<table:table>{row}</table:table>")


def xlsx_with(rows):
    parts, sheet = books.unzipped(books.xlsx({"Sheet": HEADER})), "xl/worksheets/sheet1.xml"
    return books.zipped(parts | {sheet: parts[sheet].replace("</sheetData>", f"{rows}</sheetData>")})


def xls_in_a_circle():
    """Its sheets lie in short sectors, the first of which leads to itself."""
    content = bytearray(books.xls({"Sheet": HEADER}))
    entry = content.index("Workbook".encode("utf-16-le"))
    root = content.index("Root Entry".encode("utf-16-le"))
    struct.pack_into("<ii", content, root + 116, 0, 4096)
    struct.pack_into("<ii", content, entry + 116, 0, 100)
    struct.pack_into("<ii", content, 60, len(content) // 512 - 1, 1)
    table = (struct.unpack_from("<i", content, 76)[0] + 1) * 512
    struct.pack_into("<i", content, table + 4 * (len(content) // 512 - 1), -2)
    return bytes(content) + bytes(512)


CASES = {
    "repeated rows": (lambda: ods_rows(10**9, 1000), "limit of 1,000,000 cells"),
    "repeated columns": (lambda: ods_rows(1, 10**9), "limit of 16,384 columns"),
    "one huge row": (lambda: xlsx_with(f"<row>{'<c/>' * 3_000_000}</row>"), "limit of 4 MB"),
    "many cells": (lambda: xlsx_with(f"<row>{'<c/>' * 1000}</row>" * 20_001), "20,000,000 cells"),
    "far cells": (lambda: xlsx_with('<row><c r="XFD1"><v>1</v></c></row>' * 2000), "20,000,000 cells"),
    "deep nesting": (lambda: xlsx_with("<a>" * 1_000_000), "limit of 20"),
    "far old cells": (lambda: books.xls({"Sheet": [[*[None] * 255, 1]] * 4000}), "limit of 1,000,000 cells"),
    "sectors in a circle": (xls_in_a_circle, "run in a circle"),
    "far XML cells": (
        lambda: books.excel_xml({"Sheet": [[*[None] * 16_000, 1]] * 70}),
        "limit of 1,000,000 cells",
    ),
    "many web cells": (lambda: b"<table>" + b"<td>" * 1_000_001, "limit of 1,000,000 cells"),
    "wide web cells": (lambda: b"<table>" + b"<tr><td colspan=999999>x" * 100, "limit of 1,000,000 cells"),
    "a long printed list": (lambda: b"|name|demand|\n" + b"|p|1|\n" * 3_000_000, "limit of 50,000 products"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_table_past_a_limit_is_refused(refusal, tmp_path, case):  # noqa: F811
    content, cause = CASES[case]
    (tmp_path / "table").write_bytes(content())
    assert cause in refusal(DEFAULTS + "products: table")


PAIRS = "From/To" + "".join(f",p{number}" for number in range(502))
LISTS = {
    "10,000 orders": (plants.ORDERS, "Order,Product,Qty", "{},cap,1", 10_001),
    "250,000 changeovers": (plants.CHANGEOVERS, PAIRS, "p{}" + ",1" * 502, 502),
    "100,000 repair times": (plants.REPAIRS, "Hours", "{}", 100_001),
}


@pytest.mark.parametrize("limit", LISTS)
def test_the_other_tables_have_their_limits(refusal, tmp_path, limit):  # noqa: F811
    problem, header, row, count = LISTS[limit]
    (tmp_path / "table").write_text("\n".join([header, *map(row.format, range(count))]))
    assert f"more than the limit of {limit}" in refusal(f"time_unit: hour\n{problem}")
