import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from recovery_cli.workers.batch import Failure, run_batch
from tests.workers.batch_work import eventually, obey, wait_for, worker_of

ROOT = Path(__file__).parents[2]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_keep_their_order_and_an_error_costs_only_its_own(jobs):
    results = list(run_batch(obey, ["slow", "raise", 3, "refuse", 5], jobs=jobs))

    assert results[::2] == ["slow", 3, 5]
    assert results[1] == Failure("ZeroDivisionError: no luck", fault=True)
    assert (results[3].message, results[3].status) == ("a.yaml: demand: too big", "invalid")


def test_a_dying_worker_costs_only_its_own_result():
    """The slow item is in hand when its neighbour dies and breaks the pool."""
    orders = ["slow", "die", 2, "unpicklable", "die", 5]

    results = list(run_batch(obey, orders, jobs=2))

    assert [None if isinstance(r, Failure) else r for r in results] == ["slow", None, 2, None, None, 5]
    assert "died" in results[1].message


@on_linux
def test_results_stream_and_closing_the_batch_stops_its_workers(tmp_path):
    gate = tmp_path / "never"
    results = run_batch(wait_for, [None, gate], jobs=2)

    assert next(results) != os.getpid()
    busy = worker_of(gate)
    results.close()

    assert not running(busy)


def test_workers_get_one_blas_thread_and_this_process_keeps_its_own(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")

    assert list(run_batch(os.getenv, ["OPENBLAS_NUM_THREADS"] * 2, jobs=2)) == ["1", "1"]
    assert os.environ["OPENBLAS_NUM_THREADS"] == "7"


def test_one_job_or_one_item_starts_no_pool():
    script = (
        "import sys; from recovery_cli.workers.batch import run_batch\n"
        "assert list(run_batch(abs, [-1, -2])) + list(run_batch(abs, [-3], jobs=4)) == [1, 2, 3]\n"
        "assert not {'multiprocessing', 'concurrent.futures'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


@on_linux
@pytest.mark.parametrize("ending", ["ctrl-c", "kill"])
def test_workers_end_quietly_with_their_parent(tmp_path, ending):
    gates = [str(tmp_path / name) for name in "ab"]
    script = (
        "from recovery_cli.workers.batch import run_batch; from tests.workers.batch_work import wait_for\n"
        f"try: list(run_batch(wait_for, {gates!r}, jobs=2))\n"
        "except KeyboardInterrupt: pass"
    )
    with subprocess.Popen(
        [sys.executable, "-c", f"import signal; signal.signal(2, signal.default_int_handler)\n{script}"],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as parent:
        workers = [worker_of(gate) for gate in gates]
        if ending == "kill":
            parent.kill()
        else:
            os.killpg(parent.pid, signal.SIGINT)

        eventually(lambda: not any(map(running, workers)))
        assert parent.stderr.read() == b""
