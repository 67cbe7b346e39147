"""HiGHS in this process. The model stays alive between solves, so each starts from the last basis."""

from typing import Any

import numpy as np

from ndg_solvers.arrays import Floats, Ints
from ndg_solvers.budget import Budget
from ndg_solvers.milp import Outcome, Problem, Rows, SolverFailure
from ndg_solvers.tolerances import TOLERANCE

IDLE_SOLVES = 20
OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": TOLERANCE,
    "mip_abs_gap": 0.0,
    "simplex_scale_strategy": 0,  # the models are scaled already
    "mip_heuristic_run_feasibility_jump": False,
}


class Highs:
    def __init__(self) -> None:
        try:
            import highspy
        except ImportError:
            raise SolverFailure("HiGHS is not installed. Run: pip install highspy") from None
        self._library = highspy
        self.version = f"HiGHS {highspy.Highs().version()}"

    def open(self, problem: Problem, budget: Budget) -> "HighsSession":
        return HighsSession(self._library, problem, budget)


class HighsSession:
    slowness = 1

    def __init__(self, highspy: Any, problem: Problem, budget: Budget) -> None:
        self._statuses, self._budget, self._relaxed = highspy.HighsModelStatus, budget, True
        self._idle = np.zeros(0, np.int64)  # per row, for how many solves its dual value has been 0
        self._integers = np.flatnonzero(problem.integer)
        self._highs = highs = highspy.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        self._cancelled = cancelled = [False]

        def watch(event: Any) -> None:
            if cancelled[0]:
                event.interrupt()

        for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
            callback.subscribe(watch)
        highs.addVars(len(problem.cost), problem.lower, problem.upper)
        highs.changeColsCost(len(problem.cost), np.arange(len(problem.cost)), problem.cost)
        self.add_rows(problem.rows)

    def add_rows(self, rows: Rows) -> None:
        status = self._highs.addRows(len(rows.lower), rows.lower, rows.upper, len(rows.value), *rows[:3])
        self._idle = np.append(self._idle, np.zeros(len(rows.lower), np.int64))
        if int(status) < 0:
            raise SolverFailure("HiGHS refused the model. Try --solver cbc.")

    def drop_idle_rows(self, first: int) -> None:
        old = first + np.flatnonzero(self._idle[first:] > IDLE_SOLVES)
        if len(old) > 20:
            self._highs.deleteRows(len(old), old)
            self._idle = np.delete(self._idle, old)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def reduced_costs(self) -> Floats:
        return np.array(self._solution.col_dual)

    def solve(self, cutoff: float = np.inf, *, relaxed: bool = False) -> Outcome:
        highs, statuses = self._highs, self._statuses
        relaxed = relaxed or not len(self._integers)
        if relaxed != self._relaxed:
            self._relaxed = relaxed
            kinds = np.full(len(self._integers), not relaxed, np.uint8)
            highs.changeColsIntegrality(len(kinds), self._integers, kinds)
        highs.setOptionValue("objective_bound", float(cutoff))
        for _ in range(2):
            highs.setOptionValue("time_limit", self._budget.remaining + (highs.getRunTime() if relaxed else 0))
            self._budget.call(highs.run, lambda: self._cancelled.__setitem__(0, True))
            status = highs.getModelStatus()
            if status in (statuses.kInfeasible, statuses.kObjectiveBound, statuses.kUnboundedOrInfeasible):
                return Outcome(True, cutoff, None)
            if status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt):
                return self._outcome(status == statuses.kOptimal)
            highs.clearSolver()  # numerical trouble: try once more without the old basis
        raise SolverFailure(f"HiGHS failed ({highs.modelStatusToString(status)}). Try --solver cbc.")

    def _outcome(self, finished: bool) -> Outcome:
        self._solution, info = self._highs.getSolution(), self._highs.getInfo()
        values = np.array(self._solution.col_value) if info.primal_solution_status == 2 or finished else None
        if self._relaxed and finished:
            self._idle = (self._idle + 1) * (np.array(self._solution.row_dual) == 0)
        if self._relaxed:
            return Outcome(finished, info.objective_function_value if finished else -np.inf, values)
        return Outcome(finished, info.mip_dual_bound, values)
