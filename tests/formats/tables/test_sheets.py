import pytest

from ndg.formats import read


@pytest.fixture
def edges(samples):
    return (samples / "towns_edges.csv").read_text("utf-8")


@pytest.fixture
def players(samples):
    return samples / "towns_players.csv"


SAVED = {
    "clean": lambda text: text,
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "thousands": lambda text: text.replace(",", ";").replace(".", ",").replace("1200", "1.200").replace("25", "2.5", 1),
    "quoted thousands": lambda text: text.replace("1200.5", '"$1,200.50"').replace("2500", '"2,500"'),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "spaces": lambda text: text.replace(",", " , ").replace("New Town", '"New\xa0Town" '),
    "header": lambda text: text.replace("from,to,cost,unit cost", " FROM ,To,Cost (EUR),Unit_Cost"),
    "title": lambda text: "Our network, as of May\n\n,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,,\n"),
    "empty columns": lambda text: "," + text.replace("\n", ",,\n,"),
    "units": lambda text: text.replace("capacity\n", "capacity\n,,EUR,EUR/t,t\n"),
    "total": lambda text: text + "Total,,4630.75,,\nSource: our survey\n",
    "repeated header": lambda text: text + text.partition("\n")[0],
    "decomposed accent": lambda text: text.replace("ó", "o\u0301", 1),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it(save, edges, players, towns, way):
    assert read(save(SAVED[way](edges)), players=players) == towns


@pytest.mark.parametrize(
    ("edges", "players", "expected"),
    [
        ("Title\n\nfrom,to,cost\n\ns,t,x", None, "edges.csv, line 5, field 'cost': 'x' is not a number"),
        ('from,to,cost,note\ns,t,1,"two\nlines"\ns,t,-1,', None, "line 4, field 'cost': -1 is negative"),
        ("from,to,cost\ns,t,1,5", None, "line 2: more fields than the header"),
        ("from,to,cost\ns,t,1\ns,,1", None, "line 3, field 'to': no node"),
        ("from,to,cost\ns,t,", None, "line 2, field 'cost': no cost"),
        ('from,to,cost,note\ns,t,1,"open\ns,t,2,"x"\n', None, "line 2: a quote is not closed"),
        ('from,to,cost,note\ns,t,1,"open\ns,t,2,x\n', None, "line 2: a quote is not closed"),
        ("s,t,1,x\nt,s,2,y", None, "add a first row like from,to,cost"),
        (None, "s,t\ns,t", "may be a player or a header"),
        (None, "from,to,weight\ns,t,0", "players.csv, line 2, field 'weight': 0 is not a valid weight"),
        (None, "from,to,demand\ns,t,0\nt,s,1", "players.csv, line 3, field 'to': 's' is unreachable"),
        (None, "from,to,wieght\ns,t,2", "--weight 'wieght'"),
        (None, "from,to,Mbit\ns,t,2", "--weight FIELD"),
    ],
)
def test_errors_give_file_line_and_field(pair, refusal, edges, players, expected):
    assert expected in refusal(pair(edges or "from,to,cost\ns,t,1", players or "from,to\ns,t"))


def test_a_first_row_without_numbers_may_be_data(pair, save):
    save("id,through\nlong,no\n1,yes", "nodes.csv")
    game = read(pair("from,to,cost\nlong,text,1\n1,2,1", "from,to,name\nlong,text,north\n1,2,south"))
    assert game.n_players == 2 and not game.through[0]


def test_units_and_totals_under_numbered_nodes(pair):
    game = read(pair("link,from,to,cost\n-,-,-,-\n1,1,2,4\n2,2,3,5\nTotal,3,5,9", "from,to\n1,3"))
    assert [edge[:3] for edge in game.edges] == [(1, 2, 4), (2, 3, 5)]
    assert read(pair("from,to,cost\n1,2,1", "firm,from,to\nAsh,1,2\nElm,1,2\nTotal,1,2")).n_players == 3


def test_a_column_called_hash_stays_a_column(pair):
    assert read(pair("#\tfrom\tto\tcost\tremark\n1\ts\tt\t4\t")).edges[0][:3] == ("s", "t", 4)


@pytest.mark.parametrize("name", ["#1", "<>", "id"])
def test_an_odd_first_node_is_no_row_of_units(pair, save, name):
    save(f"id,x,y,through\n{name},,,false", "nodes.csv")
    assert read(pair(f"from,to,cost\ns,t,1\nt,{name},1")).node_rows[0] == (name, None, False)
