"""CBC on a model that PuLP builds and writes.

We start PuLP's CBC program ourselves, because PuLP can neither stop it nor tell a finished run from one cut short.
"""

import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.backends import pulp_model
from ndg_solvers.backends.processes import run_program
from ndg_solvers.budget import Budget
from ndg_solvers.milp import Outcome, Problem, Rows, SolverFailure
from ndg_solvers.tolerances import TOLERANCE

BRANCH_ONLY = ["-preprocess", "off", "-heuristics", "off", "-cuts", "off"]
"""The models come reduced, tight and with a cutoff, so these steps only cost time."""
LONGEST_LIMIT = 1e8
"""Seconds. CBC takes no infinite limit."""
LOG_ROUNDING = 1e-6
"""The relative error of a number in CBC's log."""
NO_BOUND = 1e40
"""CBC logs a bound above this when it has none."""
_INFEASIBLE = ("Infeasible", "Integer infeasible")


@cache
def _version(program: str) -> str:
    try:
        banner = subprocess.run([program, "-quit"], capture_output=True, stdin=subprocess.DEVNULL, timeout=20).stdout
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SolverFailure(f"CBC does not run ({error}). Try --solver highs.") from None
    found = re.search(rb"Version: *(\S+)", banner)
    return found[1].decode() if found else "unknown"


class Cbc:
    def __init__(self) -> None:
        program = pulp_model.cbc_program()
        if program is None:
            raise SolverFailure('CBC is not installed. Run: pip install "pulp[cbc]", or use --solver highs.')
        self.program = program
        self.version = f"CBC {_version(program)} (PuLP {pulp_model.VERSION})"

    def open(self, problem: Problem, budget: Budget) -> "CbcSession":
        return CbcSession(self.program, problem, budget)


class CbcSession:
    """Each solve is a new process. A linear program starts from the last one's basis, which is kept as text."""

    slowness = 6

    def __init__(self, program: str, problem: Problem, budget: Budget) -> None:
        self._program = program
        self._problem = problem
        self._budget = budget
        self._model = pulp_model.PulpModel(problem, budget.check)
        self._basis = b""
        self._reduced_costs = np.zeros(len(problem.cost))

    def add_rows(self, rows: Rows) -> None:
        self._model.add_rows(rows)

    def drop_idle_rows(self, first: int) -> None:
        """Rows stay: building the model again would cost more than they do."""

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._model.set_bounds(columns, lower, upper)

    def reduced_costs(self) -> Floats:
        return self._reduced_costs

    def solve(self, cutoff: float = np.inf, *, relaxed: bool = False) -> Outcome:
        relaxed = relaxed or not self._problem.integer.any()
        try:
            with tempfile.TemporaryDirectory(prefix="ndg-", ignore_cleanup_errors=True) as name:
                return self._solve_in(Path(name), cutoff, relaxed)
        except OSError as error:
            raise SolverFailure(f"CBC's files cannot be written ({error}). Set TMPDIR or use --solver highs.") from None

    def _solve_in(self, folder: Path, cutoff: float, relaxed: bool) -> Outcome:
        columns = self._budget.call(lambda: self._model.write_mps(str(folder / "model.mps")), grace=0)
        limit = ["-timeMode", "elapsed", "-sec", f"{min(self._budget.remaining, LONGEST_LIMIT):.3f}"]
        method = self._simplex(folder) if relaxed else _branch_and_bound(cutoff)
        outputs = ["-solution", "answer", "-saveSolution", "values"]
        code = run_program([self._program, "model.mps", *limit, *method, *outputs], folder, self._budget)
        if code is None:
            return Outcome(False, -np.inf, None)
        verdict = _read_verdict(folder, code)
        in_time = not self._budget.spent  # at its limit CBC can call a model infeasible that is not
        if in_time and verdict.startswith(_INFEASIBLE):
            return Outcome(True, cutoff, None)
        values = self._read_values(folder, columns)
        if in_time and verdict.startswith("Optimal"):
            self._basis = (folder / "basis").read_bytes() if (folder / "basis").exists() else b""
            return Outcome(True, float(self._problem.cost @ values), values)
        return Outcome(False, _read_bound(folder, cutoff), values)

    def _simplex(self, folder: Path) -> list[str]:
        if not self._basis:
            return ["-dualSimplex", "-basisOut", "basis"]
        (folder / "basis").write_bytes(self._basis)
        return ["-presolve", "off", "-basisIn", "basis", "-dualSimplex", "-basisOut", "basis"]

    def _read_values(self, folder: Path, columns: list[int]) -> Floats:
        """The binary file ends with the columns' values and then their reduced costs, at full precision."""
        numbers = np.fromfile(folder / "values", offset=8)
        primal, dual = numbers[-2 * len(columns) :].reshape(2, -1)
        self._reduced_costs[columns] = dual
        values = np.zeros(len(self._problem.cost))
        values[columns] = primal
        return values


def _branch_and_bound(cutoff: float) -> list[str]:
    limit = ["-cutoff", repr(float(cutoff))] if cutoff < np.inf else []
    gaps = ["-ratio", str(TOLERANCE), "-allow", "0", "-increment", "0"]
    return [*limit, *gaps, *BRANCH_ONLY, "-solve"]


def _read_verdict(folder: Path, exit_code: int) -> str:
    if exit_code or not (folder / "answer").exists():
        raise SolverFailure(f"CBC failed (exit code {exit_code}). Try --solver highs.")
    with (folder / "answer").open(errors="replace") as answer:
        verdict = answer.readline()
    if not verdict.startswith(("Optimal", "Stopped on", *_INFEASIBLE)):
        raise SolverFailure(f"CBC failed ({verdict.strip()}). Try --solver highs.")
    return verdict


def _read_bound(folder: Path, cutoff: float) -> float:
    """The lower bound of a run that was cut short, which only the log has."""
    found = re.search(r"best possible (-?[\d.]+(?:e[+-]?\d+)?)", (folder / "log").read_text(errors="replace"))
    if found is None:
        return -np.inf
    bound = float(found[1]) - LOG_ROUNDING * abs(float(found[1]))
    return bound if bound < min(cutoff, NO_BOUND) else -np.inf
