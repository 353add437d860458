"""The peers must solve the same problem as we do, or the benchmark's ratios mean nothing."""

import pytest

from recovery_cli import plan
from recovery_cli.sizing.formulate import formulate
from tests.plants import random_plant

peers = pytest.importorskip("benchmark.peers", reason="needs the extra `benchmark`")


@pytest.mark.parametrize("limits", [False, True])
@pytest.mark.parametrize(
    ("peer", "line_sizes"), [("scip", (1, 1, 1)), ("scip", (3, 2)), ("slsqp", (1, 1, 1))]
)
def test_the_direct_form_has_our_optimum(peer, line_sizes, limits):
    problem = random_plant(0, line_sizes, limits=limits)
    model = formulate(problem)

    lots = model.repair(getattr(peers, peer)(model, 0, 300))

    assert float(model.loss(lots)) == pytest.approx(plan(problem, explain=False).loss, rel=2e-4)
