"""The kernel's one door. Each further one would compile all that they share again."""

from collections.abc import Iterator
from pathlib import Path

from recovery_cli.core import tolerances
from recovery_cli.solvers.search import chance
from recovery_cli.solvers.search.compiling.loading import load_kernel
from recovery_cli.solvers.search.kernel.annealing import anneal
from recovery_cli.solvers.search.kernel.bookkeeping import mark_unsaved, recount, save_if_best
from recovery_cli.solvers.search.kernel.by_reference import by_reference
from recovery_cli.solvers.search.kernel.compiling import entry_point
from recovery_cli.solvers.search.kernel.enumerating import NO_TREE, Tree, enumerate_plans
from recovery_cli.solvers.search.kernel.rules import is_allowed, keeps_frozen_runs
from recovery_cli.solvers.search.kernel.state import NO_STATE, State

LOAD, ANNEAL, ENUMERATE = range(3)


def load() -> None:
    """Compiles `run_kernel`, or loads it from the cache."""
    notice = "compiling the search; this takes up to half a minute, and only the first time"
    load_kernel(run_kernel, (NO_STATE, NO_TREE, LOAD, 0.0, 0), _sources(), notice)


def _sources() -> Iterator[Path]:
    yield from (Path(str(each.__file__)) for each in (tolerances, chance))
    yield from Path(__file__).parent.glob("*.py")


@entry_point
def run_kernel(state: State, tree: Tree, task: int, temperature: float, work: int) -> bool:
    """LOAD takes up the plan that was written into the slots, and says whether the levers allow it."""
    state, tree = by_reference(state), by_reference(tree)
    if task == ENUMERATE:
        enumerate_plans(state, tree, work)
        return True
    # The fines may have changed, and sums that were only ever updated have drifted.
    recount(state)
    for number in range(len(state.lines) if task == LOAD else 0):
        mark_unsaved(state, number)
        head = state.lines[number].head
        if not (keeps_frozen_runs(state, number, head) and is_allowed(state, number, head)):
            return False
    save_if_best(state)
    if task == ANNEAL:
        anneal(state, temperature, work)
    return True
