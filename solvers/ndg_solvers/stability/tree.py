"""A branch-and-bound tree that several threads explore, each with an `Explorer` of its own.

A *turn* deals the best open nodes out, lets each thread do a counted amount of work, and takes the outcomes in in the
threads' order. So the search depends on the number of threads, but not on which of them is quicker.
"""

import heapq
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple, Protocol

import numpy as np

from ndg_solvers.budget import OutOfTime
from ndg_solvers.milp import TooLarge
from ndg_solvers.network import Paths
from ndg_solvers.stability.region import Region

QUEUE_BYTES = 300_000_000
"""A tree whose open nodes take more memory than this goes on depth first."""
STACK_BYTES = 500_000_000
"""The most memory that the depth-first search may take on top of that."""
NODE_OVERHEAD = 300
"""The bytes that Python needs for an open node beside its state."""
HAND = 8
"""The most nodes that a thread is dealt."""
WIDEST_GAP = 0.03
"""For steering the search, a cap further above the bound than this share of it counts as this near."""


class Node(NamedTuple):
    bound: float
    state: Any  # the explorer's own; bytes, or something with `nbytes`


class Expansion(NamedTuple):
    children: list[Node]  # the most promising last; a single child continues the work on its parent
    found: list[Paths]  # equilibria
    unstable: list[Paths]  # other profiles that came up
    work: float  # roughly the nanoseconds spent, by counting


class Explorer(Protocol):
    region: Region
    """A fork that no other explorer uses. The tree keeps its cap up to date."""
    dives: bool
    """Whether a child is much cheaper to expand right after its parent."""

    def root(self) -> Node: ...

    def expand(self, node: Node) -> Expansion: ...


def steering_gap(bound: float, cap: float) -> float:
    return min(cap - bound, WIDEST_GAP * abs(bound))


def size_of(state: Any) -> int:
    return NODE_OVERHEAD + (len(state) if isinstance(state, bytes) else state.nbytes)


class Tree:
    """`new_explorer` is given a fork of `region`, and is called when one more thread has work."""

    def __init__(self, region: Region, new_explorer: Callable[[Region], Explorer]) -> None:
        self._region = region
        self._new_explorer = new_explorer
        self._explorers = [new_explorer(region.fork())]
        self._order = count(0, -1)  # of equal bounds, the newest node goes first
        self._queue: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []  # takes the nodes while memory is short
        self._bytes = 0
        self._push(self._explorers[0].root())

    @property
    def bound(self) -> float:
        """On the equilibria within the region's cap that have not been found. It is inf if there are none."""
        bounds = [node.bound for node in self._stack] + [entry[0] for entry in self._queue[:1]]
        least = min(bounds, default=np.inf)
        return least if least <= self._region.cap else np.inf

    def advance(self, work: float, threads: int) -> Expansion:
        """One turn, of about `work` per thread. If time runs out, the nodes stay open. Raises TooLarge."""
        if self._bytes > QUEUE_BYTES + STACK_BYTES:
            raise TooLarge(f"its search tree would need over {(QUEUE_BYTES + STACK_BYTES) // 10**6} MB")
        budget = self._region.budget
        hands = self._deal(threads)
        try:
            while len(self._explorers) < len(hands):
                self._explorers.append(self._new_explorer(self._region.fork()))
            outcomes = budget.map(lambda seat: self._play(self._explorers[seat], hands[seat], work), range(len(hands)))
        except BaseException:
            for hand in hands:
                for node in hand:
                    self._push(node)
            raise
        for outcome in outcomes:
            for node in outcome.children:
                self._push(node)
        return Expansion(
            children=[],
            found=[paths for outcome in outcomes for paths in outcome.found],
            unstable=[paths for outcome in outcomes for paths in outcome.unstable],
            work=max((outcome.work for outcome in outcomes), default=0.0),
        )

    def resume(self) -> None:
        """Go on with new explorers, since a deadline may have left their solvers cancelled."""
        self._explorers.clear()

    def _deal(self, threads: int) -> list[list[Node]]:
        """Each hand has its best node last."""
        nodes: list[Node] = []
        while len(nodes) < HAND * threads and (self._stack or self._queue):
            node = self._stack.pop() if self._stack else heapq.heappop(self._queue)[2]
            self._bytes -= size_of(node.state)
            if node.bound <= self._region.cap:
                nodes.append(node)
        return [nodes[seat::threads][::-1] for seat in range(min(threads, len(nodes)))]

    def _play(self, explorer: Explorer, hand: list[Node], work: float) -> Expansion:
        """One thread's turn. It ends early at a find, which may lower the cap."""
        region = explorer.region
        region.cap = self._region.cap
        open_nodes = list(hand)
        floor = hand[-1].bound
        dive_below = floor + steering_gap(floor, region.cap) / 2
        found: list[Paths] = []
        unstable: list[Paths] = []
        spent = 0.0
        with suppress(OutOfTime):
            while open_nodes and not found and spent < work:
                region.budget.check()
                expansion = explorer.expand(open_nodes[-1])
                open_nodes[-1:] = expansion.children
                found += expansion.found
                unstable += expansion.unstable
                spent += expansion.work
                diving = explorer.dives and expansion.children and open_nodes[-1].bound <= dive_below
                if not (diving or self._bytes > QUEUE_BYTES):
                    open_nodes.sort(key=lambda node: -node.bound)
        return Expansion(open_nodes, found, unstable, spent)

    def _push(self, node: Node) -> None:
        self._bytes += size_of(node.state)
        if self._stack or self._bytes > QUEUE_BYTES:
            self._stack.append(node)
        else:
            heapq.heappush(self._queue, (node.bound, next(self._order), node))
