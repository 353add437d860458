"""Series of stops in a shop with no levers: 40 shafts, due at 0, that cost 1 each for every hour late."""

import json

import pytest

from recovery_cli import evaluate, plan
from recovery_cli.output.formats.plan_data import plan_document
from tests.model.test_shop_handover import MILL, SHAFTS, TURN, shop

STAFFED = MILL | {"crew": 1, "uses": {"oil": 1}}
RESOURCES = {
    "stopped_at": "2027-03-01 00:00",
    "crews": [{"name": "operators", "people": 1}],
    "materials": [{"name": "oil", "deliveries": [{"name": "PO-7", "at": 3, "quantity": 40}]}],
}


def later(*disruptions, order=SHAFTS, **top):
    """Undisturbed, the lathe works from 0 to 4 and the mill from 4 to 8."""
    lines = [{"name": "lathe", "group": "cell"}, {"name": "mill", "group": "cell"}]
    return shop(TURN, STAFFED, orders=[order], lines=lines, disruptions=disruptions, **RESOURCES | top)


@pytest.mark.parametrize(
    ("disruption", "lines", "others", "end"),
    [
        ({"at": 5, "line": "mill", "downtime": 2}, ("mill",), (), 10),
        ({"at": 5, "line": "lathe", "downtime": 2}, ("lathe",), (), 8),
        ({"at": 2, "line": "cell", "downtime": 3}, ("lathe", "mill"), (), 11),
        ({"at": 2, "delivery": "PO-7", "until": "2027-03-01 09:00"}, (), ("delivery PO-7",), 13),
        ({"at": 6, "crew": "operators", "people": 0, "downtime": 5}, (), ("crew operators",), 13),
    ],
)
def test_each_kind_of_disruption_may_come_later(disruption, lines, others, end):
    result = plan(later(disruption), explain=False)
    first, second = result.history

    assert (second.at, second.stopped_lines, second.other_stops) == (disruption["at"], lines, others)
    assert (first.added_loss, second.added_loss) == pytest.approx((40 * 8, 40 * (end - 8)))
    assert result.total_loss == pytest.approx(40 * end)
    assert [(each.order, each.end_before, each.end) for each in result.changes] == [("A", 8, end)] * (end > 8)


@pytest.mark.parametrize(("at", "ships"), [(9, 20), (12, 20), (13, 12)])
def test_a_truck_that_has_not_left_may_still_be_missed(at, ships):
    trucks = [{"name": "north", "leaves": ["2027-03-01 12:00", "2027-03-01 20:00"]}]
    missed = {"at": at, "truck": "north", "until": "2027-03-01 15:00"}
    result = plan(later(missed, order=SHAFTS | {"truck": "north"}, trucks=trucks))

    assert result.total_loss == pytest.approx(40 * ships)
    assert [(each.end_before, each.end) for each in result.changes] == [(12, 20)] * (ships == 20)
    assert plan_document(result)["orders"][0]["ships_at"].startswith(f"2027-03-01T{ships}:00")


def test_a_saved_plan_is_scored_against_the_last_stop(tmp_path):
    problem = later(
        {"at": 2, "delivery": "PO-7", "until": "2027-03-01 09:00"},
        {"at": 10.25, "crew": "operators", "people": 0, "downtime": 1},
    )
    (path := tmp_path / "plan.json").write_text(json.dumps(plan_document(plan(problem, explain=False))))
    result = evaluate(problem, path)

    assert [run.quantity for run in result.plan.runs] == [28]
    assert result.total_loss == pytest.approx(40 * 14)
