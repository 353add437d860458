import pytest

from recovery_cli.core.errors import InputError
from recovery_cli.reading.problem.loader import load_text
from recovery_cli.solvers.options import SolveOptions
from recovery_cli.studies.batch import Batch
from recovery_cli.studies.sensitivity import choose_parameters, read_values, sensitivity
from recovery_cli.studies.sweep import sweep, usual_changes

# Lots of 100 take 5 days of a 10-day cycle, so 2 cycles absorb 10 days of the stop. The other 4 days are
# 80 units, each worth a margin of 3 and a penalty of 2: a loss of 400 from an ideal profit of 600.
PLANT = """
time_unit: day
recovery_cycles: 2
products:
  - {name: A, demand: 10, production_rate: 25, reliability: 0.8, lot_size: 100, setup_cost: 0,
     holding_cost: 0, unit_cost: 0.8, price: 4, lost_sale_cost: 2}
"""
STOP = "disruptions: [{product: A, downtime: 14}]\n"


def study(grid, text=PLANT + STOP, solver="exact"):
    return sensitivity(load_text(text), [grid], Batch(options=SolveOptions(solver)))


@pytest.mark.parametrize("solver", ["exact", "ga", "ps"])
def test_each_point_is_solved_afresh(solver):
    """Half the stop is absorbed; half as much again, 21 days, is more than both lots and all idle time."""
    found = study({"downtime": [-50, 25, 50]}, solver=solver)

    shorter, longer, longest = (found.points["downtime", change] for change in (-50, 25, 50))
    assert (found.base.profit, found.base.loss) == pytest.approx((200, 400))
    assert (shorter.profit_change_percent, shorter.loss_change_percent) == pytest.approx((200, -100))
    assert (longer.profit, longer.loss) == pytest.approx((-150, 750))
    assert (longest.status, longest.profit) == ("infeasible", None)
    assert "3 cycles" in longest.message


def test_values_move_a_figure_that_is_0_and_take_units():
    """A setup cost of 7 is paid by the ideal plan too. A stop of 12 days is 2 days, or 40 units, too long."""
    problem = load_text(PLANT + STOP)
    grid = read_values(problem, ["setup_cost"], ["7"]) | read_values(problem, ["downtime"], ["0", "12 days"])

    points = [point for _, _, point in study(grid).rows(grid)]

    assert [point.profit for point in points] == pytest.approx([200 - 2 * 7, 600, 600 - 40 * 5])


def test_usual_changes_shrink_only_where_they_would_be_invalid():
    """Reliability is valid from above -50% to +25%."""
    problem = load_text(PLANT)

    assert usual_changes(problem, "price") == [-50, -25, 25, 50]
    assert usual_changes(problem, "reliability") == [-45, -25, 25]


def test_counts_are_rounded_and_an_invalid_point_says_why():
    found = study({"recovery_cycles": [30, -90], "reliability": [50]})

    assert found.points["recovery_cycles", 30].recovery_cycles == 3
    assert found.points["recovery_cycles", 30].loss == pytest.approx(0)
    assert found.points["recovery_cycles", -90].status == "invalid"
    assert "reliability: must be at most 1" in found.points["reliability", 50].message


def test_a_problem_without_a_plan_still_shows_which_changes_give_one():
    found = study({"recovery_cycles": [50]}, PLANT + STOP.replace("14", "21"))

    point = found.points["recovery_cycles", 50]
    assert found.base.status == "infeasible"
    assert (point.loss, point.loss_change_percent) == (pytest.approx(600), None)


def test_with_later_stops_the_loss_is_the_total():
    """The second stop comes long after the first is made good, and costs the same again."""
    stops = "disruptions: [{product: A, downtime: 14}, {at: 100, line: A, downtime: 14}]"

    found = study({"lost_sale_cost": [-100]}, PLANT + stops)

    assert (found.base.loss, found.points["lost_sale_cost", -100].loss) == pytest.approx((800, 480))


def test_a_sweep_takes_round_steps_and_stops_short_of_what_is_invalid():
    """Reliability cannot fall by 50%, to where the line only meets demand, nor rise by more than 25%."""
    problem = load_text(PLANT)

    assert sweep(problem, "reliability", [-80, 80]) == list(range(-45, 25, 5))
    assert sweep(problem, "price", [-7, 33]) == [-7, *range(-4, 32, 2), 33]
    assert sweep(problem, "price", [0]) == [0]


def test_a_sweep_takes_each_number_of_cycles_once():
    assert sweep(load_text(PLANT), "recovery_cycles", [-100, 110]) == [-50, 0, 50, 100]


def test_usual_parameters_that_do_not_apply_are_left_out_but_asked_ones_are_refused():
    problem = load_text(PLANT)

    assert choose_parameters(problem, []) == ["backorder_cost", "lost_sale_cost", "reliability"]
    with pytest.raises(InputError, match=r"(?s)downtime.*demnd"):
        choose_parameters(problem, ["downtime", "demand", "demnd"])
