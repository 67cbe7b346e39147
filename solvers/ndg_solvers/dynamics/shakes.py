"""An iterated local search over equilibria (Lourenço, Martin and Stützle, 2003), valid for any costs.

A *shake* disturbs the prices near a used edge, lets players respond to them, and runs the true dynamics from there.
Shaken players may be altruists, who heed the social cost, or be taken out and put back together, as in ruin and
recreate (Schrimpf et al., 2000). Either lets a group move where nobody would move alone.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ndg_solvers.arrays import Floats, Ints, Mask
from ndg_solvers.dynamics.routes import Routes, copy_routes, enter, leave, reroute, routes_cost, same_loads
from ndg_solvers.jit import lean_kernel
from ndg_solvers.network import Network
from ndg_solvers.shortest_paths import Tree, new_tree
from ndg_solvers.tolerances import TOLERANCE

ROUNDS: Any = np.int64(15)
"""Dynamics that have not settled after this many rounds are taken to cycle."""
DISTURBED_ROUNDS: Any = np.int64(2)
TEMPERATURE = 0.005
"""The typical share by which the current equilibrium may get worse."""
CLOSED = 1000.0
"""The factor on the price of an edge that a shake closes."""
NOISE = 0.5
"""The most by which a shake moves all prices, as a share."""
BLUR = 2.0
"""The most by which blurring moves the logarithm of a price."""
DISCOUNT = 0.1
"""The greatest factor on the price of an edge that a shake makes cheap."""
LONGEST_WALK = 4
NOISY, ALTRUISTIC, REINSERTING = 0.5, 0.6, 0.7
"""The shares of the shakes that move all prices, that have altruists, and that take players out."""
MODULUS = 2**31 - 1
MULTIPLIER = 48271
"""Park and Miller's generator, which gives the same numbers compiled or not."""


class Walker(NamedTuple):
    """One local search. Values are costs, or their negatives if dear equilibria are sought."""

    current: Routes
    trial: Routes
    best: Routes
    current_value: Floats  # (1,) inf while `current` is no equilibrium
    best_value: Floats  # (1,)
    scale: Floats  # (edges,) the factors on the prices
    touched: Mask  # (edges,) those whose users a shake may take out
    order: Ints  # (players,)
    tree: Tree
    random: Ints  # (1,) the generator's state
    responses: Ints  # (1,) best responses so far
    stop: Ints  # (1,) another thread may set this


def new_walker(network: Network, seed: int) -> Walker:
    return Walker(
        current=Routes.empty(network),
        trial=Routes.empty(network),
        best=Routes.empty(network),
        current_value=np.full(1, np.inf),
        best_value=np.full(1, np.inf),
        scale=np.ones(network.n_edges),
        touched=np.zeros(network.n_edges, bool),
        order=np.arange(network.n_players),
        tree=new_tree(network.n_nodes),
        random=np.array([1 + seed % (MODULUS - 1)]),
        responses=np.zeros(1, np.int64),
        stop=np.zeros(1, np.int64),
    )


@lean_kernel
def _uniform(random: Ints) -> float:
    random[0] = random[0] * MULTIPLIER % MODULUS
    return float(random[0] / MODULUS)


@lean_kernel
def _shuffle(order: Ints, random: Ints) -> None:
    for last in range(len(order) - 1, 0, -1):
        other = int(_uniform(random) * (last + 1))
        order[last], order[other] = order[other], order[last]


@lean_kernel
def _used_edge(routes: Routes, random: Ints) -> int:
    chosen = 0
    seen = 0
    for edge, users in enumerate(routes.users):
        if users:
            seen += 1
            if _uniform(random) * seen < 1:
                chosen = edge
    return chosen


