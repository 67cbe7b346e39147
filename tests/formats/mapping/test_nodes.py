from ndg.formats import read


def test_a_node_table_is_matched_by_the_column_that_the_edges_use(pair, save):
    save("id,name,lat,lon,through\n1,t,50,20,no", "nodes.csv")
    assert read(pair()).node_rows == (("t", (20, 50), False), ("s", None, True))
