import pytest

import ndg

AWKWARD = [
    '<img src=x onerror="document.title=1">',
    r"$\bad{x$ & 5% #1",
    "_a|b* [c](d) `e`",
    "=SUM(A1)",
    "Łódź\x1b\n~^",
]


@pytest.fixture(scope="session")
def awkward():
    """Names that mean something in HTML, Markdown, LaTeX, mathtext or a spreadsheet."""
    return AWKWARD


@pytest.fixture(scope="session")
def analysis():
    """Every part of an analysis, on a game with awkward names, parallel edges and no coordinates."""
    *sources, hub = AWKWARD
    edges = [edge for i, source in enumerate(sources, 1) for edge in ((source, "t", 12 / i), (source, hub, 0))]
    edges += [(hub, "t", 13, 0, AWKWARD[1]), (hub, "t", 20), ("t", "t", 1)]
    game = ndg.Game(edges, [(source, "t", 1, source) for source in sources], name=" ".join(AWKWARD[:3]))
    return ndg.analyze(game, worst=True, frontier=True, subsidies=True, abrd_alpha=1, start="random", solver="highs")


@pytest.fixture(scope="session")
def large():
    """400 players on 3,000 edges, with no time for a proof. The start makes its two profiles differ."""
    game = ndg.generate("geometric", nodes=1000, edges=3000, players=400, costs="length", phi=10, perturb="b")
    return ndg.analyze(game, start="random", solver="highs", time_limit=0)


@pytest.fixture(scope="session")
def sweep(tmp_path_factory):
    """A folder with proven, unproven and failed runs."""
    folder = tmp_path_factory.mktemp("sweep")
    games = [ndg.generate("harmonic", players=3 + i).replace(name=name) for i, name in enumerate(AWKWARD[:3])]
    parts = [
        {"name": AWKWARD[1], "game": games, "alpha": ["paper", 1]},
        {"family": "grid", "players": 12, "costs": "length", "phi": 10, "time_limit": 0, "measures": "stability"},
        {"family": "random", "nodes": 3, "edges": 9},
    ]
    spec = {"name": AWKWARD[0], "repetitions": 2, "solver": "highs", "part": parts, "lemma": {"samples": 1000}}
    ndg.experiment(spec, folder, workers=1)
    return folder
