"""What the search calls proven, against trying every plan."""

import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from recovery_cli import plan
from recovery_cli.model.building.first_stop import first_instance
from recovery_cli.model.evaluator import score
from recovery_cli.model.lineup import Lineup
from recovery_cli.planning.levers import levers_overstepped
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.search.proof import may_be_provable, rule_out_others
from tests.run_case_files import best_known, case
from tests.run_plants import KEYS, random_run_plant
from tests.solvers.search.walks import LINES_APART, solved, walker_on


@pytest.mark.parametrize(("name", "known"), best_known("tiny").items())
def test_each_tiny_optimum_is_found_and_proven(name, known):
    result = plan(case(name))
    assert (result.status, result.profit) == ("optimal", pytest.approx(known["profit"], abs=1e-3))


def all_or_nothing(seed):
    problem = random_run_plant(seed, (2, 1), orders=3, keys=LINES_APART - {"spare", "line_allow"})
    orders = tuple(replace(order, partial=False) for order in problem.orders)
    lines = tuple(replace(line, overtime=line.overtime[:1]) for line in problem.lines)
    allow = ("skip", "reorder", "move", "overtime")
    return first_instance(replace(problem, orders=orders, lines=lines, allow=allow))


def every_plan(instance):
    """Of all-or-nothing orders. One that is not made has no run or, where it must have one, an empty one."""
    jobs, modes = instance.jobs, instance.modes
    choices = [
        [
            (line, jobs.quantity[job] - jobs.made[job])
            for line in modes.line[modes.product == jobs.product[job]]
        ]
        + [None if instance.lines.may("skip")[jobs.line[job]] else (jobs.line[job], 0.0)]
        for job in range(len(jobs))
    ]
    layouts = {
        tuple(sorted(((*chosen[job], job) for job in order if chosen[job]), key=lambda run: run[0]))
        for chosen in product(*choices)
        for order in permutations(range(len(jobs)))
    }
    for runs, worked in product(layouts, product((False, True), repeat=len(instance.shifts))):
        line, quantity, job = np.array(runs, float).reshape(-1, 3).T
        lineup = Lineup(job.astype(int), line.astype(int), quantity, np.array(worked, bool))
        if not levers_overstepped(instance, lineup):
            yield lineup


@pytest.mark.parametrize("seed", range(25))
def test_the_proven_loss_is_the_least_of_every_plan(seed):
    instance = all_or_nothing(seed)
    scores = [score(instance, lineup) for lineup in every_plan(instance)]
    least = min((each.loss for each in scores if each.feasible), default=math.inf)
    assert solved(instance).least_loss == pytest.approx(least, abs=1e-6)


def in_pallets(seed):
    problem = random_run_plant(
        seed, (2, 1), cycles=1, orders=3 * (seed % 2), keys=LINES_APART if seed % 2 else KEYS
    )
    products = tuple(replace(each, lot_multiple=8 * each.demand) for each in problem.products)
    return first_instance(replace(problem, products=products))


def test_annealing_never_beats_a_proof_that_had_no_plan_to_start_from():
    proofs = 0
    for seed in range(60):
        prover, rival = walker_on(instance := in_pallets(seed)), walker_on(instance)
        if prover is None or not may_be_provable(prover):
            continue
        prover.forget_best()
        if rule_out_others(prover, 3_000_000, Deadline(600)):
            proofs += 1
            for warmth in np.tile(np.geomspace(1, 1e-3, 10), 3):
                rival.anneal(warmth * rival.job_worth, 10_000)
                rival.adjust_fines()
            assert rival.best_cost >= prover.best_cost - 1e-6, seed
    assert proofs >= 30


def test_a_proof_that_runs_out_of_work_claims_nothing():
    walker = walker_on(first_instance(random_run_plant(1, (3,), orders=10, keys={"allow", "changeovers"})))
    assert may_be_provable(walker)
    assert not rule_out_others(walker, 1_000, Deadline(600))
