import bz2
import gzip
import lzma

import pytest

from ndg.formats import limits, read


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
@pytest.mark.parametrize("names", [("towns_edges.csv", "towns_players.csv"), ("roads_net.tntp", "roads_trips.tntp")])
def test_packed_files_find_their_companions(samples, save, tmp_path, ending, module, names):
    paths = [save(module.compress((samples / name).read_bytes()), f"{name}.{ending}") for name in names]
    expected = read(samples / names[0])
    assert read(paths[0]) == read(tmp_path) == expected
    assert read(paths[0]).name == expected.name
    save((samples / names[1]).read_bytes(), names[1])  # unpacked beside its archive
    assert read(paths[0]) == expected


def test_the_size_limit_holds_once_unpacked(save, refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    assert "(unpacked): larger than" in refusal(save(gzip.compress(b" " * (10**6 + 1))))
