"""The commodities of the flow model, and the groups of them that may be given one orientation.

In an undirected network, flows that leave one root along a tree never cross an edge in opposite directions. Such a
*group* needs ``o(uv) + o(vu) <= y``, which is much stronger than bounding each flow by y alone. A *link* ties a
commodity to a group. docs/methods.md says when this is valid.
"""

from typing import NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask, offsets_of
from ndg_solvers.network import Network


class Flows(NamedTuple):
    """The players' commodities, followed by weightless ones that only say that two nodes are connected."""

    source: Ints
    target: Ints
    weight: Floats
    first_link: Ints  # commodity k has the links first_link[k] up to first_link[k + 1]
    group: Ints
    flip: Ints  # 1 where the group's root is the commodity's target
    n_groups: int


def components(source: Ints, target: Ints) -> list[list[int]]:
    """The sets of nodes that the players' paths must connect."""
    owner: dict[int, list[int]] = {}
    for u, v in zip(source.tolist(), target.tolist(), strict=True):
        small, large = sorted((owner.setdefault(u, [u]), owner.setdefault(v, [v])), key=len)
        if small is not large:
            large.extend(small)
            owner.update(dict.fromkeys(small, large))
    return list({id(nodes): nodes for nodes in owner.values()}.values())


def build_flows(network: Network, tree_like: Mask, *, connect: bool = True) -> Flows:
    """Group the players that are `tree_like`: those whose paths from a common end are known to form a tree."""
    source, target, k = network.source.tolist(), network.target.tolist(), network.n_players
    if network.directed:
        nothing = np.zeros(k, np.int64)
        return Flows(network.source, network.target, network.weight, np.arange(k + 1), nothing, nothing, 1)
    ends = np.concatenate((network.source[tree_like], network.target[tree_like]))
    degree, oriented = np.bincount(ends, minlength=network.n_nodes), tree_like.tolist()
    for nodes in components(network.source, network.target) if connect else ():
        if len(nodes) > 2 and network.through[nodes].all():
            root = max(nodes, key=degree.__getitem__)
            served = {
                s + t - root for s, t, tree in zip(source, target, oriented, strict=True) if tree and root in (s, t)
            }
            others = [node for node in nodes if node != root and node not in served]
            source, target, oriented = source + [root] * len(others), target + others, oriented + [True] * len(others)
            degree[root] += len(others)
    groups: dict[int, int] = {}
    links = []
    for commodity, pair in enumerate(zip(source, target, strict=True)):
        roots = pair[: 0 if not oriented[commodity] else 2 if commodity < k else 1]
        keys = [(root, flip) for flip, root in enumerate(roots) if degree[root] > 1] or [(-1 - commodity, 0)]
        links.append([(groups.setdefault(key, len(groups)), flip) for key, flip in keys])
    group, flip = np.array([link for some in links for link in some]).T.copy()
    weight = np.concatenate((network.weight, np.zeros(len(source) - k)))
    return Flows(
        np.array(source), np.array(target), weight, offsets_of(list(map(len, links))), group, flip, len(groups)
    )


def usable_arcs(network: Network, flows: Flows) -> Mask:
    """Per commodity, the arcs that a simple path from its source to its target could contain."""
    exists = np.zeros(2 * network.n_edges, bool)
    exists[network.forward.arc] = True
    tail, head, source, target = network.arc_tail, network.arc_head, flows.source[:, None], flows.target[:, None]
    leaves = (network.through[tail] | (tail == source)) & (tail != target)
    enters = (network.through[head] | (head == target)) & (head != source)
    return exists & leaves & enters & (source != target)


def edges_in(allowed: Mask) -> Mask:
    """The edges that some commodity may use."""
    arcs = np.asarray(allowed.any(axis=0))
    return arcs[::2] | arcs[1::2]
