import shutil

from ndg.formats import read


def test_companions_and_folders(samples, towns, tmp_path):
    assert read(samples / "towns_edges.csv") == towns
    shutil.copy(samples / "towns_edges.csv", tmp_path / "2.csv")
    shutil.copy(samples / "towns_players.csv", tmp_path / "1.csv")
    assert read(tmp_path) == towns
