"""Running a solver's program so that it never outlives the deadline."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from ndg_solvers.budget import GRACE, Budget
from ndg_solvers.milp import SolverFailure

_WATCHER = ["/bin/sh", "-c", "read -r _; kill -KILL 0"]
"""Kills its process group when our end of its standard input closes, which happens even on kill -9."""


def run_program(
    command: Sequence[str], folder: Path, budget: Budget, variables: Mapping[str, str] | None = None
) -> int | None:
    """Run `command` in `folder`, with its output in the file ``log``. Returns its exit code, or None if cut short."""
    budget.check()
    environment = os.environ | dict.fromkeys(("TMPDIR", "TMP"), str(folder))
    environment |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    environment |= variables or {}
    with ExitStack() as cleanup:
        log = cleanup.enter_context((folder / "log").open("wb"))
        group = None
        try:
            if sys.platform != "win32":
                watcher = cleanup.enter_context(subprocess.Popen(_WATCHER, stdin=subprocess.PIPE, process_group=0))
                group = watcher.pid
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                process_group=group,
            )
        except OSError as error:
            raise SolverFailure(f"cannot start the solver ({error.strerror}). Try --solver highs.") from None
        waiter = threading.Thread(target=process.wait)
        waiter.start()
        cleanup.callback(waiter.join)
        cleanup.callback(process.kill)
        last_moment = time.monotonic() + budget.remaining + GRACE
        while waiter.is_alive() and not budget.interrupt.is_set() and time.monotonic() < last_moment:
            waiter.join(0.02)
        return process.returncode
