"""Finding PuLP's solvers, and solving a problem through PuLP. Only this file knows how PuLP 3 and PuLP 4 differ."""

import inspect
import math
import time
import warnings
from typing import Any

import numpy as np
import pulp as installed_pulp

from ndg_solvers.backends import trust
from ndg_solvers.milp import Outcome, Problem, Rows, SolverFailure

pulp: Any = installed_pulp
"""Untyped, since each major version lacks some of the names that this file uses for the other."""
PULP_3 = hasattr(pulp, "PULP_CBC_CMD")
VERSION = pulp.__version__

HANDING_IN = 0.2
"""Seconds that a solver needs to hand in its solution, beyond about the time that it took to build the model."""
NEAR_LIMIT = 0.9
"""A run that used this share of its limit may have been cut short, whatever it reports."""
_WHOLE_SECONDS = ("GLPK_CMD", "XPRESS", "XPRESS_PY")
"""These take no fraction as their time limit."""


def cbc_program() -> str | None:
    """CBC comes inside PuLP 3, and with the extra ``pulp[cbc]`` of PuLP 4. Either may also be on the PATH."""
    for name in ("PULP_CBC_CMD", "COIN_CMD") if PULP_3 else ("COIN_CMD",):
        solver = _installed(name)
        if solver is not None:
            return str(solver.path)
    return None


def find_solver(name: str) -> str:
    """PuLP's spelling of a solver's name, if that solver can run and can be made to prove its answers."""
    spelled = {known.upper(): str(known) for known in pulp.listSolvers()}.get(name.upper())
    if spelled is None:
        cause = "is not one that PuLP knows"
    elif spelled in trust.UNFIT:
        cause = f"cannot give proofs: {trust.UNFIT[spelled]}"
    elif _installed(spelled) is None:
        cause = "is not installed"
    elif trust.gap_options(spelled, _arguments(spelled)) is None:
        cause = "cannot give proofs: PuLP cannot tell it to close the gap"
    else:
        return spelled
    choices = ["cbc", "highs", *(other for other in trust.SUGGESTED if _installed(other) is not None)]
    raise SolverFailure(f"the solver {name!r} {cause}. Choose from: {', '.join(choices)}.")


def _installed(name: str) -> Any:
    """PuLP's object for the solver, or None."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            solver = pulp.getSolver(name, msg=False)
            return solver if solver.available() else None
        except pulp.PulpSolverError:
            return None


def _arguments(name: str) -> set[str]:
    return set(inspect.signature(type(_installed(name)).__init__).parameters)


def solve(problem: Problem, name: str, deadline: float) -> Outcome:
    """Solve by PuLP's own means, and return by the `deadline`, which is a `time.time`."""
    began = time.monotonic()
    model = _Model(problem)
    building = time.monotonic() - began
    limit = _time_limit(name, deadline - time.time() - HANDING_IN - building)
    solver = _configured(name, limit)

    began = time.monotonic()
    verdict = model.solve(solver)
    values = None
    if verdict in ("optimal", "feasible"):
        values = np.array([variable.value() or 0.0 for variable in model.variables])
        values = np.clip(values, problem.lower, problem.upper)  # a solver drops the variables that nothing uses

    if time.monotonic() - began >= NEAR_LIMIT * limit or verdict == "feasible":
        return Outcome(False, -np.inf, values)
    if verdict == "infeasible":
        return Outcome(True, np.inf, None)
    if values is None:
        raise SolverFailure("it ended without an answer")
    return Outcome(True, float(problem.cost @ values), values)


def _time_limit(name: str, seconds: float) -> float:
    """It is never 0, which PuLP takes for no limit."""
    if seconds > 1e6:
        return math.inf
    return max(1, math.floor(seconds)) if name in _WHOLE_SECONDS else max(0.05, seconds)


def _configured(name: str, limit: float) -> Any:
    accepted = _arguments(name)
    options = dict(trust.gap_options(name, accepted) or {})
    if limit < math.inf:
        options["timeLimit" if "timeLimit" in accepted else "TimeLimit"] = limit
    if "threads" in accepted:  # the same run then gives the same result, and a limit on CPU time means wall time
        options["threads"] = 1
    if name == "GLPK_CMD":  # after its presolver, an infeasible linear program has no status
        options["options"] = ["--nopresol"]
    return pulp.getSolver(name, msg=False, **options)


class _Model:
    def __init__(self, problem: Problem) -> None:
        self._lp = pulp.LpProblem("ndg")
        self._expression = pulp.LpAffineExpression if PULP_3 else pulp.LpAffineExpression.from_list
        self.variables: list[Any] = []
        for lower, upper, integer in zip(problem.lower.tolist(), problem.upper.tolist(), problem.integer, strict=True):
            self.variables.append(self._variable(f"x{len(self.variables)}", lower, upper, integer))
        self._lp.setObjective(self._expression(list(zip(self.variables, problem.cost.tolist(), strict=True))))
        self._add_rows(problem.rows)
        if not self._lp.numConstraints():  # GLPK takes no problem without rows
            self._lp.addConstraint(self._expression([(self._variable("idle", 0, 1, False), 1.0)]) <= 1)

    def _variable(self, name: str, lower: float, upper: float, integer: bool) -> Any:
        low = lower if math.isfinite(lower) else None
        high = upper if math.isfinite(upper) else None
        return self._lp.add_variable(name, low, high, pulp.LpInteger if integer else pulp.LpContinuous)

    def _add_rows(self, rows: Rows) -> None:
        variables = [self.variables[column] for column in rows.column.tolist()]
        terms = list(zip(variables, rows.value.tolist(), strict=True))
        start = rows.start.tolist()
        for row, (lower, upper) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
            own = terms[start[row] : start[row + 1]]
            if lower == upper:
                self._lp.addConstraint(self._expression(own) == lower)
                continue
            if math.isfinite(lower):
                self._lp.addConstraint(self._expression(own) >= lower)
            if math.isfinite(upper):
                self._lp.addConstraint(self._expression(own) <= upper)

    def solve(self, solver: Any) -> str:
        """The solver's own verdict: optimal, feasible, infeasible or unknown."""
        report = self._lp.solve(solver)
        if not PULP_3:
            if report.has_solution:
                return "optimal" if report.status.name in ("Optimal", "GapLimit") else "feasible"
            return "infeasible" if report.status.name == "Infeasible" else "unknown"
        if report == pulp.LpStatusInfeasible:
            return "infeasible"
        if report == pulp.LpStatusOptimal and self._lp.sol_status == pulp.LpSolutionOptimal:
            return "optimal"
        found = self._lp.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
        return "feasible" if found else "unknown"
