"""Each way to the optimum, against exhaustive search."""

import pytest

import ndg
from checks import check_solution, seeds
from ndg_solvers.design import search as design_search
from oracle import small_game


@seeds
@pytest.mark.parametrize("method", ["cbc", "highs", "subsets", "lagrangian"])
def test_each_way_to_the_optimum_alone(seed, method, monkeypatch):
    game, oracle = small_game(seed)
    monkeypatch.setattr(design_search.DesignSearch, "_construct", lambda *_: None)
    monkeypatch.setattr(design_search, "WORTH_SHRINKING", 0)
    if method != "subsets":
        monkeypatch.setattr(design_search.DesignSearch, "_start_rooted", lambda *_: None)
    if method in ("cbc", "highs"):
        monkeypatch.setattr(design_search.Lagrangian, "ascend", lambda *_: None)
        monkeypatch.setattr(design_search.Lagrangian, "exclude", lambda *_: None)
    check_solution(ndg.optimum(game, solver="cbc" if method == "cbc" else "highs").optimum, oracle, oracle.optimum)
