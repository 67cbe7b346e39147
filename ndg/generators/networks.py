"""Connected networks without costs."""

import math
from typing import NamedTuple

import numpy as np

from ndg.errors import InputError
from ndg.generators.parameters import MOST_ITEMS
from ndg_solvers.arrays import Floats, Ints


class Topology(NamedTuple):
    """Links as rows of two node indices, and coordinates where the family has them."""

    links: Ints
    pos: Floats | None = None


def grid(nodes: int, width: int) -> Topology:
    """Rows of `width` nodes. The last row may be shorter."""
    index = np.arange(nodes)
    across = index[:-1][index[1:] % width != 0]
    down = index[: max(0, nodes - width)]
    links = np.concatenate((np.column_stack((across, across + 1)), np.column_stack((down, down + width))))
    return Topology(links, np.column_stack((index % width, index // width)).astype(float))


def layered(nodes: int, width: int, rooted: bool) -> Topology:
    """Layers of `width` nodes, each linked to all of the next. If `rooted`, the last node is a layer of its own."""
    if width >= nodes:
        raise InputError(f"width is {width}, which leaves one layer for {nodes} nodes. Give a width below {nodes}.")
    if nodes * width > MOST_ITEMS:
        raise InputError(f"these layers would have about {nodes * width:,} edges. Give fewer nodes or a smaller width.")
    layers = np.split(np.arange(nodes), sorted({*range(width, nodes, width), *([nodes - 1] if rooted else [])}))
    links = [(u, v) for depth, layer in enumerate(layers[1:]) for u in layers[depth] for v in layer]
    pos = [(depth, row - (len(layer) - 1) / 2) for depth, layer in enumerate(layers) for row in range(len(layer))]
    return Topology(np.array(links), np.array(pos))


def random(nodes: int, links: int, rng: np.random.Generator) -> Topology:
    """A uniformly random spanning tree, and further links drawn uniformly."""
    import networkx as nx

    chosen = dict.fromkeys(map(frozenset, nx.from_prufer_sequence(rng.integers(nodes, size=nodes - 2).tolist()).edges))
    while len(chosen) < links:
        for u, v in rng.integers(nodes, size=(links, 2)).tolist():
            if u != v:
                chosen.setdefault(frozenset((u, v)))
    return Topology(np.array([sorted(pair) for pair in list(chosen)[:links]]))


def geometric(nodes: int, links: int, rng: np.random.Generator) -> Topology:
    """Uniform points in the unit square, their minimum spanning tree, and the closest other pairs."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial import KDTree

    pos = rng.random((nodes, 2))
    points, radius = KDTree(pos), math.sqrt(links) / nodes
    while True:
        pairs = points.query_pairs(radius, output_type="ndarray")
        length = np.hypot(*(pos[pairs[:, 0]] - pos[pairs[:, 1]]).T)
        tree = minimum_spanning_tree(coo_array((length, pairs.T.astype(np.int32)), shape=(nodes, nodes))).tocoo()
        if len(pairs) >= links and tree.nnz == nodes - 1:
            break
        radius *= 1.3
    spanning = np.isin(pairs @ (nodes, 1), np.sort(np.column_stack((tree.row, tree.col))) @ (nodes, 1))
    return Topology(pairs[np.lexsort((length, ~spanning))[:links]].astype(np.int64), pos)


def scale_free(nodes: int, links: int, rng: np.random.Generator) -> Topology:
    """Preferential attachment (Barabási and Albert), with the links spread evenly over the arriving nodes."""
    tree: list[tuple[int, int]] = []
    others: list[tuple[int, int]] = []
    ends = [0]  # a node appears once per link, so a uniform draw is proportional to the degree
    for node in range(1, nodes):
        wanted = min(node, math.ceil((links - len(tree) - len(others)) / (nodes - node)))
        partners: dict[int, None] = dict.fromkeys(range(node) if wanted == node else ())
        while len(partners) < wanted:
            partners.update(dict.fromkeys(ends[i] for i in rng.integers(len(ends), size=wanted - len(partners))))
        first, *rest = ((partner, node) for partner in partners)
        tree.append(first)
        others += rest
        ends += [*partners, *[node] * wanted]
    return Topology(np.array(tree + others))


def count_links(nodes: int, edges: int | None, directed: bool) -> int:
    """The links that give a connected game `edges` edges. A directed game has two edges per link."""
    per_link, most = 1 + directed, nodes * (nodes - 1) // 2
    if edges is None:
        return min(2 * nodes, most)
    if not (nodes - 1) * per_link <= edges <= most * per_link:
        raise InputError(
            f"edges is {edges}, and a connected {'directed' if directed else 'undirected'} network on {nodes} nodes "
            f"has {(nodes - 1) * per_link} to {most * per_link}. Give a number in that range, or change nodes."
        )
    return math.ceil(edges / per_link)
