"""Kernels: functions on arrays that numba compiles."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from ndg_solvers.jit.machine_code import dispatcher_of

NONE: Any = np.int64(-1)
ZERO: Any = np.int64(0)
"""Constants for kernels to pass to kernels. A plain literal would make numba compile the callee once more."""

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and cache on disk where that is possible."""
    return cast(Function, dispatcher_of(function, {}))


def lean_kernel(function: Function) -> Function:
    """Like `kernel`, for one that neither makes nor returns an array. It then needs no reference counting."""
    return cast(Function, dispatcher_of(function, {"_nrt": False}))
