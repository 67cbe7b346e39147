"""The dual simplex method, against SciPy's linear programming."""

import numpy as np
import pytest
from scipy.optimize import linprog

from checks import seed_range
from ndg_solvers.budget import Budget
from ndg_solvers.lp import simplex
from ndg_solvers.lp.matrix import add_row
from ndg_solvers.lp.simplex import DualSimplex, Unsolvable, first_snapshot
from ndg_solvers.milp import Problem, make_rows

CUTOFF = 1000.0


def random_program(seed):
    """Degenerate if the seed is odd. Returns the costs, the rows and their sides."""
    rng = np.random.default_rng(seed)
    shape = (40, 25)
    values = rng.choice([1.0, 1.0, 1.0, -1.0], shape) if seed % 2 else rng.uniform(-0.4, 1, shape)
    matrix = values * (rng.random(shape) < 0.3)
    matrix[:, 0] = 0.25  # so that there is a solution at first
    return np.append(30.0, rng.integers(0, 3, 24)), matrix, rng.integers(0, 2, 40) * 0.25


def loaded(cost, matrix, side):
    rows = make_rows([(np.arange(len(side))[:, None], np.arange(len(cost)), matrix)], side, np.inf)
    lp = DualSimplex(Problem(cost, np.zeros(len(cost)), np.ones(len(cost)), np.zeros(len(cost), bool), rows))
    lp.upper[:] = 1
    lp.load(first_snapshot(rows), Budget())
    return lp


def check(lp, cost, matrix, side):
    """Returns whether the program is feasible."""
    truth = linprog(cost, -matrix, -side, bounds=np.column_stack((lp.lower, lp.upper)))
    bound = lp.solve(CUTOFF, Budget())
    if truth.status == 2:
        assert bound > CUTOFF
        return False
    assert truth.fun - 1e-6 <= bound <= truth.fun + 1e-9
    assert (matrix @ lp.values >= side - 1e-7).all() and cost @ lp.values == pytest.approx(truth.fun, abs=1e-6)
    return True


@pytest.mark.parametrize("seed", seed_range(10, 200))
def test_rows_come_and_bounds_tighten_until_nothing_is_left(seed, monkeypatch):
    if seed % 3 == 0:  # invert the core afresh all the time
        monkeypatch.setattr(simplex, "GREATEST_ERROR", -1.0)
        monkeypatch.setattr(simplex, "PIVOTS_PER_RUN", 5)
    cost, matrix, side = random_program(seed)
    lp = loaded(cost, matrix[:20], side[:20])
    check(lp, cost, matrix[:20], side[:20])
    for row, least in zip(matrix[20:], side[20:], strict=True):
        assert add_row(lp.matrix, np.flatnonzero(row), row[row != 0], np.count_nonzero(row), least)
    for column in range(len(cost) + 1):
        if not check(lp, cost, matrix, side):
            return
        lp.drop_rows(100)
        if column % 2:
            lp.load(lp.save(), Budget())
        lp.upper[-1 - column] = 0
    pytest.fail("all columns at 0 cannot be feasible")


def test_a_saved_basis_needs_no_pivots_and_slack_rows_go():
    cost, matrix, side = random_program(2)
    lp = loaded(cost, matrix[:1], side[:1])
    for row, least in zip(matrix[1:], side[1:], strict=True):
        add_row(lp.matrix, np.flatnonzero(row), row[row != 0], np.count_nonzero(row), least)
    bound = lp.solve(CUTOFF, Budget())
    values = lp.values.copy()
    lp.drop_rows(0)
    snapshot = lp.save()
    assert len(snapshot.tight) <= len(snapshot.side) <= len(snapshot.tight) + 1 < 30
    lp.load(snapshot, Budget())
    assert lp.solve(CUTOFF, Budget()) == pytest.approx(bound) and lp.values == pytest.approx(values)
    assert lp.save().basic.tolist() == snapshot.basic.tolist()


def test_a_bound_that_is_cut_short_is_still_true(monkeypatch):
    monkeypatch.setattr(simplex, "PIVOTS_PER_RUN", 3)
    program = random_program(2)
    assert loaded(*program).solve(CUTOFF, Budget(0)) < loaded(*program).solve(CUTOFF, Budget()) < CUTOFF


def test_a_core_that_outgrows_its_room_is_refused(monkeypatch):
    monkeypatch.setattr(simplex, "MAX_CORE", 3)
    with pytest.raises(Unsolvable):
        loaded(*random_program(2)).solve(CUTOFF, Budget())
