"""What must hold on any plant, with money and quantities from a thousandth to a billion."""

from dataclasses import replace

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from recovery_cli import plan
from recovery_cli.core.clock import Clock
from recovery_cli.sizing.accounts import evaluate_lots
from recovery_cli.sizing.formulate import formulate
from recovery_cli.sizing.rounding import tidy
from tests.plants import random_plant, random_published_plant
from tests.simulation import lines_of, lots_by_name, simulate

seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)
scales = st.integers(-3, 9).map(lambda power: 10.0**power)


@st.composite
def plants(draw, published=True):
    seed, cycles, lot = draw(st.integers(0, 10**6)), draw(st.integers(1, 4)), draw(scales)
    sizes = {"cycles": cycles, "lot": lot, "money": draw(scales), "whole": lot >= 10 and draw(st.booleans())}
    lines = draw(st.sampled_from([(1,), (1, 1, 1), (3,), (2, 1), *[None] * published]))
    if lines is None:
        return random_published_plant(seed, **sizes)
    return random_plant(seed, lines, limits=draw(st.booleans()), **sizes)


def solved(problem, **options):
    return plan(problem, explain=False, **options)


def noise(result):
    """The solvers' tolerance on the loss, and float error on the sums that the profit comes from."""
    evaluation = result.evaluation
    return 2e-6 * abs(result.loss) + 1e-12 * (evaluation.ideal_revenue + abs(evaluation.ideal_profit))


def assert_no_better(worse, better):
    """Through the bound, so that the property holds whatever gap either solve left."""
    if worse.plan is not None:
        assert worse.profit <= better.bound + noise(better) + noise(worse)


@seeded
@given(plants())
def test_the_plan_is_feasible_scored_as_by_the_clock_and_proven(problem):
    result = solved(problem)
    assume(result.status != "infeasible")

    run = simulate(problem, lots_by_name(result.plan))

    assert run.feasible
    assert abs(run.profit - result.profit) <= noise(result)
    assert result.gap <= (1e-3 if problem.whole_units else 1e-4) * abs(result.loss) + noise(result)


@settings(seeded, max_examples=14)
@given(plants(), st.sampled_from(["ga", "ps"]))
def test_a_search_finds_a_feasible_plan_and_never_beats_the_bound(problem, search):
    exact, result = solved(problem), solved(problem, solver=search)

    assert (result.status == "infeasible") == (exact.status == "infeasible")
    if exact.plan is not None:
        assert simulate(problem, lots_by_name(result.plan)).feasible
        assert_no_better(result, exact)


@seeded
@given(plants())
def test_no_random_plan_beats_the_bound(problem):
    result, model, rng = solved(problem), formulate(problem), np.random.default_rng(0)
    assume(result.status != "infeasible")
    best = np.empty(len(model.jobs))
    best[model.jobs.table] = result.plan.lots
    best += model.lower

    for spread in (1, 0.1, 0.01, 0.001):
        lots = tidy(model, best + spread * model.upper * rng.normal(size=len(best)))
        run = simulate(problem, lots_by_name(evaluate_lots(model, lots).plan))
        assert not run.feasible or run.profit <= result.bound + noise(result)


@seeded
@given(plants(), st.floats(1.01, 2))
def test_a_longer_stop_never_earns_more(problem, factor):
    stops = tuple(replace(stop, downtime=stop.downtime * factor) for stop in problem.stops)

    assert_no_better(solved(replace(problem, stops=stops)), solved(problem))


@seeded
@given(plants(), st.sampled_from(["budget", "space"]), st.floats(1.01, 1.5))
def test_a_looser_limit_never_earns_less(problem, limit, factor):
    assume(getattr(problem, limit) is not None)

    assert_no_better(solved(problem), solved(replace(problem, **{limit: getattr(problem, limit) * factor})))


@seeded
@given(plants(published=False))
def test_no_stop_and_no_limits_means_no_loss(problem):
    """A product sold below its cost is the exception: making less of it beats the ideal plan."""
    products = tuple(replace(product, price=2 * product.unit_cost) for product in problem.products)

    result = solved(replace(problem, products=products, stops=(), budget=None, space=None))

    assert (result.status, result.loss) == ("optimal", 0)


def scaled(item, factor, *keys):
    return replace(item, **{key: getattr(item, key) * factor for key in keys})


def assert_equivalent(problem, other, money=1.0):
    first, second = solved(problem), solved(other)
    assert (first.plan is None) == (second.plan is None)
    if first.plan is not None:
        allowed = first.gap + second.gap / money + 2 * noise(first)
        assert abs(second.profit / money - first.profit) <= allowed


@seeded
@given(plants())
def test_the_time_unit_does_not_matter(problem):
    rates = ("demand", "production_rate", "holding_cost", "backorder_cost")
    in_minutes = replace(
        problem,
        clock=Clock("minute"),
        products=tuple(scaled(scaled(p, 1 / 1440, *rates), 1440, "setup_time") for p in problem.products),
        stops=tuple(scaled(stop, 1440, "downtime", "behind") for stop in problem.stops),
    )

    assert_equivalent(problem, in_minutes)


@seeded
@given(plants(), st.sampled_from([1e-3, 137.0, 1e6]))
def test_the_currency_does_not_matter(problem, rate):
    costs = ("setup", "unit", "holding", "inspection", "rejection", "backorder", "lost_sale")
    problem = replace(problem, depreciation=None)
    converted = replace(
        problem,
        products=tuple(
            scaled(p, rate, "price", *(f"{cost}_cost" for cost in costs)) for p in problem.products
        ),
        budget=problem.budget and problem.budget * rate,
    )

    assert_equivalent(problem, converted, rate)


@seeded
@given(plants())
def test_the_order_of_separate_lines_does_not_matter(problem):
    products = tuple(product for line in reversed(lines_of(problem).values()) for product in line)

    assert_equivalent(problem, replace(problem, products=products))
