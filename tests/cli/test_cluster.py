"""Against real Dask clusters that these tests start on the loopback address."""

import logging
import random
import socket
import sys
import threading
from pathlib import Path

import pytest

from recovery_cli.problem.errors import InputError
from recovery_cli.studies import cluster as cluster_module
from recovery_cli.studies.batch import Failure, run_batch
from tests.cli.experiment_runner import CASES, HASTY, run, untimed
from tests.studies.batch_work import draw_slowly, obey, wait_for

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")


def local_cluster(**options):
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
        scheduler_kwargs={"dashboard": False, "allowed_failures": 0},
        **options,
    )


@pytest.fixture(scope="module")
def address():
    with local_cluster(n_workers=1, threads_per_worker=2) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("command", [("plan", "--solver", "ga"), ("compare",), ("sensitivity",)])
def test_a_cluster_gives_the_same_results_without_seeing_the_files(address, command, tmp_path, monkeypatch):
    """The name is relative to a folder that the worker is not in."""
    monkeypatch.chdir(tmp_path)
    Path("only-here.yaml").write_bytes((CASES / "single-3x5.yaml").read_bytes())
    arguments = (*command, "only-here.yaml", *HASTY)

    code, documents = untimed(*arguments, "--scheduler", address)

    assert (code, len(documents)) == (0, 1)
    assert (code, documents) == untimed(*arguments)


def test_a_workers_threads_do_not_mix_their_random_numbers(address):
    expected = [random.Random(seed).random() for seed in range(4)]

    assert list(run_batch(draw_slowly, range(4), scheduler=address)) == expected


def test_a_dying_worker_costs_only_its_own_result(address):
    results = list(run_batch(obey, ["slow", "die", ("x", [1]), "raise"], scheduler=address))

    assert results[::2] == ["slow", ("x", [1])]
    assert "died" in results[1].message
    assert results[3] == Failure("ZeroDivisionError: no luck")


def test_a_worker_with_another_version_is_refused(address, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "0.0.0.1")

    with pytest.raises(InputError, match=r"this is 0\.0\.0\.1"):
        list(run_batch(obey, [1], scheduler=address))


def test_a_cluster_without_workers_is_refused(monkeypatch):
    monkeypatch.setattr(cluster_module, "WORKER_SECONDS", 0.2)

    with local_cluster(n_workers=0) as cluster, pytest.raises(InputError, match="has no workers"):
        list(run_batch(obey, [1], scheduler=cluster.scheduler_address))


@pytest.mark.parametrize("ending", ["workers", "scheduler"])
def test_a_cluster_that_goes_away_fails_the_rest_and_does_not_hang(ending, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "WORKER_SECONDS", 0.2)
    gate = tmp_path / "gate"
    with local_cluster(n_workers=1, threads_per_worker=1, processes=False) as cluster:
        results = run_batch(wait_for, [None, gate, *[None] * 3], scheduler=cluster.scheduler_address)
        assert isinstance(next(results), int)
        # A worker does not close while it has a call in hand.
        threading.Timer(0.5, gate.touch).start()
        if ending == "workers":
            cluster.scale(0)
        else:
            cluster.sync(cluster.scheduler.close)

        rest = list(results)

    assert len(rest) == 4
    assert "scheduler" in rest[0].message


@pytest.mark.parametrize("listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error(listening, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"

        result = run("compare", CASES / "single-1x5.yaml", "--scheduler", address)

    assert result.exit_code == 2
    assert result.stderr == f"error: --scheduler: no Dask scheduler answers at {address}\n"


def test_without_dask_the_error_names_the_extra(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)

    with pytest.raises(InputError, match=r"\[cluster\]"):
        list(run_batch(obey, [1], scheduler=address))
