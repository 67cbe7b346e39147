"""Compiling with numba, and caching the machine code by content. This is the one file that reaches into numba."""

import pickle
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, serialize, types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from ndg_solvers.jit import store
from ndg_solvers.jit.fingerprint import digest, fingerprint

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_NEWEST_NUMBA = (0, 68)
"""Up to this version, machine code is known to load without the compiler, whose import takes 0.3 s."""
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""The settings of numba that change its machine code."""


def dispatcher_of(function: Any, options: dict[str, Any]) -> Any:
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
        dispatcher._cache = _ContentCache(dispatcher)
    return dispatcher


class _ContentCache(NullCache):
    """Stands in for numba's own cache, which goes by a file's date and misses changes to kernels in other files."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    @cached_property
    def _folder(self) -> Path:
        """Found on first use, since a kernel may call one that is defined after it."""
        return store.cache_folder() / f"{self._kernel.__name__}-{fingerprint(self._kernel)}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(config, name, None) for name in _SETTINGS]
        processor = codegen.magic_tuple()
        return self._folder / f"{digest(versions, settings, processor, [*map(_describe_type, signature)])}.nbc"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        content = store.read(self._path(sig, target_context.codegen()))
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
            store.write(self._path(sig, cres.codegen), serialize.dumps(cres._reduce()))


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
