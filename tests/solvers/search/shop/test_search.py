import pytest

from recovery_cli import SearchSettings, plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import listed_lineup
from tests.small_shops import DAYS, SHAFT, shop, timetable
from tests.step_case_files import best_known, case
from tests.step_plants import random_shop

BRIEF = SearchSettings(effort=0.1)
CREAM = (
    "{name: cream, steps: [{name: mix, line: mixer, time: 2, max_wait: 3},"
    " {name: fill, line: filler, time: 1}]}"
)


def planned(problem, **options):
    result = plan(problem, explain=False, **{"settings": BRIEF} | options)
    assert result.evaluation is not None, result.message
    return result


def made(result):
    jobs = result.evaluation.jobs
    return dict(zip(jobs.name, jobs.quantity - jobs.lost_units, strict=True))


@pytest.mark.parametrize("name", best_known("small"))
def test_a_tiny_shop_gets_its_best_plan(name):
    assert plan(case(name), explain=False).profit >= best_known("small")[name]["profit"] - 0.01


def test_a_large_shop_comes_near_its_best_known_plan_with_a_twentieth_of_the_work():
    known = best_known("large")["large-shop-20"]
    result = planned(case("large-shop-20"), settings=SearchSettings(effort=0.05), time_limit=600)
    assert result.profit >= known["profit"] - 0.05 * known["scale"]


def test_a_seed_gives_one_plan():
    options = {"settings": SearchSettings(effort=0.005), "time_limit": 600}
    first, again, other = (planned(case("large-shop-crew"), seed=seed, **options) for seed in (3, 3, 4))
    assert list(first.plan.runs) == list(again.plan.runs) != list(other.plan.runs)


def test_with_no_time_there_is_still_a_plan():
    result = planned(case("large-shop-40"), time_limit=0)
    assert result.solver.timed_out and result.status == "feasible"


def test_a_split_lets_the_next_step_start_on_the_first_part():
    """Whole, the 100 shafts end at 20. In two halves they ship at 10 and 15, which is 250 unit hours late."""
    lists = {
        "products": SHAFT,
        "orders": "{name: A, product: shaft, quantity: 100, due: 10, min_fill_rate: 1}",
    }
    result = planned(shop("allow: [split]", **lists))
    assert timetable(result.evaluation) == {
        "lathe": "A.turn 0-5, A.turn 5-10",
        "mill": "A.mill 5-10, A.mill 10-15",
    }
    assert result.loss == pytest.approx(250)


def test_what_gains_nothing_stays_as_listed():
    orders = ", ".join(f"{{name: O{number}, product: shaft, quantity: 10, due: 500}}" for number in range(12))
    late = "{name: late, product: gear, quantity: 10, due: 1}"
    gear = "{name: gear, steps: [{name: turn, line: lathe, time: 1}, {name: cut, line: hobber, time: 1}]}"
    result = planned(shop("allow: all", products=f"{SHAFT}, {gear}", orders=f"{orders}, {late}"))
    on_lathe = [run.order for run in result.plan.runs if run.line == "lathe"]
    assert on_lathe == ["late", *(f"O{number}" for number in range(12))]


def test_a_hold_keeps_a_mix_fresh_until_the_filler_is_back():
    """The filler is back at 10, and the mix keeps for 3 hours: it must end at 7."""
    problem = shop(
        products=CREAM,
        orders="{name: A, product: cream, quantity: 10, due: 11}",
        disruptions="{line: filler, downtime: 10}",
    )
    result = planned(problem)
    assert timetable(result.evaluation) == {"mixer": "A.mix 5-7", "filler": "A.fill 10-11"}
    assert {run.step: run.not_before for run in result.plan.runs} == {"mix": pytest.approx(5), "fill": None}


def test_a_mix_that_cannot_be_saved_is_written_off_and_made_again():
    order = "{name: A, product: cream, quantity: 10, due: 11, done: {mix: {quantity: 10, at: 0}}}"
    spoilt, saved = (
        planned(shop(products=CREAM, orders=order, disruptions=f"{{line: filler, downtime: {hours}}}"))
        for hours in (10, 3)
    )
    assert (spoilt.evaluation.costs.write_offs, made(spoilt)) == (40, {"A": 10})
    assert (saved.evaluation.costs.write_offs, made(saved)) == (0, {"A": 10})


