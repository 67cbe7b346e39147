import errno
import os

import pytest

import ndg
from ndg import files


@pytest.fixture
def game(tmp_path):
    (tmp_path / "g.json").write_text("first")
    return tmp_path / "g.json"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_recognised_under_another_name(game, link):
    link(game, game.with_name("alias.json"))
    with pytest.raises(ndg.InputError, match=r"alias\.json: this is also an input \(.*g\.json\)"):
        files.check_outputs([game.with_name("alias.json")], [game])


def test_two_outputs_cannot_share_a_file_but_may_share_a_device(tmp_path):
    (tmp_path / "sub").mkdir()
    with pytest.raises(ndg.InputError, match="two outputs"):
        files.check_outputs([tmp_path / "r.html", tmp_path / "sub" / ".." / "r.html"], [])
    files.check_outputs([os.devnull, os.devnull], [os.devnull])


def test_no_copy_replaces_an_earlier_one(game):
    notes = files.keep_originals([game, game.with_name("new.json")], [game])
    game.write_text("second")
    notes += files.keep_originals([game], [game])
    assert {file.name: file.read_text() for file in game.parent.glob("*.orig")} == {
        "g.json.orig": "first",
        "g.json.2.orig": "second",
    }
    assert len(notes) == 2 and "g.json.2.orig" in notes[1]


def test_a_copy_that_fails_leaves_nothing_behind(game, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ndg.InputError, match=r"left as it is.*No space"):
        files.keep_originals([game], [game])
    assert [file.name for file in game.parent.iterdir()] == ["g.json"]
