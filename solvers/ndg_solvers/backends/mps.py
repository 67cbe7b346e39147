"""A problem in free MPS format, written straight from its arrays.

A search writes nearly the same problem thousands of times, so each line is formatted once, and a file is a selection
of lines. Column j is named ``xj`` and row i ``ri``, whatever else the file holds.
"""

import numpy as np
from numpy.typing import NDArray

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.milp import Rows

INFINITY = 1e30
"""Solvers read a bound of this size as none."""

Lines = NDArray[np.bytes_]
"""Texts of one width, padded with zero bytes, which `_text` removes."""


class MpsWriter:
    """The objective and the rows of a problem. Bounds and integrality are given with each `write`."""

    def __init__(self, cost: Floats) -> None:
        self._column_names = _names("x", 0, len(cost))
        self._objective = _join(b" ", self._column_names, b" obj ", _numbers(cost), b"\n")  # (columns,)
        self._kinds = self._sides = self._ranges = np.zeros(0, "S1")  # (rows,) a line for each of three sections
        self._entries = np.zeros(0, "S1")  # (entries,)
        self.row = np.zeros(0, np.int64)  # (entries,) in the order of their columns, as MPS wants them
        self.column = np.zeros(0, np.int64)  # (entries,)
        self.value = np.zeros(0)  # (entries,)
        self.row_lower = np.zeros(0)  # (rows,)
        self.row_upper = np.zeros(0)  # (rows,)

    def add_rows(self, rows: Rows) -> None:
        first = len(self.row_lower)
        names = _names("r", first, len(rows.lower))
        self._add_sides(names, rows.lower, rows.upper)
        row = np.repeat(np.arange(len(names)), np.diff(rows.start))
        entries = _join(b" ", self._column_names[rows.column], b" ", names[row], b" ", _numbers(rows.value), b"\n")
        column = np.concatenate((self.column, rows.column))
        order = np.argsort(column, kind="stable")
        self.column = column[order]
        self.row = np.concatenate((self.row, first + row))[order]
        self.value = np.concatenate((self.value, rows.value))[order]
        self._entries = np.concatenate((self._entries, entries))[order]

    def _add_sides(self, names: Lines, lower: Floats, upper: Floats) -> None:
        has_lower = np.isfinite(lower)
        has_upper = np.isfinite(upper)
        kind = np.where(lower == upper, b" E ", np.where(has_upper, b" L ", b" G "))
        side = np.where(has_upper, upper, lower)
        ranged = has_lower & has_upper & (lower != upper)
        sides = _join(b" b ", names, b" ", _numbers(side), b"\n")
        ranges = _join(b" b ", names, b" ", _numbers(np.where(ranged, upper - lower, 0.0)), b"\n")
        self._kinds = np.concatenate((self._kinds, _join(kind, names, b"\n")))
        self._sides = np.concatenate((self._sides, np.where(side != 0, sides, b"")))
        self._ranges = np.concatenate((self._ranges, np.where(ranged, ranges, b"")))
        self.row_lower = np.concatenate((self.row_lower, lower))
        self.row_upper = np.concatenate((self.row_upper, upper))

    def write(self, rows: Mask, columns: Mask, lower: Floats, upper: Floats, integer: Mask) -> bytes:
        """The file with the chosen `rows` and `columns`. No chosen row may be free."""
        chosen = np.flatnonzero(columns)
        return b"".join(
            [
                b"NAME ndg FREE\nROWS\n N obj\n",
                _text(self._kinds[rows]),
                b"COLUMNS\n",
                self._columns_section(rows, columns),
                b"RHS\n",
                _text(self._sides[rows]),
                b"RANGES\n",
                _text(self._ranges[rows]),
                b"BOUNDS\n",
                _bounds_section(self._column_names[chosen], lower[chosen], upper[chosen], integer[chosen]),
                b"ENDATA\n",
            ]
        )

    def _columns_section(self, rows: Mask, columns: Mask) -> bytes:
        """Each column starts with its cost, so that it is in the file even if no row has it."""
        entries = np.flatnonzero(rows[self.row] & columns[self.column])
        chosen = np.flatnonzero(columns)
        lines = self._entries[entries].astype(np.result_type(self._entries, self._objective))
        starts = np.searchsorted(self.column[entries], chosen)
        return _text(np.insert(lines, starts, self._objective[chosen]))


def _bounds_section(names: Lines, lower: Floats, upper: Floats, integer: Mask) -> bytes:
    """Without a line, a column runs from 0 to infinity. ``UI`` also makes it an integer."""

    def lines(kind: bytes, chosen: Mask, bound: Floats) -> bytes:
        return _text(_join(kind, names[chosen], b" ", _numbers(bound[chosen]), b"\n"))

    return (
        _text(_join(b" MI b ", names[np.isinf(lower)], b"\n"))
        + lines(b" LO b ", np.isfinite(lower) & (lower != 0), lower)
        + lines(b" UP b ", ~integer & np.isfinite(upper), upper)
        + lines(b" UI b ", integer, np.minimum(upper, INFINITY))
    )


def _names(letter: str, first: int, count: int) -> Lines:
    return np.array([f"{letter}{index}" for index in range(first, first + count)], np.bytes_)


def _numbers(values: Floats) -> Lines:
    """With every digit. Most values repeat, so each is formatted once."""
    distinct, index = np.unique(values, return_inverse=True)
    return np.array([repr(value).removesuffix(".0") for value in distinct.tolist()], np.bytes_)[index]


def _join(*parts: bytes | Lines) -> Lines:
    """The parts side by side, line by line."""
    arrays = [np.asarray(part) for part in parts]
    lines = np.empty(np.broadcast(*arrays).shape, [("", array.dtype) for array in arrays])
    for field, array in zip(lines.dtype.names or (), arrays, strict=True):
        lines[field] = array
    return lines.view(f"S{lines.itemsize}")


def _text(lines: Lines) -> bytes:
    return lines.tobytes().translate(None, b"\0")
