from ndg.formats import read


def test_names_stay_text(pair):
    names = ["NA", "null", "007", "1e3", "1.10", "TRUE", "'s-Hertogenbosch", "=A1", "#1", "Total"]
    game = read(pair("from,to,cost\ns,t,1\n" + "".join(f"{name},7,1\n" for name in names)))
    assert [edge[:2] for edge in game.edges[1:]] == [(name, 7) for name in names]
