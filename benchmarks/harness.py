"""Running one measurement in a process of its own, and printing tables."""

import csv
import math
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from multiprocessing import get_context
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import psutil

INSTANCES = Path(__file__).parent.parent / "instances"
Task = Callable[..., Callable[[], Any]]
"""Reads its input and warms up, then returns the work to be timed."""


class Measured(NamedTuple):
    value: Any  # None if the work was killed
    seconds: float
    megabytes: float


def peak_megabytes() -> float:
    status = Path("/proc/self/status")  # on Linux, ru_maxrss starts at the parent's size
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _serve(pipe: Connection, task: Task, arguments: Sequence[Any], cores: int) -> None:
    if hasattr(os, "sched_setaffinity"):  # everyone gets the same cores, whatever threads it starts
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])
    os.environ.setdefault("NDG_KERNELS", "compiled")  # never plain Python, even with an empty cache
    work = task(*arguments)
    pipe.send(None)
    began = time.perf_counter()
    value = work()
    pipe.send(Measured(value, time.perf_counter() - began, peak_megabytes()))


def measure(task: Task, *arguments: Any, kill_after: float = 600, cores: int = 1) -> Measured:
    """Time the work. The memory is the process's peak, or that of it and its solvers together if that is more."""
    ours, theirs = get_context("spawn").Pipe()
    process = get_context("spawn").Process(target=_serve, args=(theirs, task, arguments, cores))
    process.start()
    theirs.close()
    ours.recv()
    root, began, together = psutil.Process(process.pid), time.perf_counter(), 0.0
    try:
        while not ours.poll(0.1):
            together = max(together, _family_megabytes(root))
            if time.perf_counter() - began > kill_after:
                return Measured(None, kill_after, together)
        result: Measured = ours.recv()
        return result._replace(megabytes=max(result.megabytes, together))
    finally:
        try:
            for member in (*root.children(recursive=True), root):
                member.kill()
        except psutil.NoSuchProcess:
            process.kill()
        process.join()


def _family_megabytes(root: psutil.Process) -> float:
    try:
        return sum(member.memory_info().rss for member in (root, *root.children(recursive=True))) / 1e6
    except psutil.NoSuchProcess:
        return 0.0


def warm_up(solver: str = "highs") -> None:
    """Load every kernel and the solver, so that start-up is measured in one place only."""
    import ndg

    for name in ("backbone", "no-equilibrium"):
        ndg.analyze(ndg.read(INSTANCES / f"{name}.json"), worst=True, solver=solver)


def answers(path: Path) -> list[dict[str, Any]]:
    """A table of right answers, with each row's file as a path."""
    with path.open() as table:
        return [row | {"file": path.with_name(row["file"])} for row in csv.DictReader(table)]


def agree(holds: bool, what: object) -> None:
    if not holds:
        sys.exit(f"The answers disagree: {what}")


def same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-6)


def geometric_mean(values: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def header(*names: str) -> None:
    row(names)
    row(["---"] * len(names))


def row(cells: Iterable[Any]) -> None:
    print(
        "|",
        " | ".join(
            f"{cell:,.0f}"
            if isinstance(cell, float) and cell >= 100
            else f"{cell:.3g}"
            if isinstance(cell, float)
            else str(cell)
            for cell in cells
        ),
        "|",
        flush=True,
    )
