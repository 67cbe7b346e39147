import pytest

from ndg.formats import describe_reading, read


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "cp1250"), ("Gdańsk", "cp1250"), ("Logroño", "cp1252"), ("Düsseldorf", "cp1252"), ("Ålesund", "cp1252")],
)
def test_a_guessed_code_page_is_announced(pair, name, encoding):
    game = read(pair(f"from,to,cost\ns,t,1\nt,{name},1".encode(encoding)))
    assert game.nodes[2] == name
    assert f"read as {encoding}" in str(describe_reading(game))
