"""A saved plan scores the same when it is read back, on random plants of every kind."""

from functools import partial
from itertools import islice

import pytest

from recovery_cli import evaluate, plan
from recovery_cli.output.formats.exports import export
from tests.plants import random_plant, random_published_plant

KINDS = {
    "single lines": partial(random_plant, cycles=3),
    "shared lines": partial(random_plant, line_sizes=(2, 1), cycles=2),
    "later stops": partial(random_plant, line_sizes=(1, 1), cycles=3, later=2),
    "later stops on a shared line": partial(random_plant, line_sizes=(2,), cycles=2, later=1, limits=False),
    "published": partial(random_published_plant, cycles=3),
}
SCALES = {
    "ordinary": {},
    "tiny": {"lot": 1e-3, "money": 1e9},
    "huge": {"lot": 1e9, "money": 1e-3},
    "whole": {"whole": True},
    "whole and small": {"whole": True, "lot": 20},
}
PLANTS_OF_EACH = 2


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_plan_scores_the_same(kind, scale, tmp_path):
    first_seed = 100 * list(SCALES).index(scale)
    plants = (KINDS[kind](seed, **SCALES[scale]) for seed in range(first_seed, first_seed + 30))
    results = (plan(plant, explain=False) for plant in plants)
    planned = list(islice((result for result in results if result.evaluation), PLANTS_OF_EACH))

    assert len(planned) == PLANTS_OF_EACH
    for result in planned:
        for suffix in (".json", ".csv", ".xlsx"):
            path = tmp_path / f"plan{suffix}"
            path.write_bytes(export(result, suffix))
            again = evaluate(result.problem, path)

            # A workbook keeps 15 digits.
            close = partial(pytest.approx, rel=1e-12, abs=1e-12 * result.evaluation.ideal_revenue)
            assert again.profit == close(result.profit)
            assert again.total_loss == (close(result.total_loss) if result.problem.later_stops else None)
            assert again.plan.lots == pytest.approx(result.plan.lots, rel=1e-12)
            assert again.evaluation.broken == ()
            assert not [warning for warning in again.warnings if path.name in warning]
