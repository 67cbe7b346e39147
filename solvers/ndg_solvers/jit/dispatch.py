"""Choosing, call by call, between machine code and plain Python. numba is imported only once machine code is wanted."""

import functools
import logging
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ndg_solvers import clock
from ndg_solvers.jit import plain, store
from ndg_solvers.jit.fingerprint import fingerprint
from ndg_solvers.jit.patience import Patience

if TYPE_CHECKING:
    from ndg_solvers.jit.machine_code import MachineCode

POLL = 0.02
"""Seconds between two looks for Ctrl-C while the compiler works."""
NOTICE = (
    "ndg is compiling some of its code, which it does once. This counts toward no time limit. "
    "To do all of it ahead, run: ndg precompile"
)
LOGGER = logging.getLogger("ndg.compiling")

_creating = threading.Lock()


class NotLoaded(Exception):
    """The machine code for these arguments is not in memory."""


class Kernel:
    """`py_func` and `targetoptions` are named as in numba's own dispatcher, for which this one passes."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self.targetoptions = options
        self.may_run_plain = True
        self._machine_code: MachineCode | None = None
        self._loaded: Callable[..., Any] = _nothing_loaded

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self._loaded(*arguments, **keywords)
        except NotLoaded:
            pass
        return self._first_call(plain.by_position(self.py_func, arguments, keywords))

    def __reduce__(self) -> str:
        return str(self.py_func.__qualname__)

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this kernel from within another."""
        return self.machine_code.inner._numba_type_

    @property
    def machine_code(self) -> "MachineCode":
        from ndg_solvers.jit.machine_code import MachineCode

        with _creating:
            if self._machine_code is None:
                self._machine_code = MachineCode(self.py_func, self.targetoptions, self.folder, NotLoaded)
                self._loaded = self._machine_code.dispatcher
        return self._machine_code

    @property
    def folder(self) -> Path:
        return store.cache_folder() / self._name_in_cache

    @functools.cached_property
    def _name_in_cache(self) -> str:
        """It is found on first use, since a kernel may call one that is defined after it."""
        return f"{self.py_func.__name__}-{fingerprint(self)}"

    @functools.cached_property
    def _patience(self) -> Patience:
        return Patience(self.folder, plain.bytecode_size(self))

    def _first_call(self, arguments: tuple[Any, ...]) -> Any:
        if plain.is_running():  # another kernel has called this one through its module
            return plain.twin(self)(*arguments)
        cached = self._is_cached(arguments)
        if not cached and self.may_run_plain and not _compiling_is_asked_for():
            try:
                return self._run_plain(arguments)
            except plain.GivenUp:
                pass
        entry = self._wait_for_machine_code(arguments, cached)
        return plain.run_in_a_hurry(self, arguments) if entry is None else entry(*arguments)

    def _is_cached(self, arguments: tuple[Any, ...]) -> bool:
        if not store.has_entries(self.folder):
            return False
        with clock.paused("loading"):
            return self.machine_code.is_cached(arguments)

    def _run_plain(self, arguments: tuple[Any, ...]) -> Any:
        with clock.paused("running uncompiled"), plain.one_at_a_time, self._patience.spending() as seconds:
            return plain.run(self, arguments, seconds)

    def _wait_for_machine_code(self, arguments: tuple[Any, ...], cached: bool) -> Callable[..., Any] | None:
        """Load or compile it. That is done in a thread, so that Ctrl-C need not wait: then this returns None."""
        if clock.hurry.is_set() and not cached:
            return None
        if not cached and not _compiling_is_asked_for():
            announce()
        entries: list[Callable[..., Any]] = []
        errors: list[BaseException] = []

        def prepare() -> None:
            try:
                entries.append(self.machine_code.entry_point(arguments))
            except BaseException as error:
                errors.append(error)

        with clock.paused("loading" if cached else "compiling (once)"):
            thread = threading.Thread(target=prepare, name="ndg-work")
            thread.start()
            thread.join(plain.HURRIED_SECONDS if cached else POLL)
            while thread.is_alive() and not clock.hurry.is_set():
                thread.join(POLL)
        if errors:
            raise errors[0]
        return entries[0] if entries else None


def _compiling_is_asked_for() -> bool:
    return os.environ.get("NDG_KERNELS") == "compiled"


def _nothing_loaded(*arguments: Any, **keywords: Any) -> Any:
    raise NotLoaded


@functools.cache
def announce() -> None:
    """Tell the user about compiling, once per process."""
    LOGGER.warning(NOTICE)
