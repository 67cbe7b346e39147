"""Sweeps in parallel, killed and interrupted."""

import os
import signal
import subprocess
import sys
import time
import tomllib

import pandas as pd
import psutil
import pytest

import ndg
from ndg_solvers.jit import is_disabled
from ndg_solvers.jit.dispatch import NOTICE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

KILLED_AFTER_FIVE = """
import os, signal, ndg
print("started", flush=True)
def progress(done, total):
    if done == 5:
        os.kill(os.getpid(), signal.SIGKILL)
ndg.experiment("spec.toml", "out", workers=2, progress=progress)
"""
HARD = """
family = "grid"
nodes = 144
players = 40
costs = "length"
phi = 20
perturb = "b"
measures = "optimum"
solver = "cbc"
time_limit = 600
"""


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def solvers_below(pid):
    try:
        return [child for child in psutil.Process(pid).children(recursive=True) if "model.mps" in child.cmdline()]
    except psutil.NoSuchProcess:
        return []


def test_parallel_equals_serial(spec, tmp_path, assert_same_as_serial):
    table = ndg.experiment(spec, tmp_path / "out", workers=2)
    assert_same_as_serial(tmp_path / "out")
    assert table["moves"].tolist() == pd.read_csv(tmp_path / "out" / "results.csv")["moves"].tolist()


def test_a_killed_script_without_a_main_guard_resumes(spec, tmp_path, assert_same_as_serial):
    (tmp_path / "script.py").write_text(KILLED_AFTER_FIVE)
    script = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (script.returncode, script.stdout, script.stderr) == (-signal.SIGKILL, "started\n", "")
    journal = tmp_path / "out" / "runs.jsonl"
    stored = journal.read_text()
    assert stored.count("\n") == 5
    journal.write_text(stored + stored[:90])  # as if the kill had come in the middle of a write
    assert "19 runs to go" in ndg.report(tmp_path / "out", tmp_path / "so-far.md")[0].read_text()
    ndg.experiment(spec, tmp_path / "out", workers=1)
    assert journal.read_text().startswith(stored)
    assert_same_as_serial(tmp_path / "out")


@pytest.mark.parametrize(("sent", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_no_process_or_file_is_left_and_no_half_run_is_stored(tmp_path, sent, code):
    (tmp_path / "spec.toml").write_text(HARD)
    (tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [sys.executable, "-m", "ndg", "experiment", "spec.toml", "-o", "out"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as sweep:
        try:
            eventually(lambda: solvers_below(sweep.pid))
            family = psutil.Process(sweep.pid).children(recursive=True)
            sweep.send_signal(getattr(signal, sent))
            eventually(lambda: not any(map(alive, family)))
            assert sweep.wait() == code and "Traceback" not in sweep.stderr.read()
        finally:
            sweep.kill()
    assert (tmp_path / "out" / "runs.jsonl").read_text() == ""
    assert not list((tmp_path / "scratch").iterdir())


def test_a_worker_that_dies_costs_one_run(tmp_path):
    def kill_the_worker(done, total):
        for child in psutil.Process().children() if done == 1 else ():
            if "ndg.experiments.worker" in child.cmdline():
                child.kill()

    parts = [{"family": "two-links"}, tomllib.loads(HARD), {"family": "harmonic"}]
    table = ndg.experiment({"part": parts, "measures": "dynamics"}, tmp_path, workers=1, progress=kill_the_worker)
    assert table["status"].tolist() == ["ok", "failed", "ok"] and "code -9" in table["error"][1]


WATCH_NUMPY = """
import os, runpy, sys, threading

def watch(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print(threading.active_count(), os.path.samestat(os.fstat(0), os.stat(os.devnull)), file=sys.stderr)

sys.addaudithook(watch)
runpy.run_module("ndg.experiments.worker", run_name="__main__")
"""


def test_no_thread_waits_on_stdin_while_a_worker_loads_numpy(tmp_path):
    """On Windows, that would hang."""
    worker = subprocess.run([sys.executable, "-c", WATCH_NUMPY, tmp_path], input=b"", capture_output=True)
    assert worker.stderr.splitlines()[0] == b"1 True"


@pytest.mark.skipif(is_disabled(), reason="needs the compiler")
def test_the_sweep_says_once_that_its_workers_compile(tmp_path):
    (tmp_path / "spec.toml").write_text('family = "grid"\nnodes = 40_000\nplayers = [99, 100]\nmeasures = "dynamics"')
    command = [sys.executable, "-m", "ndg", "experiment", "spec.toml", "-o", "out", "--workers", "2"]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "empty"), "NDG_KERNELS": ""}
    with subprocess.Popen(command, cwd=tmp_path, env=variables, stderr=subprocess.PIPE, text=True) as sweep:
        first = sweep.stderr.readline()
        sweep.terminate()
        assert (first, sweep.stderr.read()) == (f"{NOTICE}\n", "")
