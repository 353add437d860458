"""Laying text out, apart from what it says."""

import math
import re

import pytest
import rich.table
from rich.cells import cell_len

from recovery_cli.output import figures
from recovery_cli.output.blocks import Column, Paragraph, Table, Toned
from recovery_cli.output.encoding import json_line, json_page
from recovery_cli.output.terminal.render import render
from recovery_cli.output.terminal.screen import Screen

COLUMNS = [Column("product", "prose"), Column("good units"), Column("units to start")]
TABLE = Table("Lots", COLUMNS, [["齿轮", Toned("1,200*", "bad"), "7"], ["cog", "80 ", "1,000"]])


@pytest.mark.parametrize("width", [20, 23, 26, 30, 80])
def test_a_terminal_and_a_pipe_get_the_same_layout(width):
    coloured, plain = (render([TABLE], Screen(width, colour)) for colour in (True, False))

    assert re.sub(r"\x1b\[\d+m", "", coloured) == plain
    assert max(map(cell_len, plain.splitlines())) <= width


def test_a_heading_wraps_into_even_lines_and_takes_no_more_room_than_it_uses():
    assert render([TABLE], Screen(28)).splitlines() == [
        "Lots",
        "           good     units",
        "product   units  to start",
        "─────────────────────────",
        "齿轮     1,200*         7",
        "cog         80      1,000",
    ]


def test_remarks_go_under_their_cells_and_asides_between_rows():
    rows = [["gear", Toned("40", "bad", "cut, late"), "41"], ["cog", "80", "82"]]
    asides = {0: [Toned("down until 9:00", "bad")], 2: [Toned("closed", "plain")]}

    assert render([Table("Lots", COLUMNS, rows, asides=asides)], Screen()).splitlines()[3:] == [
        "  down until 9:00",
        "gear             40              41",
        "          cut, late",
        "cog              80              82",
        "  closed",
    ]


def test_a_column_is_tucked_away_before_a_table_is_split():
    columns = [Column("order", "prose"), Column("product", "prose", tucks=True), Column("units")]
    table = Table("Orders", columns, [["SO-1000017", "crankshaft", "1,200"]], key_columns=2)

    assert render([table], Screen(20)).splitlines()[-2:] == ["SO-1000017  1,200", "  crankshaft"]


@pytest.mark.parametrize("width", range(20, 36))
def test_a_line_never_ends_inside_a_duration(width):
    assert "1,005 h 49 min" in render([Paragraph("the lathe then ends 1,005 h 49 min behind")], Screen(width))


def test_colour_is_only_for_a_screen_that_has_it():
    assert "\x1b[31m1,200*" in render([TABLE], Screen(colour=True))
    assert "\x1b" not in render([TABLE], Screen())


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (figures.money(-1234.5, "$"), "-$1,234.50"),
        (figures.money(-0.001, "$"), "$0.00"),
        (figures.money(5, "EUR"), "5.00 EUR"),
        (figures.quantity(1200.0), "1,200"),
        (figures.quantity(1199.999), "1,200"),
        (figures.quantity(0.00125), "0.00125"),
        (figures.percent(0.00912), "0.0091%"),
        (figures.percent(100), "100%"),
        (figures.printable("a\x1b[2J"), "a\\x1b[2J"),
    ],
)
def test_figures(shown, expected):
    assert shown == expected


def test_a_number_that_is_not_finite_is_null_in_json():
    document = {"a": [{"b": math.nan}], "c": (math.inf, 1.5)}

    assert json_line(document) == '{"a": [{"b": null}], "c": [null, 1.5]}\n'
    assert "".join(json_page(document).split()) == '{"a":[{"b":null}],"c":[null,1.5]}'


def test_every_row_and_heading_on_the_screen_is_drawn_by_a_rich_table(monkeypatch):
    """With Rich's tables made to draw nothing, only the title and the aside are left."""
    monkeypatch.setattr(rich.table.Table, "__rich_console__", lambda *_: ())
    table = Table("Lots", COLUMNS, TABLE.rows, asides={1: [Toned("closed", "plain")]})

    for width in (20, 80):
        assert render([table], Screen(width)).split() == ["Lots", "closed"]


@pytest.mark.parametrize("name", ["[red]x[/red]", "[/unit]", ":gear:", "a\\[b]", "[link=a]b"])
def test_a_name_is_never_read_as_markup(name):
    rows = [[name], [Toned(name, "bad", name)]]
    table = Table(name, [Column(name, "prose")], rows, name, asides={1: [Toned(name, "quiet")]})

    assert [word for word in render([table], Screen()).split() if "─" not in word] == [name] * 7


def test_a_cell_wraps_between_words_and_keeps_a_duration_whole():
    table = Table("Stops", [Column("line"), Column("why", "prose")], [["7", "ends a full 5 h 49 min late"]])

    assert render([table], Screen(22)).splitlines()[3:] == ["   7  ends a full", "      5 h 49 min late"]


def test_a_name_wider_than_the_screen_is_not_cut():
    assert "x" * 50 in render([Table("Lots", COLUMNS, [["x" * 50, "1", "2"]])], Screen(20))
