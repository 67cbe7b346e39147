"""Splitting a game at its cut nodes.

All simple paths between two nodes cross the same *blocks* (biconnected components), and enter and leave each at the
same nodes. So each block is a game of its own. A bridge leaves no choice, and a block that nobody crosses is of no use.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Ints, Mask
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Graph, Network, Paths, build_network, subnetwork


class Block(NamedTuple):
    network: Network  # with the players that cross the block, from where they enter to where they leave
    edges: Ints  # (its edges,) their numbers in the whole network
    players: Ints  # (its players,) likewise


def both_ways(network: Network) -> Graph:
    """The edges at each node, whatever their direction."""
    if not network.directed:
        return network.forward
    tail = network.arc_tail[::2]
    head = network.arc_head[::2]
    players = (network.source, network.target, network.weight)
    return build_network(network.through, False, tail, head, network.costs, *players).forward


def split_blocks(network: Network, paths: Paths) -> tuple[list[Block], Mask]:
    """The blocks that leave someone a choice, and the bridges that someone must use. `paths` may be any profile."""
    label = _block_labels(network)
    size = np.bincount(label, minlength=network.n_edges)
    crossed = label[paths.arcs >> 1]
    bridges = np.zeros(network.n_edges, bool)
    bridges[paths.arcs[size[crossed] == 1] >> 1] = True

    owner = paths.owners()
    enters = np.ones(len(crossed), bool)
    enters[1:] = (crossed[1:] != crossed[:-1]) | (owner[1:] != owner[:-1])
    first = np.flatnonzero(enters)
    last = np.append(first[1:], len(crossed))[: len(first)] - 1
    stays = _group(crossed[first])
    edges = _group(label)
    blocks = []
    for name, stay in stays.items():
        if size[name] > 1:
            players = owner[first[stay]]
            source = network.arc_tail[paths.arcs[first[stay]]]
            target = network.arc_head[paths.arcs[last[stay]]]
            inside = subnetwork(network, edges[name], source, target, network.weight[players])
            blocks.append(Block(inside, edges[name], players))
    return blocks, bridges


def _group(labels: Ints) -> dict[int, Ints]:
    """For each label, where it occurs."""
    order = np.argsort(labels, kind="stable")
    names, first = np.unique(labels[order], return_index=True)
    return dict(zip(names.tolist(), np.split(order, first[1:]), strict=False))


def _block_labels(network: Network) -> Ints:
    """Per edge, one of the edges of its block."""
    graph = both_ways(network)
    order = np.empty(network.n_nodes, np.int64)
    rank = np.full(network.n_nodes, -1)
    via = np.full(network.n_nodes, -1)
    low = np.empty(network.n_nodes, np.int64)
    label = np.arange(network.n_edges)
    _search_depth_first(graph, network.arc_tail, graph.first[:-1].copy(), order, rank, via, low)
    _label_edges(graph, network.arc_tail, order, rank, via, low, label)
    return label


@lean_kernel
def _search_depth_first(
    graph: Graph, arc_tail: Ints, next_slot: Ints, order: Ints, rank: Ints, via: Ints, low: Ints
) -> None:
    """Fill the preorder, each node's `rank` in it, the arc `via` which it was found, and its low point.

    Hopcroft and Tarjan, "Efficient algorithms for graph manipulation", Communications of the ACM 16 (1973).
    """
    found = 0
    for root in range(len(rank)):
        node = root if rank[root] < 0 else -1
        while node >= 0:
            if rank[node] < 0:
                order[found] = node
                rank[node] = found
                low[node] = found
                found += 1
            slot = next_slot[node]
            if slot < graph.first[node + 1]:
                next_slot[node] += 1
                other = graph.neighbour[slot]
                if rank[other] < 0:
                    via[other] = graph.arc[slot]
                    node = other
                else:
                    low[node] = min(low[node], rank[other])
            elif node == root:
                node = -1
            else:
                parent = arc_tail[via[node]]
                low[parent] = min(low[parent], low[node])
                node = parent


@lean_kernel
def _label_edges(graph: Graph, arc_tail: Ints, order: Ints, rank: Ints, via: Ints, low: Ints, label: Ints) -> None:
    """A node's edges to its ancestors lie in its parent's block if its subtree reaches past the parent."""
    for node in order:
        if via[node] >= 0:
            parent = arc_tail[via[node]]
            block = label[via[parent] >> 1] if low[node] < rank[parent] else via[node] >> 1
            for slot in range(graph.first[node], graph.first[node + 1]):
                if rank[graph.neighbour[slot]] < rank[node]:
                    label[graph.arc[slot] >> 1] = block
