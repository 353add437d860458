"""Every format gives the same cells."""

import quopri
from datetime import date, datetime, timedelta

import pytest
from openpyxl import Workbook

from recovery_cli.reading.files.sheet import FaultyCell, UnsureZero
from recovery_cli.reading.files.spreadsheet import parse_sheets
from recovery_cli.reading.problem.loader import load_text
from tests.reading import books
from tests.reading.books import WORKBOOKS, Shown
from tests.reading.samples import error_of, problem, text

ROWS = [["name", "line", "demand"], ["cap", "press 1", "60"], ["lid", "", "1,500"]]


def rows_of(content, name="table"):
    sheet, *_ = parse_sheets(content.encode() if isinstance(content, str) else content, name)
    return [cells for _, cells in sheet.rows()]


@pytest.mark.parametrize("book", WORKBOOKS)
@pytest.mark.parametrize(
    ("cell", "exact"),
    [
        (0.1 + 0.7, f"{0.1 + 0.7:.16g}"),
        (Shown(0.205, "0%", "21%"), "20.5%"),
        (Shown(45, '0 "min"', "45 min"), "45 min"),
        (Shown(2.1, '#,##0.0\\ "Ft"', "2,1 Ft"), "2.1 Ft"),
        (Shown(300, '0.0,"k"', "0.3k"), "300"),
        (Shown(2_500_000, '"$"0.0,,"M"', "$2.5M"), "2500000 $"),
        (Shown(1500, '0.0,\\ "T€"', "1,5 T€"), "1500 €"),
        (Shown(300, '0"k"', "300k"), "300 k"),
        (timedelta(hours=30), "108000.0 s"),
        (date(2027, 4, 3), "2027-04-03"),
        (datetime(2027, 4, 3, 6, 30), "2027-04-03 06:30:00"),
        ("Fräser <&>", "Fräser <&>"),
    ],
)
def test_a_cell_keeps_what_its_format_says(book, cell, exact):
    ((read,),) = rows_of(book({"Sheet": [[cell]]}))
    assert getattr(read, "exact", read) == exact


@pytest.mark.parametrize("book", WORKBOOKS)
def test_a_code_keeps_its_leading_zeros(book):
    assert rows_of(book({"Sheet": [[Shown(42, "0000", "0042"), 4006381333931]]})) == [
        ["0042", "4006381333931"]
    ]


@pytest.mark.parametrize("book", [*WORKBOOKS, books.web_page])
def test_merged_cells_and_hidden_rows(book):
    rows = [["per week", None, "x"], ["mill", "a", "b"], [None, "c", "d"], ["lathe", "e", "f"]]
    (sheet,) = parse_sheets(book({"Sheet": rows}, hidden=[3], merges=[(0, 0, 0, 1), (1, 0, 2, 0)]), "table")
    assert list(sheet.rows()) == [
        (1, ["per week", "", "x"]),
        (2, ["mill", "a", "b"]),
        (3, ["mill", "c", "d"]),
        (4, ["lathe", "e", "f"]),
    ]
    assert (sheet.hidden_rows, sheet.merged_across) == ({4}, {(1, 0): 1})


@pytest.mark.parametrize("book", WORKBOOKS)
def test_a_formula_that_nothing_calculated_is_no_value(book):
    ((cell,),) = rows_of(book({"Sheet": [["=0.6/2"]]}))
    assert isinstance(cell, FaultyCell)
    assert "formula" in cell.cause


def test_a_calculated_zero_is_a_value():
    parts = books.unzipped(books.xlsx({"Sheet": [["=2-2", "=1+1"]]}))
    saved = parts | {"xl/workbook.xml": parts["xl/workbook.xml"].replace(' fullCalcOnLoad="1"', "")}
    cell = rows_of(books.zipped(saved))[0][0]
    assert (cell.exact, isinstance(cell, UnsureZero)) == ("0", False)

    sheet = "xl/worksheets/sheet1.xml"
    partly = parts | {sheet: parts[sheet].replace("1+1</f><v>0", "1+1</f><v>2")}
    assert isinstance(rows_of(books.zipped(partly))[0][0], UnsureZero)


def test_dates_of_a_workbook_that_counts_from_1904():
    day = Shown((date(2027, 4, 3) - date(1904, 1, 1)).days, "d-mmm-yy", "")
    assert rows_of(books.xlsx({"Sheet": [[day]]}, date_1904=True)) == [["2027-04-03"]]


