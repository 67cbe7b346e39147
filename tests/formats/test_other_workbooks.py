import sys

import pytest

from ndg.formats import read

pytest.importorskip("python_calamine")


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_samples(samples, towns, refusal, save, ending):
    path = samples / f"towns.{ending}"
    game = read(path)
    assert game == towns and game.origin["format"] == ending
    assert "sheet 'links', row 4, field 'built': the cell holds a date" in refusal(path, b="built")
    assert "not a readable" in refusal(save(path.read_bytes()[:600]))


def test_missing_extra(samples, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "pip install python-calamine" in refusal(samples / "towns.ods")
