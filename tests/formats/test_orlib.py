import pytest

from ndg import Game
from ndg.formats import read

TEXT = " 3 2\n 1 2 4\n 2 3 5\n 3\n 3 1 2\n"


@pytest.mark.parametrize("terminals", ["3 1 2", "3 1\n2", "3\n1\n2"])
def test_terminals_on_any_number_of_lines(save, terminals):
    game = read(save(TEXT.replace("3 1 2", terminals)))
    assert game == Game([(1, 2, 4), (2, 3, 5)], [(1, 3), (2, 3)], directed=False)


def test_counts_are_checked(save, refusal):
    assert "line 4: 3 terminals are declared, but the file has 2" in refusal(save(TEXT.replace("3 1 2", "3 1")))
    assert "line 1: 2 edges are declared, but the file has 1" in refusal(save(TEXT.replace(" 2 3 5\n", "")))
