"""Compiling with numba, and caching the machine code by content. This is the one file that reaches into numba."""

import os
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from numba.core import config, serialize, types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from ndg_solvers.jit import store
from ndg_solvers.jit.fingerprint import digest, fingerprint

_NEWEST_NUMBA = (0, 68)
"""Up to this version, machine code is known to load without the compiler, whose import takes 0.3 s."""
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""The settings of numba that change its machine code."""


class MachineCode:
    """One kernel in numba.

    `dispatcher` takes the calls from Python. It never compiles, but raises `missing`. `inner` is for other kernels. It
    lacks the code that unpacks Python's objects, which for a tuple of many arrays is most of the work of compiling.
    """

    def __init__(self, function: Any, options: dict[str, Any], folder: Path, missing: type[Exception]) -> None:
        def refuse(*arguments: Any) -> None:
            raise missing

        self.dispatcher = _dispatcher(function, options, _ContentCache(folder, "outer"))
        self.dispatcher._compile_for_args = refuse
        self.inner = _dispatcher(function, options | {"no_cpython_wrapper": True}, _ContentCache(folder, "inner"))

    def is_cached(self, arguments: tuple[Any, ...]) -> bool:
        codegen = self.dispatcher.targetctx.codegen()
        return os.path.exists(self.dispatcher._cache.path(self._signature(arguments), codegen))

    def entry_point(self, arguments: tuple[Any, ...]) -> Any:
        """The machine code for these arguments, from the cache or from the compiler."""
        return self.dispatcher.compile(self._signature(arguments))

    def _signature(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(map(self.dispatcher.typeof_pyval, arguments))


def _dispatcher(function: Any, options: dict[str, Any], cache: NullCache) -> Any:
    dispatcher = cast(Any, CPUDispatcher(function, locals={}, targetoptions={"nopython": True} | options))
    dispatcher._cache = cache
    return dispatcher


class _ContentCache(NullCache):
    """Stands in for numba's own cache, which goes by a file's date and misses changes to kernels in other files."""

    def __init__(self, folder: Path, role: str) -> None:
        self._folder = folder
        self._role = role

    def path(self, signature: Any, codegen: Any) -> Path:
        versions = numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(config, name, None) for name in _SETTINGS]
        processor = codegen.magic_tuple()
        name = digest(self._role, versions, settings, processor, [*map(_describe_type, signature)])
        return self._folder / f"{name}{store.ENTRY_SUFFIX}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        content = store.read(self.path(sig, target_context.codegen()))
        if content is None:
            return None
        if numba.version_info.short > _NEWEST_NUMBA:
            target_context.refresh()
        rtsys.initialize(target_context)
        try:
            return CompileResult._rebuild(target_context, *pickle.loads(content))
        except Exception:  # whatever the cause, compiling again mends it
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # it holds addresses that are valid in this process only
            return
        with suppress(Exception):
            store.write(self.path(sig, cres.codegen), serialize.dumps(cres._reduce()))


def _describe_type(kind: Any) -> Any:
    """numba's name for a named tuple leaves out the fields' names, on whose order the machine code depends."""
    if isinstance(kind, types.NamedTuple | types.NamedUniTuple):
        owner = kind.instance_class
        return [owner.__module__, owner.__qualname__, kind.fields, *map(_describe_type, kind.types)]
    if isinstance(kind, types.Tuple | types.UniTuple):
        return [*map(_describe_type, kind.types)]
    if isinstance(kind, types.Optional):
        return ["optional", _describe_type(kind.type)]
    if isinstance(kind, types.Dispatcher):
        return fingerprint(kind.dispatcher)
    return str(kind)
