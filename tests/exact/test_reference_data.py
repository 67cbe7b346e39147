"""Published and separately computed values. These skip where the data folder is absent."""

import csv
from fractions import Fraction

import pytest

import ndg

solvers = pytest.mark.parametrize("solver", ["cbc", "highs"])


def rows(path):
    with path.open() as table:
        return [(ndg.read(path.with_name(row["file"])), row) for row in csv.DictReader(table)]


@solvers
def test_small(data, solver):
    for game, row in rows(data / "small" / "expected.csv"):
        result, listed = ndg.analyze(game, worst=True, solver=solver), ndg.equilibria(game, solver=solver)
        for field in ("optimum", "best_equilibrium", "worst_equilibrium"):
            found = getattr(result, field)
            assert found.proven and found.cost == (pytest.approx(float(row[field]), rel=1e-12) if row[field] else None)
        assert (len(listed.equilibria), listed.complete) == (int(row["equilibria"]), True)
        first = ndg.frontier(game, solver=solver).frontier[0]
        assert ndg.verify(game, first.profile).profiles[0].alpha == Fraction(row["least_alpha"])


@solvers
def test_zero_regrets(data, solver):
    for game, row in rows(data / "zero-regrets" / "published.csv"):
        result = ndg.analyze(game, solver=solver)
        expected = int(row["optimum"]), int(row["best_equilibrium"]) if row["solved"] == "yes" else 4922
        assert (result.optimum.cost, result.best_equilibrium.cost, result.stopped) == (*expected, None)


@solvers
def test_backbones(data, solver):
    for game, row in rows(data / "backbones" / "expected.csv"):
        result = (ndg.analyze if row["best_equilibrium"] else ndg.optimum)(game, solver=solver)
        assert result.stopped is None and ndg.verify(game, result)
        for field in ("optimum", "best_equilibrium"):
            assert not row[field] or f"{getattr(result, field).cost:.6f}" == row[field]


def test_pace(data):
    for game, row in rows(data / "pace" / "published.csv"):
        small = game.n_players < 20
        best = ndg.optimum(game, time_limit=60 if small else 1).optimum
        assert best.bound <= int(row["optimum"]) <= best.cost and (best.proven or not small)
