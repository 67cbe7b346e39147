"""Any other PuLP solver. It runs in a child process, which can be killed at the deadline with all that it started."""

import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

from ndg_solvers.backends import pulp_model
from ndg_solvers.backends.processes import run_program
from ndg_solvers.budget import Budget
from ndg_solvers.milp import Outcome, Problem, Rows, SolverFailure, stack


class NamedSolver:
    def __init__(self, name: str) -> None:
        self.name = pulp_model.find_solver(name)
        self.version = f"{self.name} (PuLP {pulp_model.VERSION})"

    def open(self, problem: Problem, budget: Budget) -> "NamedSession":
        return NamedSession(self.name, problem, budget)


class NamedSession:
    slowness = 100

    def __init__(self, name: str, problem: Problem, budget: Budget) -> None:
        self._name = name
        self._problem = problem
        self._budget = budget

    def add_rows(self, rows: Rows) -> None:
        self._problem = self._problem._replace(rows=stack([self._problem.rows, rows]))

    def solve(self, cutoff: float = np.inf, *, relaxed: bool = False) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="ndg-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            (folder / "task").write_bytes(pickle.dumps((self._problem, self._name, self._budget.remaining, relaxed)))
            code = run_program([sys.executable, "-m", __name__], folder, self._budget)
            if code is None:
                return Outcome(False, -np.inf, None)
            if code:
                cause = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
                raise SolverFailure(f"{self._name} failed ({cause or code}). Try --solver highs.")
            outcome: Outcome = pickle.loads((folder / "answer").read_bytes())
            return outcome


def _serve() -> None:
    problem, name, seconds, relaxed = pickle.loads(Path("task").read_bytes())
    Path("answer").write_bytes(pickle.dumps(pulp_model.PulpModel(problem).solve(name, seconds, relaxed)))


if __name__ == "__main__":
    _serve()
