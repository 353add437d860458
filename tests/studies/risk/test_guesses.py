"""The playbook, the swings and the fuzzy loss. See `gears_text` for the figures."""

import numpy as np
import pytest

from recovery_cli import risk
from tests.cli.planner import product
from tests.studies.risk.plants import gears, one_order, triangle


def near(expected):
    return pytest.approx(expected, abs=0.02)


def test_the_playbook_has_twelve_rows_from_the_least_to_the_most():
    (book,) = risk(gears(triangle(2, 10, 35)), draws=1).playbook

    times = list(range(2, 36, 3))
    assert [row.downtime for row in book.rows] == near(times)
    assert [row.loss for row in book.rows] == near([60 * max(t - 6, 0) if t < 30 else None for t in times])
    assert [row.lost_units for row in book.rows[:3]] == near([0, 0, 20])
    assert [row.status for row in book.rows[-3:]] == ["optimal", "infeasible", "infeasible"]
    assert book.no_loss_until == near(6)
    assert book.no_loss_until <= 6


@pytest.mark.parametrize(("samples", "until"), [([2, 5], 5), ([8, 12], None), ([1, 20], 6)])
def test_the_longest_repair_that_loses_no_sale(samples, until):
    assert risk(gears({"samples": samples})).playbook[0].no_loss_until == near(until)


def test_each_uncertain_stop_has_a_playbook_and_the_first_has_the_start():
    products = [product(name, backorder_cost=0) for name in ("gear", "shaft")]
    stops = [
        {"product": "shaft", "downtime": {"samples": [7, 8]}},
        {"product": "gear", "downtime": {"samples": [6, 10, 16]}},
    ]
    study = risk(gears(0, products=products, disruptions=stops), draws=6)

    losses = {book.line: [row.loss for row in book.rows] for book in study.playbook}
    assert losses == {"shaft": near([300, 360]), "gear": near([120, 360, 720])}
    assert (study.start.line, study.start.expected_loss) == ("shaft", near(330))


def test_swings_come_widest_first_and_a_price_has_a_regret():
    """At a price of 3 each unit loses 1. The best plan makes none of the 240; the likely one makes 200."""
    study = risk(gears(triangle(9, 10, 11), gear={"price": triangle(3, 10, 12)}), draws=1)

    price, downtime = study.swings
    assert (price.key, downtime.key) == ("products.gear.price", "disruptions.gear.downtime")
    assert (price.low, price.high, price.regret) == near((-240, 320, 200))
    assert (downtime.low, downtime.high, downtime.regret) == near((180, 300, None))


def test_the_regret_of_not_moving_when_lateness_turns_out_dear():
    """Two hours late, waiting loses 200 times the penalty, and moving 300."""
    (swing,) = risk(one_order(12, part={"backorder_cost": triangle(0.5, 1, 4)}), draws=1).swings

    assert (swing.low, swing.high, swing.regret) == near((100, 300, 500))


def test_a_drawn_demand_or_reliability_keeps_the_cycle():
    """In cycles of 10 h, 70 a lot leave 3 h idle, so 1 h is cut. At 90% good, 80 leave 1.11 h idle."""
    gear = {"demand": triangle(7, 8, 8), "reliability": triangle(0.9, 1, 1)}
    swings = {swing.key: swing.low for swing in risk(gears(10, gear=gear), draws=1).swings}

    cut = 9 * (10 - 3 * (10 - 80 / 9))
    assert swings == near({"products.gear.demand": 60, "products.gear.reliability": cut * (10 - 4 / 0.9)})


def test_a_fuzzy_downtime():
    """The cut runs from 2 + 8α to 18 − 8α hours. The least loss has an area of 60, and the most of 480."""
    study = risk(gears(triangle(2, 10, 18, fuzzy=True)))

    cuts = [(cut.alpha, cut.least, cut.most) for cut in study.fuzzy.cuts]
    expected = [(a, 60 * max(8 * a - 4, 0), 60 * (12 - 8 * a)) for a in (0, 0.25, 0.5, 0.75, 1)]
    assert np.array(cuts) == near(np.array(expected))
    assert study.fuzzy.signed_distance == near(270)
    assert (study.start, study.loss, study.draws) == (None, None, 0)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_fuzzy_figures_go_to_their_worst_ends_together(count):
    """Each line cuts 40 units, at a margin of 5 to 8."""
    price = triangle(9, 10, 12, fuzzy=True)
    products = [product(f"gear {n}", backorder_cost=0, price=dict(price)) for n in range(count)]
    stops = [{"product": each["name"], "downtime": 10} for each in products]

    fuzzy = risk(gears(0, products=products, disruptions=stops)).fuzzy

    assert (fuzzy.cuts[0].least, fuzzy.cuts[0].most) == pytest.approx((200 * count, 320 * count), rel=1e-4)
    assert fuzzy.signed_distance == pytest.approx(40 * (5 + 2 * 6 + 8) / 4 * count, rel=1e-4)


def test_draws_hold_a_fuzzy_figure_at_its_likely_value_and_cuts_a_random_one():
    study = risk(gears({"samples": [7, 10, 16]}, gear={"price": triangle(9, 10, 12, fuzzy=True)}))

    assert study.loss.losses == near((60, 240, 600))
    assert (study.fuzzy.cuts[0].least, study.fuzzy.cuts[0].most) == near((200, 320))
