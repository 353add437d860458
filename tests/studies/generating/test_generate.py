import math
from dataclasses import replace
from pathlib import Path

import pytest

from recovery_cli.core.cycle import group_by_line
from recovery_cli.core.errors import InputError
from recovery_cli.planning.planner import plan
from recovery_cli.reading.problem.loader import load, load_text
from recovery_cli.studies.generating.file_text import round_down
from recovery_cli.studies.generating.problems import generate_text

CASES = Path(__file__).parents[2] / "cases"
BASE = """
time_unit: day
currency: €
recovery_cycles: 2
calendar: {days: [Mon, Tue, Wed, Thu, Fri], days_per_year: 250}
defaults: {demand: 100, production_rate: 300, setup_cost: 5, unit_cost: 2, price: 7.125, holding_cost: 1}
products: [{name: 'a: "b" #\\ 齿轮'}, {name: "007"}, {name: "NO"}, {name: "=1+1", setup_time: 0.01}]
"""


def generated(index=1, **options):
    return load_text(generate_text(7, index, **options))


def binding(problem):
    result = plan(replace(problem, whole_units=False), explain=False)
    return {row.name for row in result.evaluation.constraints if row.binding} & {"budget", "space"}


def test_the_seed_and_the_index_alone_decide_the_plant():
    assert generate_text(7, 1) == generate_text(7, 1)
    plants = [load_text(generate_text(seed, index)).products for seed, index in [(7, 1), (7, 2), (8, 1)]]
    assert len(set(plants)) == 3


def test_draws_fill_the_ranges_of_table_2_and_stay_inside():
    problem = generated(products=400, whole_units=False)

    ranges = {
        "setup_cost": (20, 200),
        "holding_cost": (0.5, 10),
        "backorder_cost": (1, 100),
        "lost_sale_cost": (1, 100),
    }
    for key, (low, high) in ranges.items():
        shares = [(getattr(product, key) - low) / (high - low) for product in problem.products]
        assert 0 <= min(shares) < 0.05 < 0.95 < max(shares) <= 1
    for product, stop in zip(problem.products, problem.stops, strict=True):
        lot = math.sqrt(2 * product.setup_cost * product.good_rate / product.holding_cost)
        # A few lots are stretched to make room for their setup; these are not.
        if lot * (1 / product.demand - 1 / product.good_rate) > product.setup_time:
            assert 0 <= stop.produced < lot
            assert 0.0001 <= stop.downtime <= (lot - stop.produced) / product.good_rate


@pytest.mark.parametrize("whole_units", [True, False])
@pytest.mark.parametrize(
    ("products", "cycles", "per_line", "formulation"),
    [
        (1, 1, 1, "operational"),
        (3, 5, 1, "operational"),
        (5, 2, 2, "operational"),
        (3, 1, 9, "operational"),
        (1, 1, 1, "published"),
        (3, 1, 1, "published"),
        (2, 4, 1, "published"),
    ],
)
def test_every_file_has_a_plan(products, cycles, per_line, formulation, whole_units):
    for index in range(4):
        problem = generated(
            index,
            products=products,
            cycles=cycles,
            per_line=per_line,
            formulation=formulation,
            whole_units=whole_units,
        )
        result = plan(problem, explain=False, time_limit=0.5)

        assert result.plan.lots.shape == (products, cycles), result.message
        assert not problem.warnings


@pytest.mark.parametrize("per_line", [1, 7, 600])
def test_a_large_plant_loads_with_any_number_of_products_a_line(per_line):
    problem = generated(products=600, cycles=12, per_line=per_line, limits="binding")

    lines = group_by_line(problem.products)
    assert len(lines) == len(problem.stops) == math.ceil(600 / per_line)


@pytest.mark.parametrize(("products", "per_line"), [(2, 1), (10, 1), (60, 1), (6, 3)])
def test_both_limits_bind_when_asked_to(products, per_line):
    for index in range(3):
        problem = generated(index, products=products, per_line=per_line, limits="binding")
        assert binding(problem) == {"budget", "space"}


def test_limits_take_turns_or_are_left_out():
    turns = [binding(generated(index)) for index in (1, 2, 3, 4)]

    assert turns == [set(), {"budget"}, {"space"}, {"budget", "space"}]
    assert (generated(limits="none").budget, generated(limits="none").space) == (None, None)


def test_long_stops_cost_every_line_sales():
    problem = generated(products=9, cycles=12, limits="none", long_stops=True)

    assert plan(problem, explain=False).evaluation.lost_units.min() > 0


def test_a_base_gives_everything_that_is_not_drawn():
    base = load_text(BASE)

    problem = generated(products=4, base=base)

    assert (problem.currency, problem.time_unit) == ("€", "day")
    for product, model in zip(problem.products, base.products, strict=True):
        drawn = ("setup_cost", "holding_cost", "backorder_cost", "lost_sale_cost")
        assert replace(product, **{key: getattr(model, key) for key in drawn}) == model
        assert 0.5 <= product.holding_cost * 250 <= 10
    assert plan(problem, explain=False).plan is not None


def test_a_shared_base_keeps_its_rates_on_a_line_of_the_same_size():
    base = load(CASES / "shared-1x3x5.yaml")

    rates = [product.production_rate for product in generated(per_line=3, base=base).products]

    assert rates == [product.production_rate for product in base.products]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"products": 50_001}, "--products: .*50,000"),
        ({"products": 1000, "cycles": 1001}, "--cycles: .*1,000,000"),
        ({"cycles": 10**400}, "--cycles: .*1,000,000"),
        ({"per_line": 2, "formulation": "published"}, "--per-line"),
    ],
)
def test_a_request_that_cannot_be_met_names_its_option(options, message):
    with pytest.raises(InputError, match=message):
        generate_text(0, 1, **options)


def test_setups_too_long_for_the_published_lots_are_refused():
    base = load_text(BASE.replace("setup_time: 0.01", "setup_time: 500"))

    with pytest.raises(InputError, match=r"products\[=1\+1\].*operational"):
        generate_text(0, 1, products=4, formulation="published", base=base)


@pytest.mark.parametrize(
    ("value", "expected"), [(0, 0), (1.2345, 1.234), (9.99996, 9.999), (1200, 1200), (-1.2341, -1.235)]
)
def test_round_down_never_rises(value, expected):
    assert round_down(value) == expected
