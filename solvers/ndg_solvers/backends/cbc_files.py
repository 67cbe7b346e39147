"""What CBC writes: its verdict, its solution, its basis and its log."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.milp import SolverFailure

OUTPUTS = ["-solution", "answer", "-saveSolution", "values"]
"""The commands that make CBC write what `read_verdict` and `read_solution` read."""
INFEASIBLE = ("Infeasible", "Integer infeasible")
LOG_ROUNDING = 1e-6
"""The relative error of a number in CBC's log."""
NO_BOUND = 1e40
"""CBC logs a bound above this when it has none."""


def read_verdict(folder: Path, exit_code: int) -> str:
    if exit_code or not (folder / "answer").exists():
        raise SolverFailure(f"CBC failed (exit code {exit_code}). Try --solver highs.")
    with (folder / "answer").open(errors="replace") as answer:
        verdict = answer.readline()
    if not verdict.startswith(("Optimal", "Stopped on", *INFEASIBLE)):
        raise SolverFailure(f"CBC failed ({verdict.strip()}). Try --solver highs.")
    return verdict


def read_solution(folder: Path, n_rows: int, n_columns: int) -> tuple[Floats, Floats]:
    """The columns' values and the rows' duals, at full precision.

    The file has two 32-bit sizes and the objective, then the primal and dual values of the rows, then of the columns.
    """
    numbers = np.fromfile(folder / "values", offset=16)
    if len(numbers) != 2 * (n_rows + n_columns):
        raise SolverFailure("CBC's solution is incomplete. Free some space in TMPDIR, or use --solver highs.")
    return numbers[2 * n_rows :][:n_columns], numbers[n_rows : 2 * n_rows]


def read_bound(folder: Path, cutoff: float) -> float:
    """The lower bound of a run that was cut short, which only the log has."""
    found = re.search(r"best possible (-?[\d.]+(?:e[+-]?\d+)?)", (folder / "log").read_text(errors="replace"))
    if found is None:
        return -np.inf
    bound = float(found[1]) - LOG_ROUNDING * abs(float(found[1]))
    return bound if bound < min(cutoff, NO_BOUND) else -np.inf


class Basis(NamedTuple):
    """A basis in MPS format, which pairs each basic column with a tight row. Unlisted rows are slack."""

    pairs: bytes  # the lines of these pairs
    basic: Ints  # their columns
    tight: Ints  # their rows
    at_upper: Ints  # the other columns that are at their upper bound

    def to_text(self, upper: Floats) -> bytes:
        """For a problem whose columns have these `upper` bounds. It may lack columns that are fixed at 0."""
        at_upper = self.at_upper[upper[self.at_upper] != 0]
        lines = b"".join(b" UL x%d _dummy_\n" % column for column in at_upper.tolist())
        return b"NAME ndg FREE\n" + self.pairs + lines + b"ENDATA\n"


def read_basis(path: Path) -> Basis | None:
    if not path.exists():
        return None
    text = path.read_bytes()
    pairs = re.findall(rb" X[UL] +x\d+ +r\d+", text)
    lines = b"\n".join([*pairs, b""])
    basic, tight = _indices(lines.translate(None, b"XULxr")).reshape(-1, 2).T
    return Basis(lines, basic, tight, _indices(b" ".join(re.findall(rb" UL +x(\d+)", text))))


def _indices(text: bytes) -> Ints:
    return np.array(text.split(), np.bytes_).astype(np.int64)
