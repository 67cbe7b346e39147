"""A problem as a PuLP model. This is the one file that knows how PuLP 3 and PuLP 4 differ."""

import inspect
import math
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pulp

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.milp import Outcome, Problem, Rows, SolverFailure
from ndg_solvers.tolerances import TOLERANCE

PULP_3 = hasattr(pulp, "PULP_CBC_CMD")
VERSION = pulp.__version__


def cbc_program() -> str | None:
    """CBC comes inside PuLP 3, and with the extra ``pulp[cbc]`` of PuLP 4. Either may also be on the PATH."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        for name in ("PULP_CBC_CMD", "COIN_CMD") if PULP_3 else ("COIN_CMD",):
            try:
                solver = getattr(pulp, name)()
            except pulp.PulpSolverError:
                continue
            if solver.available():
                return str(solver.path)
    return None


def find_solver(name: str) -> str:
    """PuLP's spelling of a solver's name, if that solver can run."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        known = {solver.upper(): solver for solver in pulp.listSolvers()}
        try:
            if name.upper() in known and pulp.getSolver(known[name.upper()], msg=False).available():
                return str(known[name.upper()])
        except pulp.PulpSolverError:
            pass
        others = [
            solver
            for solver in pulp.listSolvers(onlyAvailable=True)
            if solver not in ("HiGHS", "PULP_CBC_CMD", "COIN_CMD")
        ]
    cause = "is not installed" if name.upper() in known else "is not one that PuLP knows"
    raise SolverFailure(f"the solver {name!r} {cause}. Choose from: {', '.join(['cbc', 'highs', *others])}.")


class PulpModel:
    """`check` is called often while the model is built, and may raise to stop that."""

    def __init__(self, problem: Problem, check: Callable[[], None] = lambda: None) -> None:
        self.lp = pulp.LpProblem("ndg")
        self._cost = problem.cost
        self._check = check
        self._expression = pulp.LpAffineExpression if PULP_3 else pulp.LpAffineExpression.from_list
        self.variables: list[Any] = []
        for lower, upper, integer in zip(problem.lower.tolist(), problem.upper.tolist(), problem.integer, strict=True):
            check()
            low, high = (bound if math.isfinite(bound) else None for bound in (lower, upper))
            kind = pulp.LpInteger if integer else pulp.LpContinuous
            self.variables.append(self.lp.add_variable(f"x{len(self.variables)}", low, high, kind))
        self.lp.setObjective(self._expression(list(zip(self.variables, problem.cost.tolist(), strict=True))))
        self.add_rows(problem.rows)

    def add_rows(self, rows: Rows) -> None:
        terms = list(zip(map(self.variables.__getitem__, rows.column.tolist()), rows.value.tolist(), strict=True))
        start = rows.start.tolist()
        for row, (lower, upper) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
            self._check()
            for sense, side in [(0, lower)] if lower == upper else [(1, lower), (-1, upper)]:
                if math.isfinite(side):
                    total = self._expression(terms[start[row] : start[row + 1]])
                    if PULP_3:
                        self.lp.addConstraint(pulp.LpConstraint(total, sense, rhs=side))
                    else:
                        self.lp.addConstraint(
                            total == side if sense == 0 else total >= side if sense > 0 else total <= side
                        )

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        for column, low, high in zip(columns.tolist(), lower.tolist(), upper.tolist(), strict=True):
            self.variables[column].lowBound, self.variables[column].upBound = low, high

    def write_mps(self, path: str) -> list[int]:
        """Write the model, and return the problem's column for each column of the file."""
        written = self.lp.writeMPS(path, rename=True)
        return [int(name[1:]) for name in ([variable.name for variable in written[0]] if PULP_3 else written[3])]

    def solve(self, name: str, seconds: float, relaxed: bool) -> Outcome:
        """Solve by PuLP's own means. A run that reached its limit is never taken as finished, whatever it reports."""
        solver = pulp.getSolver(name, msg=False)
        wanted = {"mip": not relaxed, "gapRel": TOLERANCE, "timeLimit": math.ceil(seconds) if seconds < 1e9 else None}
        accepted = inspect.signature(type(solver).__init__).parameters
        began = time.monotonic()
        status = self.lp.solve(pulp.getSolver(name, msg=False, **{k: v for k, v in wanted.items() if k in accepted}))
        in_time = time.monotonic() - began < seconds
        if PULP_3:
            solved, optimal = self.lp.sol_status in (1, 2), status == 1 and self.lp.sol_status == 1
            infeasible = status == -1
        else:
            solved, optimal = status.has_solution, status.status.name in ("Optimal", "GapLimit")
            infeasible = status.status.name == "Infeasible"
        values = np.array([variable.value() or 0.0 for variable in self.variables]) if solved else None
        if in_time and infeasible:
            return Outcome(True, np.inf, None)
        if in_time and optimal and values is not None:
            return Outcome(True, float(self._cost @ values), values)
        if in_time and time.monotonic() - began < 0.9 * seconds:
            raise SolverFailure(f"{name} ended without an answer. Try --solver highs.")
        return Outcome(False, -np.inf, values)
