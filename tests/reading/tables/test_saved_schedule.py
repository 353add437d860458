"""A saved schedule, with what planners and their programs add to any table."""

import json

import pytest

from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.planning.saved_plans import read_saved_plan
from tests.reading import books

TITLES = ["Line", "Product", "Cycle", "Quantity"]
RUNS = [["press", name, cycle, units] for cycle in (1, 2, 3) for name, units in (("cap", 70), ("lid", 80))]
LOTS = [[70] * 3, [80] * 3]


@pytest.fixture
def saved(plant, tmp_path):
    def read(content):
        (tmp_path / "plan").write_bytes(content.encode() if isinstance(content, str) else content)
        found = read_saved_plan(tmp_path / "plan", first_instance(plant("Name,Line\ncap,press\nlid,press")))
        assert found.plan.lots.tolist() == LOTS
        return found.warnings

    return read


@pytest.mark.parametrize(
    "rows",
    [
        [["Line", "Product_x000D_", "Cycle", "Qty"], *RUNS],
        [["Line", "Product", "Cycle", "Quantity (pcs)"], *RUNS],
        [TITLES, ["Text", "Text", "Integer", "Decimal"], *RUNS],
        [TITLES, *RUNS[:3], TITLES, *RUNS[3:]],
        [TITLES, ["press", "cap", 1, "70 pcs"], *RUNS[1:]],
    ],
)
@pytest.mark.parametrize("book", [books.xlsx, books.web_page])
def test_an_ordinary_schedule_needs_no_warning(saved, book, rows):
    assert saved(book({"Sheet": rows})) == ()


@pytest.mark.parametrize(
    ("rows", "hidden", "cause"),
    [
        ([TITLES, [None, "press (6)", None, 450], *RUNS], [], 'B2: the totals row "press (6)" is skipped'),
        ([TITLES, *RUNS, [None, "press Total", None, 450]], [], 'the totals row "press Total" is skipped'),
        ([TITLES, *RUNS, ["Total", None, 12, 450]], [], 'the totals row "Total" is skipped'),
        ([TITLES, *RUNS], [2], "hidden or filtered out, and read all the same: row 3"),
        ([["In thousands"], TITLES, *RUNS], [], 'the note "In thousands" is not applied'),
        ([[*TITLES, "New quantity"], *RUNS], [], 'E1: column "New quantity" is not read'),
        ([[*TITLES, "UoM"], *RUNS], [], 'column "UoM" is not read'),
        ([TITLES, RUNS[0], *([None, *run[1:]] for run in RUNS[1:])], [], "the line is empty in rows 3, 4"),
    ],
)
def test_what_is_assumed_is_said(saved, rows, hidden, cause):
    (warning,) = saved(books.xlsx({"Sheet": rows}, hidden=hidden))
    assert cause in warning


def test_json_in_a_fence_between_sentences(saved):
    schedule = [dict(zip(map(str.lower, TITLES), run, strict=True)) for run in RUNS]
    assert saved(f"Here it is:\n```json\n{json.dumps({'schedule': schedule})}\n```\nThanks") == ()
