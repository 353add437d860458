"""Risk in a shop. Undisturbed, 40 shafts are turned from hour 0 to 4 and milled from 4 to 8. They are due
at 0, and each costs 1 for every hour that it is late, so the loss is 40 times the hour at which they ship."""

import io

import pytest
from openpyxl import load_workbook

from recovery_cli import risk
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from recovery_cli.output.risk.data import risk_document
from recovery_cli.output.risk.report import risk_report
from recovery_cli.output.risk.tables import risk_blocks
from recovery_cli.output.risk.workbook import risk_workbook
from recovery_cli.reading.varying.draws import with_values
from recovery_cli.studies.risk.solving.nearby import NearbyPlan
from tests.model.test_shop_handover import MILL, SHAFTS, TURN, shop
from tests.planning.test_shop_series import later

SAMPLES = {"samples": [2, 6, 13]}
TRUCKS = {
    "order": SHAFTS | {"truck": "north"},
    "trucks": [{"name": "north", "leaves": ["2027-03-01 12:00", "2027-03-01 20:00"]}],
}


@pytest.mark.parametrize(
    ("stop", "more", "ships", "words"),
    [
        ({"line": "mill"}, {}, [8, 10, 17], "If mill runs again"),
        ({"line": "cell"}, {}, [10, 14, 21], "If group cell runs again"),
        ({"line": "all"}, {}, [10, 14, 21], "If the plant runs again"),
        ({"delivery": "PO-7"}, {}, [8, 10, 17], "If delivery PO-7 comes"),
        ({"crew": "operators", "people": 0}, {}, [8, 10, 17], "If crew operators is back"),
        ({"truck": "north"}, TRUCKS, [12, 12, 20], "If truck north runs again"),
    ],
)
def test_each_kind_of_stop_gets_a_playbook_a_spread_and_a_start(stop, more, ships, words):
    study = risk(later(stop | {"downtime": SAMPLES}, **more))
    (book,), losses = study.playbook, [40 * hour for hour in ships]

    assert (
        (book.kind, book.line)
        == next(iter(stop.items()))
        == tuple(map(risk_document(study)["playbook"][0].get, ["kind", "line"]))
    )
    assert [row.loss for row in book.rows] == pytest.approx(losses)
    assert study.loss.losses == pytest.approx(losses)
    # With nothing to decide, every start does as well as hindsight.
    assert [each.expected_loss for each in study.start.candidates] == pytest.approx([sum(losses) / 3] * 3)
    assert any(getattr(block, "title", "").startswith(words) for block in risk_blocks(study))


def test_the_report_and_the_workbook_speak_of_no_repair_where_a_delivery_is_late():
    study = risk(later({"delivery": "PO-7", "downtime": SAMPLES}))
    report, book = risk_report(study).decode(), load_workbook(io.BytesIO(risk_workbook(study)))
    cells = [cell for sheet in book for row in sheet.values for cell in row]

    assert "wait for delivery PO-7" in report and "delivery PO-7" in cells
    assert "repair" not in f"{report} {cells}".lower()


def test_the_start_is_for_the_first_uncertain_stop_in_the_file():
    stops = {"line": "cell"}, {"delivery": "PO-7"}, {"line": "mill"}
    study = risk(later(*(stop | {"downtime": {"samples": [1, 2]}} for stop in stops)), draws=2)

    assert ([book.line for book in study.playbook], study.start.line) == (["cell", "PO-7", "mill"], "cell")


def test_only_longer_waits_count_once_time_has_elapsed():
    study = risk(later({"delivery": "PO-7", "downtime": SAMPLES | {"elapsed": 5}}))

    assert study.loss.losses == pytest.approx([40 * 10, 40 * 17])


def test_a_later_absence_counts_in_every_draw():
    """The mill would work from 4, 6 or 13, and the operator is away from 7 to 9."""
    absence = {"at": 7, "crew": "operators", "people": 0, "downtime": 2}
    study = risk(later({"line": "mill", "downtime": SAMPLES}, absence))

    assert study.loss.losses == pytest.approx([40 * 10, 40 * 12, 40 * 17])


def test_the_time_and_the_wait_of_a_step_may_be_random_or_fuzzy():
    harden = {"name": "harden", "time": {"low": 2, "likely": 3, "high": 7}}
    wait = {"wait": {"low": 0, "likely": 1, "high": 2, "fuzzy": True}}
    study = risk(shop(TURN | wait, harden, MILL), draws=20)

    assert [end / 40 for swing in study.swings for end in (swing.low, swing.high)] == pytest.approx(
        [11, 16, 11, 13]
    )
    assert study.loss.mean == pytest.approx(40 * (9 + 4), rel=0.01)
    assert (study.fuzzy.cuts[0].least, study.fuzzy.cuts[0].most) == pytest.approx((40 * 11, 40 * 13))


@pytest.mark.parametrize("allow", [["reorder", "move"], ["overtime"]])
def test_a_plan_carries_over_to_another_listed_plan_only_where_the_levers_cover_it(allow):
    """Whichever order is out of its first step sooner gets the first mill."""
    first = {"name": "cast", "time": {"low": 1, "likely": 1, "high": 3}}
    orders = [SHAFTS, SHAFTS | {"name": "B", "steps": [first | {"time": 2}, MILL | {"line": "mills"}]}]
    lines = [{"name": name, "group": "mills"} for name in ("m1", "m2")]
    problem = shop(first, MILL | {"line": "mills"}, orders=orders, lines=lines, allow=allow)
    likely, slow = (first_instance(with_values(problem, {problem.ranges[0].key: time})) for time in (1, 3))
    fitted = NearbyPlan.of(likely, listed_lineup(likely)).fitted_to(slow)

    if "move" in allow:
        assert [(run.line, run.order) for run in score(slow, fitted).evaluation.plan.runs] == [
            ("m1", "A"),
            ("m2", "B"),
        ]
    else:
        assert fitted is None
