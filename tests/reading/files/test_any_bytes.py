"""Any damage to a table, in any format, gives a problem or a clear error."""

import random
import re
from datetime import datetime, timedelta

import pytest

from recovery_cli.core.errors import InputError
from recovery_cli.reading.problem.loader import load_text
from tests.reading import books
from tests.reading.books import Shown

TABLES = {
    "products": [
        [None, None, "per hour"],
        [
            "Name",
            "Line",
            "Demand",
            "Demand high",
            "Cycle time (s)",
            "Scrap %",
            "Setup (mm:ss)",
            "Price",
            "Price unit",
            "UoM",
        ],
        ["press (2)", None, 30],
        ["cap", "press", 10, "+20%", 18, Shown(0.04, "0%", "4%"), timedelta(minutes=45), 210, 100, "pcs"],
        ["lid", "press", 20, None, 20, 2, "30:00", Shown(2, '0 "€"', "2 €"), 1, "case"],
    ],
    "orders": [
        ["Order", "Item", "Material", "Qty", "Delivered", "Due date", "Due time", "Status", "Currency"],
        [4711, 10, "cap", 500, 100, datetime(2027, 3, 2), "06:00", "REL", "EUR"],
        [4711, 20, "lid", 300, 0, "13/03/2027", "14:00", "REL", "EUR"],
    ],
    "changeovers": [["From/To (min)", "cap", "lid"], ["cap", "-", 30], ["lid", 45, "-"]],
    "repairs": [
        ["Date", "Start", "End", "Hours"],
        ["04.05.2026", "08:00", "10:00", 2],
        ["05.05.2026", "22:00", "3:00"],
    ],
}
PLANT = {
    "products": "[{name: cap}, {name: lid}]",
    "orders": "[{name: A, product: cap, quantity: 5}]",
    "changeovers": "[]",
    "repairs": "[1, 2]",
}
PIECES = [
    *re.split(" ", "0 1 -1 7 99999 1048577 4294967296 1e999 nan 2027-03-02 13/13/2027 45:00:00 0% -10%"),
    *("Total", "low", "min", "kg", "per"),
    *(
        "",
        " ",
        "\n",
        "|",
        ",",
        '"',
        "<",
        ">",
        "&",
        "</row>",
        "<td>",
        "#N/A",
        "_xD800_",
        "²",
        "٣",
        "=1",
        "(",
        "---",
    ),
]


def barred(sheets):
    (rows,) = sheets.values()
    width = max(map(len, rows))
    cells = (
        [*(str(getattr(cell, "text", cell or "")) for cell in row), *[""] * width][:width] for row in rows
    )
    return "\n-----\n".join(f"|{'|'.join(row)}|" for row in cells).encode()


def spaced(sheets):
    return barred(sheets).replace(b"|", b"   ")


def outcome(folder, section, content):
    (folder / "table").write_bytes(content)
    given = PLANT | {section: "table"}
    source = (
        "time_unit: hour\nstopped_at: 2027-03-01\n"
        "defaults: {line: press, production_rate: 99, unit_cost: 1, price: 2}\n"
        f"products: {given['products']}\norders: {given['orders']}\nchangeovers: {given['changeovers']}\n"
        f"disruptions: [{{line: press, downtime: {{samples: {given['repairs']}}}}}]"
    )
    try:
        return load_text(source, str(folder / "shop.yaml"))
    except InputError as error:
        assert error.diagnostics
        assert all(diagnostic.file and diagnostic.cause for diagnostic in error.diagnostics)
        return None


def damaged(content, chance):
    if content.startswith(b"PK"):
        parts = books.unzipped(content)
        name = chance.choice([name for name in parts if "theme" not in name and "docProps" not in name])
        return books.zipped(parts | {name: damaged(parts[name].encode(), chance).decode(errors="replace")})
    changed = bytearray(content)
    for _ in range(chance.randint(1, 3)):
        at = chance.choice(
            [at for at in chance.choices(range(len(changed)), k=20) if changed[at] % 255] or [0]
        )
        if content.startswith(b"\xd0\xcf"):
            changed[at] = chance.choice([0, 1, 0x7F, 0xFF, chance.randrange(256)])
        else:
            changed[at : at + chance.randint(0, 4)] = chance.choice(PIECES).encode()
    return bytes(changed)


@pytest.mark.parametrize("section", TABLES)
@pytest.mark.parametrize("book", [*books.WORKBOOKS, books.web_page, barred])
def test_any_damage_to_the_bytes(tmp_path, section, book, rounds=25):
    content, chance = book({"Sheet": TABLES[section]}), random.Random(section)
    assert outcome(tmp_path, section, content)
    for _ in range(rounds):
        outcome(tmp_path, section, damaged(content, chance))
    outcome(tmp_path, section, content[: len(content) // 2])


@pytest.mark.parametrize("section", TABLES)
def test_anything_in_any_cell(tmp_path, section, rounds=120):
    chance = random.Random(section)
    scraps = [*PIECES, *(cell for rows in TABLES.values() for row in rows for cell in row)]
    for _ in range(rounds):
        rows = [list(row) for row in TABLES[section]]
        for row in chance.choices(rows, k=chance.randint(1, 4)):
            row[chance.randrange(len(row))] = chance.choice(scraps)
        outcome(tmp_path, section, chance.choice([books.excel_xml, barred, spaced])({"Sheet": rows}))
