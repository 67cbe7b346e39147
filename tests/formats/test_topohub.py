import sys

import pytest

from ndg.formats import read


def test_topohub(refusal, save):
    topohub = pytest.importorskip("topohub")
    data, game = topohub.get("sndlib/polska", use_names=True), read("topohub:sndlib/polska")
    assert [edge[:4] for edge in game.edges] == [(e["source"], e["target"], e["dist"], 0) for e in data["edges"]]
    demands = [(s, t, x) for s, row in data["graph"]["demands"].items() for t, x in row.items()]
    assert [player[:3] for player in game.players] == demands
    assert not game.directed and game.node_rows[0].pos == (18.6, 54.2)
    assert "--players" in refusal("topohub:topozoo/Abilene")
    assert read("topohub:topozoo/Abilene", players=save("from,to\nNew York,Denver")).n_players == 1
    assert "no such topology" in refusal("topohub:../data/sndlib/polska")


def test_topohub_is_optional(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    assert "pip install topohub" in refusal("topohub:sndlib/polska")
