import shutil
from pathlib import Path

import pytest

from ndg import Game, InputError
from ndg.formats import read


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture(scope="session")
def towns():
    """The game in the samples called towns."""
    return Game(
        [
            ("Kraków", "NA", 1200.5, 0.5),
            ("Kraków", "NA", 900, 0.75),
            ("NA", "007", 2500),
            ("007", "New Town", 30.25, 2),
        ],
        [("Kraków", "New Town", 2.5), ("NA", "007", 1500)],
    )


@pytest.fixture
def save(tmp_path):
    """Write text (as UTF-8) or bytes to a temporary file, and return its path."""

    def save(content, name="game"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def refusal():
    """The one-line message with which `read` refuses a source."""

    def refusal(source, **options):
        with pytest.raises(InputError) as caught:
            read(source, **options)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refusal


@pytest.fixture
def pair(save):
    """Save an edge table and a player table that `read` finds beside it."""

    def pair(edges="from,to,cost\ns,t,1", players="from,to\ns,t"):
        save(players, "players.csv")
        return save(edges, "edges.csv")

    return pair


@pytest.fixture
def changed(samples, tmp_path):
    """Copy the samples, and replace text in one of them."""

    def changed(name, *pairs):
        shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
        text = (samples / name).read_text("utf-8")
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return changed


@pytest.fixture
def published(data):
    """The reference files of one folder that match a pattern."""

    def published(folder, pattern):
        found = sorted((data / folder).glob(pattern))
        assert found
        return found

    return published
