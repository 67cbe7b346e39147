from ndg import Player
from ndg.formats import describe_reading, files_read, read


def test_nothing_is_dropped_silently(pair):
    game = read(pair("Roads\nfrom,to,cost,a,lanes\ns,t,1,,2\nTotal,,1", "from,to,trips\ns,t,0\ns,t,3"))
    text = "\n".join(describe_reading(game))
    for part in ("line 1, line 4", "edge fields 'lanes'", "1 demand of 0", "a is 0 on 1 edge", "--undirected"):
        assert part in text
    assert game.players == (Player("s", "t", 3),)


def test_every_opened_file_is_known(pair, save):
    unreadable = save("nothing here", "nodes.csv")
    edges = pair()
    assert files_read(read(edges)) == [str(edges), str(edges.with_name("players.csv")), str(unreadable)]
