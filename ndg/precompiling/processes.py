"""`precompile`, which runs the samples in fresh processes, whatever this one has loaded."""

import logging
import os
import pkgutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

import ndg_solvers
from ndg.errors import InputError, SolverError
from ndg.job import require_count
from ndg_solvers.budget import available_cores
from ndg_solvers.jit import is_disabled
from ndg_solvers.jit.dispatch import Kernel
from ndg_solvers.jit.store import cache_folder, has_entries

KINDS = ("affine", "curved")
"""Kernels that read costs are compiled once for each. The two are made side by side, each in a process."""
SEARCH_SECONDS = (0.5, 3.0)
"""The time limit of each sample. The longer one is for a slow machine, on which the shorter leaves kernels out."""


def precompile(*, threads: int | None = None) -> Path:
    """Compile all of ndg's kernels now, so that no later run waits for the compiler. Returns the cache's folder.

    The machine code fits this kind of processor and these versions of Python, numba and numpy. Set the environment
    variable ``NUMBA_CACHE_DIR`` to choose the folder.

    Parameters
    ----------
    threads
        The cores to use; by default all.
    """
    threads = available_cores() if threads is None else require_count("threads", threads, 1)
    if is_disabled():
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing can be compiled. Unset it.")
    folder = cache_folder().absolute()
    _require_writable(folder)
    for seconds in SEARCH_SECONDS:
        for first in range(0, len(KINDS), threads):
            _run_samples(KINDS[first : first + threads], seconds)
        missing = [name for name, kernel in all_kernels().items() if not has_entries(kernel.folder)]
        if not missing:
            return folder
    logging.getLogger("ndg").warning(f"These kernels are left to their first use: {', '.join(missing)}.")
    return folder


def all_kernels() -> dict[str, Kernel]:
    modules = [import_module(found.name) for found in pkgutil.walk_packages(ndg_solvers.__path__, "ndg_solvers.")]
    kernels = [value for module in modules for value in vars(module).values() if isinstance(value, Kernel)]
    return {f"{kernel.py_func.__module__}.{kernel.py_func.__name__}": kernel for kernel in kernels}


def _run_samples(kinds: tuple[str, ...], seconds: float) -> None:
    with ExitStack() as cleanup:
        processes = []
        for kind in kinds:
            processes.append(cleanup.enter_context(_start(kind, seconds)))
            cleanup.callback(processes[-1].kill)
        for process in processes:
            _finish(process)


def _require_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"ndg")
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write the kernel cache ({error.strerror}). Set NUMBA_CACHE_DIR to another folder."
        ) from None


def _start(kind: str, seconds: float) -> "subprocess.Popen[bytes]":
    variables = {"NDG_KERNELS": "compiled", "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "ndg.precompiling.samples", kind, str(seconds)],
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )


def _finish(process: "subprocess.Popen[bytes]") -> None:
    last_line = process.communicate()[1].decode(errors="replace").strip().rpartition("\n")[2]
    if process.returncode:
        raise SolverError(f"compiling failed ({last_line or process.returncode}). Check the installation of numba.")
