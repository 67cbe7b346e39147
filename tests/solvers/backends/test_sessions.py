"""Every back end on the same problems, against scipy and against enumeration."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from checks import seed_range
from ndg_solvers.backends import get_backend
from ndg_solvers.backends.mps import MpsWriter
from ndg_solvers.budget import Budget
from ndg_solvers.milp import Problem, make_rows, no_rows


def rows_of(matrix, lower, upper):
    return make_rows([(np.arange(len(matrix))[:, None], np.arange(matrix.shape[1]), matrix)], lower, upper)


def random_rows(rng, point, count):
    """Rows of every kind that `point` obeys."""
    matrix = rng.normal(size=(count, len(point))) * (rng.random((count, len(point))) < 0.4)
    matrix[np.arange(count), rng.integers(len(point), size=count)] = 1
    room = np.array([(0, 0), (np.inf, 0.3), (0.3, np.inf), (0.2, 0.4), (np.inf, 50), (np.inf, np.inf)])
    below, above = room[rng.integers(len(room), size=count)].T
    return matrix, matrix @ point - below, matrix @ point + above


def truth(cost, lower, upper, blocks, integer=None):
    constraints = [LinearConstraint(*block) for block in blocks]
    options = {"mip_rel_gap": 0, "presolve": False}
    found = milp(cost, constraints=constraints, bounds=Bounds(lower, upper), integrality=integer, options=options)
    return found.fun if found.success else np.inf


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("seed", seed_range(6, 40))
def test_a_live_session_follows_bounds_and_rows(solver, seed):
    rng = np.random.default_rng(seed)
    cost = rng.normal(size=20)
    point = rng.random(20) * (rng.random(20) < 0.6)
    lower, upper = np.zeros(20), np.ones(20)
    blocks = [random_rows(rng, point, 10)]
    session = get_backend(solver).open(Problem(cost, lower, upper, np.ones(20, bool), rows_of(*blocks[0])), Budget())
    for step in range(8):
        outcome = session.solve(relaxed=True)
        assert outcome.finished and outcome.bound == pytest.approx(truth(cost, lower, upper, blocks), abs=1e-6)
        if outcome.values is not None:
            assert cost @ outcome.values == pytest.approx(outcome.bound)
            # Reduced costs bound the optimum from below under any other bounds, also for columns fixed at 0.
            reduced = session.reduced_costs()
            reopened = outcome.bound + np.minimum(-reduced * outcome.values, reduced * (1 - outcome.values)).sum()
            assert reopened <= truth(cost, 0, 1, blocks) + 1e-6
            assert np.abs(reduced[(outcome.values > 1e-6) & (outcome.values < 1 - 1e-6)]).max(initial=0) < 1e-6
        upper = np.where((point == 0) & (rng.random(20) < 0.7), 0.0, 1.0)
        lower = upper * (rng.random(20) < 0.08)
        session.set_bounds(np.arange(20), lower, upper)
        if step % 2:
            blocks.append(random_rows(rng, point, 2))
            session.add_rows(rows_of(*blocks[-1]))


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("seed", seed_range(10, 60))
def test_mixed_problems_with_every_kind_of_bound(solver, seed):
    rng = np.random.default_rng(seed)
    integer = rng.random(10) < 0.5
    point = np.where(integer, rng.integers(-3, 3, 10), rng.normal(size=10))
    lower = point - rng.choice([0, 2, np.inf], 10)
    upper = point + rng.choice([0, 1, np.inf], 10)
    cost = rng.normal(size=10)
    box = np.eye(10), point - 4, point + 4
    block = [np.concatenate(parts) for parts in zip(random_rows(rng, point, 5), box, strict=True)]
    outcome = get_backend(solver).open(Problem(cost, lower, upper, integer, rows_of(*block)), Budget()).solve()
    matrix, least, most = block
    values, slack = outcome.values, 1e-6
    assert outcome.finished and outcome.bound == pytest.approx(cost @ values, abs=1e-5)
    assert ((least - slack <= matrix @ values) & (matrix @ values <= most + slack)).all()
    assert ((lower - slack <= values) & (values <= upper + slack)).all()
    assert values[integer] == pytest.approx(values[integer].round(), abs=slack)
    assert outcome.bound <= truth(cost, lower, upper, [block], integer) + 1e-5  # scipy 1.12 can miss the optimum


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("integer", [False, True])
def test_problems_of_which_nothing_is_left(solver, integer):
    def solve(upper, rows):
        problem = Problem(np.array([1.0, -2.0]), np.zeros(2), np.full(2, upper), np.full(2, integer), rows)
        return get_backend(solver).open(problem, Budget()).solve()

    assert solve(3.0, no_rows()).values.tolist() == [0, 3]
    assert solve(0.0, make_rows([(0, np.arange(2), 1)], 0, 5)).values.tolist() == [0, 0]
    assert solve(0.0, make_rows([(0, 1, 1)], 1, 5)) == (True, np.inf, None)


def test_cbc_reads_only_what_the_bounds_leave(monkeypatch):
    files = []
    write = MpsWriter.write
    monkeypatch.setattr(MpsWriter, "write", lambda *arguments: files.append(write(*arguments)) or files[-1])
    rows = rows_of(np.array([[1, 1, 1], [0, -1, 1]]), np.array([1, -np.inf]), np.array([np.inf, 0]))
    problem = Problem(np.array([3, 1 / 3, 0.1]), np.zeros(3), np.array([1.0, 1.0, 0.0]), np.zeros(3, bool), rows)
    assert get_backend("cbc").open(problem, Budget()).solve().bound == 1 / 3
    assert b"x1" in files[0] and b"r0" in files[0] and b"x2" not in files[0] and b"r1" not in files[0]
