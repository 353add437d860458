"""Against real Dask clusters, started on the loopback address with the commands of docs/experiments.md.

They are separate programs that are killed at the end, because a damaged cluster can take for ever to close.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest

from recovery_cli.core.errors import InputError
from recovery_cli.core.progress import listening
from recovery_cli.planning.planner import plan
from recovery_cli.reading.problem.loader import load
from recovery_cli.solvers.options import SearchSettings
from recovery_cli.workers import cluster as cluster_module
from recovery_cli.workers.batch import Failure, run_batch
from tests.cli.experiment_runner import CASES, HASTY, run, untimed
from tests.run_case_files import RUN_CASES
from tests.studies.risk.plants import gears_text, one_order_text, triangle
from tests.workers.batch_work import amid_random_draws, eventually, obey, say_and_wait, wait_for, worker_of

pytest.importorskip("distributed", reason="needs the extra `cluster`")

# Without a host, Dask listens on every interface and looks for a route to the internet.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Dask:
    def __init__(self, folder):
        self._folder, self._started = folder, []

    def start_scheduler(self):
        self.scheduler = self._start(
            "scheduler", "--port=0", "--scheduler-file=id.json", "--idle-timeout=600"
        )
        eventually(self._read_address)

    def start_worker(self, *options):
        self.worker = self._start("worker", self.address, "--death-timeout=120", *options)

    def close(self):
        for process in reversed(self._started):
            process.kill()
            process.wait()

    def _start(self, *arguments):
        environment = os.environ | {
            "PYTHONPATH": str(Path(__file__).parents[2]),
            "PYTHONWARNINGS": "ignore",  # About the semaphores that a killed worker leaves to be tidied.
            "DASK_TEMPORARY_DIRECTORY": str(self._folder),
            "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0",  # Each retry would restart the worker.
        }
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        self._started.append(subprocess.Popen(command, cwd=self._folder, env=environment))
        return self._started[-1]

    def _read_address(self):
        assert self.scheduler.poll() is None
        with suppress(OSError, ValueError):
            self.address = json.loads((self._folder / "id.json").read_text())["address"]
            return True
        return False


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with closing(Dask(tmp_path_factory.mktemp("cluster"))) as dask:
        dask.start_scheduler()
        dask.start_worker("--nthreads=2")
        yield dask.address


@pytest.fixture
def dask(tmp_path):
    """A scheduler with no workers yet, for a test to damage."""
    with closing(Dask(tmp_path)) as dask:
        dask.start_scheduler()
        yield dask


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """Long, for a busy machine. A test shortens it only when no answer can come any more."""

    def allow(seconds, names=("CONNECT_SECONDS", "ANSWER_SECONDS", "WORKER_SECONDS")):
        for name in names:
            monkeypatch.setattr(cluster_module, name, seconds)

    allow(60)
    return allow


@pytest.mark.parametrize("command", [("plan", "--solver", "ga"), ("compare",), ("sensitivity",)])
def test_a_cluster_gives_the_same_results_without_seeing_the_files(address, command, tmp_path, monkeypatch):
    """The name is relative to a folder that the worker is not in."""
    monkeypatch.chdir(tmp_path)
    Path("only-here.yaml").write_bytes((CASES / "single-1x5.yaml").read_bytes())
    arguments = (*command, "only-here.yaml", *HASTY)

    code, documents = untimed(*arguments, "--scheduler", address)

    assert (code, len(documents)) == (0, 1)
    assert (code, documents) == untimed(*arguments)


def test_a_cluster_plans_an_order_book_as_this_process_does(address):
    arguments = ("plan", RUN_CASES / "tiny-orders.yaml")

    code, documents = untimed(*arguments, "--scheduler", address)

    assert (code, documents[0]["solver"]["name"]) == (0, "search")
    assert (code, documents) == untimed(*arguments)


@pytest.mark.parametrize(
    "text", [gears_text(triangle(2, 10, 33)), one_order_text({"samples": [10, 12, 30]})], ids=["lots", "runs"]
)
def test_a_cluster_weighs_a_risk_as_this_process_does(address, text, tmp_path):
    (file := tmp_path / "plant.yaml").write_text(text)
    arguments = ("risk", file, "--draws", 5)

    code, documents = untimed(*arguments, "--scheduler", address)

    assert (code, documents[0]["warnings"]) == (0, [])
    assert (code, documents) == untimed(*arguments)


def test_other_draws_on_a_worker_leave_a_seeded_search_alone(address):
    settings = SearchSettings(population=20, generations=10, iterations_per_variable=0)
    search = partial(plan, load(CASES / "single-3x5.yaml"), solver="ga", settings=settings, explain=False)
    searches = [partial(search, seed=seed) for seed in range(4)]

    results = run_batch(amid_random_draws, searches, scheduler=address)

    assert [each.solver.convergence for each in results] == [each().solver.convergence for each in searches]


def test_a_dying_worker_costs_only_its_own_result(address):
    results = list(run_batch(obey, ["slow", "die", ("x", [1]), "raise"], scheduler=address))

    assert results[::2] == ["slow", ("x", [1])]
    assert "died" in results[1].message
    assert results[3] == Failure("ZeroDivisionError: no luck", fault=True)


def test_a_workers_notice_is_heard_while_its_work_goes_on(address, tmp_path):
    gate, listener = tmp_path / "heard", Mock()
    listener.announce.side_effect = lambda _: gate.touch()

    with listening(listener):
        assert list(run_batch(say_and_wait, [gate], scheduler=address)) == [worker_of(gate)]

    listener.announce.assert_called_once_with("one moment")


def test_a_worker_with_another_version_is_refused(address, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "0.0.0.1")

    with pytest.raises(InputError, match=r"this is 0\.0\.0\.1"):
        list(run_batch(obey, [1], scheduler=address))


def test_a_cluster_without_workers_is_refused(dask, patience):
    patience(0.2, ["WORKER_SECONDS"])

    with pytest.raises(InputError, match="has no workers"):
        list(run_batch(obey, [1], scheduler=dask.address))


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("part", "ending"), [("worker", "SIGKILL"), ("scheduler", "SIGKILL"), ("scheduler", "SIGSTOP")]
)
def test_a_cluster_that_goes_away_keeps_what_was_done_and_fails_the_rest(
    dask, part, ending, patience, tmp_path
):
    dask.start_worker("--nthreads=1", "--no-nanny")
    gate = tmp_path / "never"
    results = run_batch(wait_for, [None, gate, gate], scheduler=dask.address)
    assert next(results) == worker_of(gate)

    getattr(dask, part).send_signal(getattr(signal, ending))
    patience(0.2)

    assert list(results) == [Failure("the cluster has no workers left, or its scheduler has stopped")] * 2


@pytest.mark.parametrize("listens", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error(listens, patience):
    patience(0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"

        result = run("compare", CASES / "single-1x5.yaml", "--scheduler", address)

    assert result.exit_code == 2
    assert result.stderr == f"error: --scheduler: no Dask scheduler answers at {address}\n"


@pytest.mark.parametrize(
    "address", ["", "127.0.0.1", "tcp://127.0.0.1:port", "127.0.0.1:70000", "pigeon://127.0.0.1:1"]
)
def test_a_malformed_address_is_refused_with_an_example(address):
    with pytest.raises(InputError, match="an address such as tcp://"):
        list(run_batch(obey, [1], scheduler=address))


def test_without_dask_the_error_names_the_extra(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)

    with pytest.raises(InputError, match=r"\[cluster\]"):
        list(run_batch(obey, [1], scheduler=address))