@lean_kernel
def _disturb_walk(network: Network, edge: int, discount: bool, walker: Walker) -> None:
    """Walk a few steps from an end of `edge`. Make the walk cheap, or blur the prices around it."""
    graph = network.forward
    random = walker.random
    node = network.arc_tail[2 * edge + int(2 * _uniform(random))]
    for _ in range(1 + int(LONGEST_WALK * _uniform(random))):
        for around in (network.forward, network.backward):
            for slot in range(around.first[node], around.first[node + 1]):
                if not walker.touched[around.arc[slot] >> 1] and not discount:
                    walker.scale[around.arc[slot] >> 1] *= math.exp(BLUR * (2 * _uniform(random) - 1))
                walker.touched[around.arc[slot] >> 1] = True
        degree = graph.first[node + 1] - graph.first[node]
        if degree == 0:
            return
        slot = graph.first[node] + int(degree * _uniform(random))
        if discount:
            walker.scale[graph.arc[slot] >> 1] = DISCOUNT * _uniform(random)
        node = graph.neighbour[slot]


@lean_kernel
def _disturb(network: Network, walker: Walker) -> None:
    """Fill `scale` and `touched`."""
    random = walker.random
    noise = NOISE * _uniform(random) if _uniform(random) < NOISY else 0.0
    for edge in range(len(walker.scale)):
        walker.scale[edge] = 1 + noise * (2 * _uniform(random) - 1)
        walker.touched[edge] = False
    edge = _used_edge(walker.current, random)
    kind = int(3 * _uniform(random))
    if kind == 0:
        walker.scale[edge] = CLOSED
        walker.touched[edge] = True
    else:
        _disturb_walk(network, edge, kind == 1, walker)


@lean_kernel
def _reinsert(network: Network, altruism: float, walker: Walker) -> None:
    """Take out all users of the touched edges, and put them back one by one."""
    trial = walker.trial
    for player, weight in enumerate(network.weight):
        for step in range(trial.size[player]):
            if walker.touched[trial.arcs[player, step] >> 1]:
                leave(trial, player, weight)
                trial.size[player] = 0
                break
    for player in walker.order:
        if trial.size[player] == 0 and not walker.stop[0]:
            reroute(network, trial, player, walker.scale, altruism, np.float64(1.0), walker.tree)
            enter(trial, player, network.weight[player])
            walker.responses[0] += 1


@lean_kernel
def _settle(network: Network, altruism: float, factor: float, rounds: int, known: float, walker: Walker) -> bool:
    """Run the dynamics on `trial`. True if they come to rest, unless at `current` and that has a `known` value."""
    trial = walker.trial
    n_players = len(walker.order)
    content = 0  # players in a row
    for visit in range(rounds * n_players):
        if walker.stop[0]:
            return False
        player = walker.order[visit % n_players]
        leave(trial, player, network.weight[player])
        moved = reroute(network, trial, player, walker.scale, altruism, factor, walker.tree)
        enter(trial, player, network.weight[player])
        walker.responses[0] += 1
        content = 1 if moved else content + 1
        if content == 1 and known < np.inf and same_loads(walker.current, trial):
            return False
        if content == n_players:
            return True
    return False


@lean_kernel
def shake(network: Network, factor: float, sign: float, responses: int, walker: Walker) -> None:
    """Go on for about so many best `responses`. `sign` is -1 for dear equilibria."""
    random = walker.random
    last = walker.responses[0] + responses
    copy_routes(network.weight, walker.current, walker.trial)
    copy_routes(network.weight, walker.trial, walker.current)
    while walker.responses[0] < last and not walker.stop[0]:
        copy_routes(network.weight, walker.current, walker.trial)
        _disturb(network, walker)
        _shuffle(walker.order, random)
        altruism = math.sqrt(_uniform(random)) if _uniform(random) < ALTRUISTIC else 0.0
        if _uniform(random) < REINSERTING:
            _reinsert(network, altruism, walker)
        else:
            _settle(network, altruism, 1 + TOLERANCE, DISTURBED_ROUNDS, np.inf, walker)

        for edge in range(len(walker.scale)):
            walker.scale[edge] = 1.0
        _shuffle(walker.order, random)
        if not _settle(network, np.float64(0.0), factor, ROUNDS, walker.current_value[0], walker):
            continue
        value = sign * routes_cost(network.costs, walker.trial)
        if value < walker.current_value[0] - TEMPERATURE * abs(value) * math.log(_uniform(random)):
            walker.current_value[0] = value
            copy_routes(network.weight, walker.trial, walker.current)
        if value < walker.best_value[0]:
            walker.best_value[0] = value
            copy_routes(network.weight, walker.trial, walker.best)
