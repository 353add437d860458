"""The five parts of a risk study, one after another, the most urgent first."""

from collections.abc import Iterator
from dataclasses import replace

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.core.problem import Problem
from recovery_cli.core.ranges import likely_values_note
from recovery_cli.core.wording import counted, listed
from recovery_cli.reading.varying.draws import with_cycles_fixed
from recovery_cli.solvers.base import Deadline
from recovery_cli.solvers.options import AUTO, SearchSettings, SolveOptions
from recovery_cli.solvers.registry import SOLVERS, load_solver, prepared
from recovery_cli.studies.risk.limits import DEFAULT_DRAWS, DEFAULT_SECONDS, MOST_DRAWS
from recovery_cli.studies.risk.parts.fuzzy import fuzzy_loss
from recovery_cli.studies.risk.parts.playbook import playbooks, uncertain_stops
from recovery_cli.studies.risk.parts.spread import (
    Draws,
    drawn_values,
    loss_spread,
    make_draws,
    order_risks,
    product_risks,
)
from recovery_cli.studies.risk.parts.start import choose_start, with_the_draws
from recovery_cli.studies.risk.parts.swings import swings
from recovery_cli.studies.risk.result import Risk
from recovery_cli.studies.risk.solving.runner import Runner
from recovery_cli.studies.risk.solving.scenario import finisher, time_elapsed
from recovery_cli.studies.risk.solving.ties import lines_interact
from recovery_cli.studies.risk.turns import Turns

_NO_RANGE = (
    "no figure is a range, so there is no risk to weigh; "
    "give one such as downtime: {low: 16 h, likely: 30 h, high: 72 h}, or use `recovery plan`"
)


def risk(
    problem: Problem,
    *,
    draws: int = DEFAULT_DRAWS,
    solver: str = AUTO,
    seed: int = 0,
    time_limit: float = DEFAULT_SECONDS,
    settings: SearchSettings | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Risk:
    """Plans for the whole of the problem's ranges: what to start on, and what may be lost.

    `time_limit` is in seconds, for everything. The solves are spread over `jobs` processes, or the Dask
    cluster at `scheduler`, with the same result. Raises InputError if the problem has no range.
    """
    if not isinstance(draws, int) or not 1 <= draws <= MOST_DRAWS:
        raise InputError(f"the draws must be a whole number from 1 to {MOST_DRAWS:,}, not {draws!r}")
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"the jobs must be a whole number of at least 1, not {jobs!r}")
    if not problem.ranges:
        raise InputError(Diagnostic(_NO_RANGE, problem.file))
    options = prepared(SolveOptions(solver, seed, time_limit, settings or SearchSettings()), problem)
    seen, stops = with_cycles_fixed(_as_the_solver_sees_it(problem, options)), uncertain_stops(problem)
    starts = bool(stops) and not stops[0].fuzzy
    elapsed, solvers = time_elapsed(seen), [options.solver]
    if elapsed or (starts and lines_interact(seen)):
        solvers.append("search" if elapsed and seen.later_times else finisher(seen, options))
    runner = Runner(seen, elapsed, options, solvers, jobs, scheduler)
    for name in runner.solvers:
        load_solver(name, seen)
    values, is_fuzzy = drawn_values(problem, draws, seed), any(spread.fuzzy for spread in problem.ranges)

    deadline = Deadline(time_limit)
    turns = Turns(seen, deadline)
    runner.plan_likely(turns.take("likely"))
    books = playbooks(runner, turns.take("playbook"))
    for_start = turns.take("start")
    start = choose_start(runner, stops[0], books[0], for_start) if starts else None
    widest = swings(runner, turns.take("swings"))
    fuzzy = fuzzy_loss(runner, turns.take("fuzzy"))
    drawn = make_draws(runner, values, deadline)
    # The draws come last, and may leave time that these two lacked.
    if len(widest) < len(problem.ranges):
        widest = swings(runner, deadline.share(0.7 if fuzzy is None and is_fuzzy else 1.0))
    fuzzy = fuzzy or fuzzy_loss(runner, deadline)
    if starts:
        start = with_the_draws(start, seen, books[0], drawn)

    likely, made = runner.known[frozenset()], len(drawn.outcomes)
    study = Risk(
        problem=problem,
        status=likely.status,
        likely_loss=likely.loss,
        likely_actions=likely.actions,
        message=likely.message,
        lines_interact=lines_interact(seen),
        draws=made,
        draws_wanted=drawn.wanted,
        each_sample_once=drawn.each_sample_once,
        no_plan=sum(outcome.loss is None for outcome in drawn.outcomes) / made if made else None,
        playbook=books or None,
        loss=loss_spread(drawn),
        products=product_risks(problem, drawn),
        orders=order_risks(problem, drawn),
        start=start,
        swings=widest or None,
        fuzzy=fuzzy,
        warnings=tuple(text for text in problem.warnings if text != likely_values_note(problem.ranges)),
    )
    return replace(study, warnings=(*study.warnings, *_cautions(study, runner, drawn, deadline, starts)))


def _as_the_solver_sees_it(problem: Problem, options: SolveOptions) -> Problem:
    """The paper's searches pull no lever, and nor may the search that finishes a window for them."""
    if SOLVERS[options.solver].pulls_levers:
        return problem
    return replace(problem, allow=(), lines=tuple(replace(line, allow=None) for line in problem.lines))


def _cautions(study: Risk, runner: Runner, drawn: Draws, deadline: Deadline, starts: bool) -> Iterator[str]:
    problem = study.problem
    if problem.allow != runner.problem.allow:
        yield f"{SOLVERS[runner.options.solver].label} pulls no lever; the solver auto does"
    books_left = len(uncertain_stops(problem)) - len(study.playbook or ())
    swings_left = len(problem.ranges) - len(study.swings or ())
    missing = {
        counted(books_left, "playbook"): books_left > 0,
        "the plan to start with": starts and study.start is None and _has_a_plan(study),
        counted(swings_left, "swing"): swings_left > 0,
        "the fuzzy loss": study.fuzzy is None and any(spread.fuzzy for spread in problem.ranges),
    }
    left_out = [part for part, is_missing in missing.items() if is_missing]
    if (deadline.was_reached or runner.hurried) and left_out:
        yield f"the time limit left no time for {listed(left_out)}; raise --time-limit"
    if study.start and study.start.untried:
        tried = len(study.start.candidates)
        yield f"the time limit allowed {tried} of {tried + study.start.untried} plans to be tried as a start"
    if study.draws < study.draws_wanted:
        yield f"the time limit allowed {study.draws:,} of {counted(study.draws_wanted, 'draw')}"
    if runner.hurried:
        yield "the time limit cut some solves short, so losses may be too high and another run may differ"
    if unproven := sum(outcome.status == "unsolved" for outcome in drawn.outcomes):
        yield f"no plan was found for {counted(unproven, 'draw')}, though there is no proof that none exists"
    if problem.later_times and study.start and not study.start.can_wait:
        yield "the plan to start with is chosen, and its loss expected, without the later stops"


def _has_a_plan(study: Risk) -> bool:
    """For some repair time of the first uncertain stop."""
    return any(row.loss is not None for book in (study.playbook or ())[:1] for row in book.rows)
