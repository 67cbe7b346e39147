"""How long a kernel may run as plain Python before it is compiled.

Within a process, that is about as long as compiling would take. This rule for renting skis never costs more than twice
the better choice. A kernel that earlier processes have used is compiled anyway, but only a few in each process, so
that repeated use ends in machine code without one long wait.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ndg_solvers.jit import store

SECONDS_PER_KERNEL = 0.5
SECONDS_PER_BYTE = 6e-4
"""Together about the time to compile a kernel, by the bytecode that it and its callees have."""
SECONDS_PER_PROCESS = 8.0
"""Work that has spent this much on plain Python is not small, and compiles every kernel that it meets."""
FREE_USES = 2
"""A kernel is due for compiling once this many processes have run it as plain Python."""
DUE_SECONDS = 3.0
"""A process takes on kernels that are due until they add up to this much compiling."""


@dataclass
class _Totals:
    plain_seconds: float = 0.0
    due_seconds: float = 0.0


_process = _Totals()


class Patience:
    """Times are the thread's CPU time, so that a busy machine changes no choice."""

    def __init__(self, folder: Path, bytecode_size: int) -> None:
        self._left = SECONDS_PER_KERNEL + SECONDS_PER_BYTE * bytecode_size
        uses = folder / "plain-uses"
        if store.count(uses) < FREE_USES:
            store.count_one(uses)
        elif _process.due_seconds < DUE_SECONDS:
            _process.due_seconds += self._left
            self._left = 0.0

    @contextmanager
    def spending(self) -> Iterator[float]:
        """Yield the seconds that are left, and charge the time taken."""
        began = time.thread_time()
        try:
            yield min(self._left, SECONDS_PER_PROCESS - _process.plain_seconds)
        finally:
            seconds = time.thread_time() - began
            self._left -= seconds
            _process.plain_seconds += seconds