def test_short_material_goes_first_to_what_is_promised_and_then_to_what_pays():
    """There is steel for 150 of 300. B is promised, and C pays more than A."""
    problem = shop(
        "allow: [skip]",
        products="{name: pin, line: lathe, production_rate: 100, uses: {steel: 1}}",
        materials="{name: steel, stock: 150}",
        orders="{name: A, product: pin, quantity: 100, due: 9, price: 12},"
        "{name: B, product: pin, quantity: 100, due: 9, min_fill_rate: 1},"
        "{name: C, product: pin, quantity: 100, due: 9, price: 20}",
    )
    assert made(planned(problem)) == {"A": 0, "B": 100, "C": 50}


def test_a_shortage_gives_a_plan_whatever_the_file_forbids():
    problem = shop(
        products="{name: pin, line: lathe, production_rate: 100, uses: {steel: 1}}",
        materials="{name: steel, stock: 130}",
        orders=", ".join(
            f"{{name: {name}, product: pin, quantity: 100, due: 9, partial: false, min_fill_rate: 1}}"
            for name in "AB"
        ),
    )
    assert sum(made(planned(problem)).values()) == 130


def test_a_part_that_is_short_of_material_frees_its_assembly():
    problem = shop(
        products="{name: pin, line: lathe, production_rate: 10, uses: {steel: 1}},"
        "{name: pump, line: bench, production_rate: 10}",
        materials="{name: steel, stock: 7}",
        orders="{name: pins, product: pin, quantity: 10, due: 9},"
        "{name: pumps, product: pump, quantity: 10, due: 9, after: [pins], min_fill_rate: 1}",
    )
    assert made(planned(problem)) == {"pins": 7, "pumps": 0}


def test_a_forbidden_changeover_is_steered_round_although_an_order_is_then_late():
    paint = "{{name: {0}, steps: [{{name: mix, line: mixer, time: 1}}, {{name: dry, time: 1}}]}}"
    problem = shop(
        "allow: [reorder]",
        products=", ".join(map(paint.format, ("black", "white"))),
        orders="{name: B, product: black, quantity: 1, due: 2},"
        "{name: W, product: white, quantity: 1, due: 9}",
        changeovers="{from: black, to: white, forbidden: true}",
    )
    result = planned(problem)
    assert (timetable(result.evaluation)["mixer"], result.loss) == ("W.mix 0-1, B.mix 1-2", 1)


def test_an_assembly_that_is_left_out_takes_its_parts_with_it():
    """It would be 50 hours late at the least, which costs far more than it earns."""
    problem = shop(
        "allow: [skip]",
        products="{name: pin, line: lathe, production_rate: 10},"
        "{name: pump, line: bench, production_rate: 10}",
        orders="{name: pins, product: pin, quantity: 10, price: 0},"
        "{name: pumps, product: pump, quantity: 10, due: 2, after: [pins]}",
        disruptions="{line: lathe, downtime: 50}",
    )
    assert made(planned(problem)) == {"pins": 0, "pumps": 0}


def test_an_extra_shift_is_worked_where_it_pays():
    """On Monday evening the mill can do its 4 hours, which saves 40 units 4 hours each."""
    lists = {
        "products": SHAFT,
        "orders": "{name: A, product: shaft, quantity: 40, due: 8, release: 4, min_fill_rate: 1}",
    }
    for cost, shifts in ((150, 1), (170, 0)):
        line = (
            f"{{name: lathe}}, {{name: mill, overtime: [{{when: '2027-03-01 14:00-18:00', cost: {cost}}}]}}"
        )
        assert (
            len(planned(shop(DAYS + "allow: [overtime]", lines=line, **lists)).evaluation.overtime) == shifts
        )


def test_random_shops_end_no_worse_than_their_listed_plans():
    planned_at_all = 0
    for seed in range(30):
        instance = first_instance(problem := random_shop(seed))
        listed, result = (
            score(instance, listed_lineup(instance)),
            plan(problem, explain=False, settings=BRIEF),
        )
        planned_at_all += result.evaluation is not None
        assert not listed.feasible or result.loss <= listed.loss + 1e-6
        assert result.evaluation is None or not result.evaluation.broken
    assert planned_at_all > 20
