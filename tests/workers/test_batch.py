import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from recovery_cli.core.progress import listening
from recovery_cli.workers import pool
from recovery_cli.workers.batch import Failure, run_batch
from tests.workers.batch_work import die_while_sending, eventually, obey, say, wait_for, worker_of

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
    """The slow item is in hand when its neighbour dies."""
    orders = ["slow", "die", 2, "unpicklable", "die", 5]

    results = list(run_batch(obey, orders, jobs=2))

    assert [None if isinstance(r, Failure) else r for r in results] == ["slow", None, 2, None, None, 5]
    assert "died" in results[1].message


@on_linux
def test_a_worker_that_is_killed_while_it_sends_does_not_hang_the_batch(tmp_path):
    once = tmp_path / "killed once"

    first, lost, *others = run_batch(die_while_sending, [0, "always", once, 3], jobs=2)

    assert [first, *others] == [0, once, 3]
    assert "died" in lost.message
    assert once.exists()


@pytest.mark.parametrize("allowed", [0, 1])
def test_a_machine_that_starts_too_few_processes_does_not_hang_the_batch(allowed, monkeypatch):
    refusal = OSError(errno.EAGAIN, "no more processes")
    monkeypatch.setattr(
        pool, "Worker", Mock(side_effect=[pool.Worker() for _ in range(allowed)] + [refusal] * 9)
    )

    results = list(run_batch(abs, [-1, -2, -3], jobs=3))

    assert results == (
        [1, 2, 3] if allowed else [Failure("no worker process can be started: no more processes")] * 3
    )


def test_a_worker_announces_through_its_parent_and_keeps_its_progress_to_itself():
    with listening(listener := Mock()):
        assert list(run_batch(say, "ab", jobs=2)) == ["a", "b"]

    assert sorted(call.args for call in listener.announce.call_args_list) == [("a",), ("b",)]
    listener.report.assert_not_called()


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


@on_linux
def test_the_first_spawned_worker_is_deaf_to_ctrl_c_while_it_still_imports():
    """A second thread rules out forking, as the progress line does."""
    script = (
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
        "import multiprocessing, os; from recovery_cli.workers.worker import Worker\n"
        "worker = Worker(); os.kill(multiprocessing.active_children()[0].pid, 2)\n"
        "worker.pipe.send(os.getppid); assert worker.pipe.recv() == os.getpid(); worker.stop()"
    )
    heeding = f"import signal; signal.signal(2, signal.default_int_handler)\n{script}"
    subprocess.run([sys.executable, "-c", heeding], cwd=ROOT, check=True, timeout=120)


SECOND_THREAD = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
"""It rules out forking, so that workers start as on macOS and Windows."""


def output_of(script, folder, *launch):
    (folder / "study.py").write_text(SECOND_THREAD + script)
    done = subprocess.run([sys.executable, *launch], cwd=folder, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


@pytest.mark.parametrize("launch", [["study.py"], ["-m", "study"]])
def test_a_script_with_no_main_guard_runs_once(tmp_path, launch):
    script = f"""
import sys
from recovery_cli import load, risk
print("begun", flush=True)
problem = load({str(ROOT / "configs" / "unknown-repair.yaml")!r}, ["allow=none"])
spread, alone = (risk(problem, draws=4, jobs=jobs) for jobs in (2, 1))
print(spread.status == alone.status, sys.modules["__main__"].problem is problem)
"""
    assert output_of(script, tmp_path, *launch) == ["begun", "True True"]


def test_what_only_the_script_defines_fails_in_words(tmp_path):
    script = """
from recovery_cli.workers.batch import run_batch
class Mine: ...
for each in run_batch(str, [Mine(), 2], jobs=2):
    print(getattr(each, "message", each))
"""
    failure, result = output_of(script, tmp_path, "study.py")
    assert ("Mine" in failure, failure.endswith("use jobs=1"), result) == (True, True, "2")