def test_cells_as_other_programs_write_them():
    """With a prefix, without references, in rich text, and with dates as text."""
    parts = books.unzipped(books.xlsx({"Sheet": [[1]]}))
    rich = "<x:r><x:t>ca</x:t></x:r><x:r><x:t>p</x:t></x:r><x:rPh><x:t>kyappu</x:t></x:rPh>"
    parts["xl/worksheets/sheet1.xml"] = (
        '<x:worksheet xmlns:x="urn:any"><x:sheetData><x:row/><x:row>'
        f'<x:c t="inlineStr"><x:is>{rich}</x:is></x:c><x:c/><x:c t="d"><x:v>2027-04-03T06:30:00Z</x:v></x:c>'
        '<x:c t="b"><x:v>0</x:v></x:c></x:row></x:sheetData></x:worksheet>'
    )
    (sheet,) = parse_sheets(books.zipped(parts), "table")
    assert list(sheet.rows()) == [(2, ["cap", "", "2027-04-03 06:30:00+00:00", "FALSE"])]


@pytest.mark.parametrize(
    ("stored", "name"),
    [
        ("a_x000D_b", "a\rb"),
        ("a_x005F_x000D_b", "a_x000D_b"),
        ("a_x005F_x005F_x005F_x0041_b", "a_x005F_x0041_b"),
        ("bell_x0007_s", "bell\x07s"),
        ("_xD83D__xDE00_", "😀"),
    ],
)
def test_an_escaped_name_comes_back_as_typed(stored, name, tmp_path):
    workbook = Workbook()
    workbook.active["A1"] = stored
    workbook.save(tmp_path / "table.xlsx")
    assert rows_of((tmp_path / "table.xlsx").read_bytes()) == [[name]]


PAGE = books.web_page({"": ROWS})


@pytest.mark.parametrize(
    "content",
    [
        "| name | line | demand |\n|---|:-:|--:|\n| cap | press 1 | 60 |\n| **lid** | | 1,500 |",
        "```\nname | line | demand\n--- | --- | ---\ncap | press 1 | 60\nlid | | 1,500\n```",
        "+--+--+--+\n|name|line|demand|\n+==+==+==+\n|cap|press 1|60|\n+--+--+--+\n|lid||1,500|\n+--+--+--+",
        "┏━━┳━━┳━━┓\n┃name┃line┃demand┃\n┡━━╇━━╇━━┩\n│cap│press 1│60│\n│lid││1,500│\n└──┴──┴──┘",
        "name line    demand\n---- ------- ------\ncap  press 1     60\n\flid           1,500",
        "name  line     demand\n===================\ncap   press 1      60\nlid             1,500",
        'name,line,demand\n----,----,----\n="cap","=""press 1""",60\nlid,,"1,500"',
        PAGE,
        PAGE.decode().encode("utf-16"),
        b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        + quopri.encodestring(PAGE),
        "<style>td {}</style><table><tr><td><table><thead><tr><th>name<th>line<th>demand</thead>"
        "<tr><td><b>c</b>ap<td>press<br>1<td>60<sup>1</sup><tr><td>lid<td>&nbsp;<td>1,500</table></table>",
    ],
)
def test_a_table_that_was_laid_out_for_reading(content):
    assert rows_of(content, "table.xls") == ROWS


def test_a_csv_file_padded_with_spaces_is_still_csv():
    assert rows_of("name   ,line     ,demand\ncap    ,press 1  ,60\n") == ROWS[:2]


@pytest.mark.parametrize(
    "fence", ["```yaml\n{}```\n", "Here is your file:\n\n```\n{}```\nGood luck, and ask again.\n"]
)
def test_a_problem_file_in_a_fence(fence):
    assert load_text(fence.format(text())).products == problem().products


def test_a_key_outside_the_fence_still_counts():
    assert load_text(f"```yaml\n{text()}```\nlimits:\n  budget: 5000\n").budget == 5000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<html><body>Please log in</body></html>", "it has no table"),
        (books.zipped({"word/document.xml": ""}), "not an XLSX workbook"),
        (books.zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "document type"),
        (
            books.xls({"Sheet": ROWS}).replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00"),
            "password",
        ),
    ],
    ids=["no table", "no workbook", "entities", "password"],
)
def test_what_holds_no_table_says_why(content, cause):
    assert cause in error_of(rows_of, content)
