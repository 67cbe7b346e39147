from ndg.formats import read


def test_a_node_table_is_matched_by_the_column_that_the_edges_use(pair, save):
    save("id,name,lat,lon,through\n1,t,50,20,no", "nodes.csv")
    assert read(pair()).node_rows == (("t", (20, 50), False), ("s", None, True))


def test_ids_under_any_name(pair, save, refusal):
    nodes = save("junction,y,x\nt,2,1\ns,4,3", "points.csv")
    assert read(pair(), nodes=nodes).node_rows[0] == ("t", (1, 2), True)
    nodes = save("junction,through\nt,no", "points.csv")
    assert "--node-id" in refusal(pair(), nodes=nodes)
    assert read(pair(), nodes=nodes, node_id="junction").node_rows[0] == ("t", None, False)


def test_node_id_decides_between_two_columns_that_fit(pair, save):
    save("id,code,x,y\n1,2,5,5\n2,1,7,7", "nodes.csv")
    game = read(pair("from,to,cost\n1,2,1", "from,to\n1,2"), node_id="code")
    assert game.node_rows[0] == (2, (5, 5), True) and game.players[0][:2] == (1, 2)
