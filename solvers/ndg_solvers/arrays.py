"""Array types, and runs of values that lie one after the other in one array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def offsets_of(sizes: Any) -> Ints:
    """Where each of several consecutive runs starts, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int64)


def select_runs(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """The offsets and the indices that put the runs ``start : start + size`` one after the other."""
    offsets = offsets_of(sizes)
    return offsets, np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], sizes)


def sum_by(index: Ints, values: Floats, size: int) -> Floats:
    """The total of `values` for each index below `size`."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)
