"""Running tasks on this machine's cores.

The workers are plain subprocesses. Those of `multiprocessing` would run the user's script again unless it guards its
main part, and would outlive a parent that is killed.
"""

import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from ndg.errors import SolverError
from ndg.experiments.dispatch import dispatch
from ndg.experiments.measures import failed_row
from ndg.experiments.tasks import Row, Task
from ndg_solvers.jit.dispatch import announce

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_locally(tasks: Sequence[Task], workers: int) -> Generator[Row, None, None]:
    """Yield rows as they finish. Closing the generator ends every worker."""
    pool = _Pool()
    with ThreadPoolExecutor(workers, "ndg-sweep") as threads:
        try:
            for _, future in dispatch(tasks, lambda task: threads.submit(pool.run, task), 2 * workers):
                yield future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            pool.close()


class _Worker:
    def __init__(self) -> None:
        self.scratch = tempfile.mkdtemp(prefix="ndg-sweep-")
        self.ready = False
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "ndg.experiments.worker", self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C reaches only the sweep, and one signal ends a worker with its solver
        )

    def run(self, task: Task) -> Row:
        self.ready = self.ready or bool(pickle.load(self.process.stdout))
        pickle.dump(pickle.dumps(task), self.process.stdin)  # twice, so that the listener needs to import nothing
        self.process.stdin.flush()
        reply = pickle.load(self.process.stdout)
        while reply == "compiling":
            announce()
            reply = pickle.load(self.process.stdout)
        return dict(reply)

    def end(self) -> int:
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                self.process.kill()
            else:
                os.killpg(self.process.pid, signal.SIGKILL)
        code = int(self.process.wait())
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self.scratch, ignore_errors=True)
        return code


class _Pool:
    """Starts a worker whenever a thread finds none idle."""

    def __init__(self) -> None:
        self.idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self.alive: set[_Worker] = set()
        self.closed = False
        self.lock = threading.Lock()

    def run(self, task: Task) -> Row:
        with self.lock:
            if self.closed:
                return {}
            worker = _Worker() if self.idle.empty() else self.idle.get()
            self.alive.add(worker)
        try:
            row = worker.run(task)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with self.lock:
                if self.closed:
                    return {}
                self.alive.remove(worker)
            code = worker.end()
            if not worker.ready:
                raise SolverError(f"a worker did not start (exit code {code}). Check the installation.") from None
            return failed_row(task, f"the worker process ended with code {code}. It may have run out of memory.")
        self.idle.put(worker)
        return row

    def close(self) -> None:
        with self.lock:
            self.closed = True
        for worker in self.alive:
            worker.end()
