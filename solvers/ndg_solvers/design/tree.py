"""Best-first branch and bound over designs, with any relaxation.

Nodes are taken in batches, which the threads share. A node carries all that its relaxation starts from, and outcomes
are taken in in the batch's order, so the search does not depend on which thread is quicker.
"""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from ndg_solvers.arrays import Floats, Mask
from ndg_solvers.budget import Budget
from ndg_solvers.design.nodes import LEAST_FRACTION, Node, Relaxation, Relaxed
from ndg_solvers.design.pseudocosts import Pseudocosts

QUEUE_BYTES = 600_000_000
"""When the open nodes take more memory than this, the search goes on depth first."""
NODES_PER_THREAD = 4
"""In a batch. With more, threads wait less for each other, but nodes are taken further out of order."""


class Tree:
    """`offer` is shown the designs met, as masks of edges. `cutoff` gives the highest cost that is still wanted."""

    def __init__(self, relaxation: Relaxation, offer: Callable[[Mask], None], cutoff: Callable[[], float]) -> None:
        self._relaxation = relaxation
        self._offer = offer
        self._cutoff = cutoff
        self._pseudocosts = Pseudocosts(relaxation.stakes)
        self._order = count()
        self._queue: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._batch: list[Node] = []
        self._bytes = 0
        self.n_nodes = 0
        self.work = 0
        self.guide: Floats | None = None  # y in a recent node
        self._push(relaxation.root)

    @property
    def bound(self) -> float:
        """On the designs that are still wanted: inf once there are none."""
        nodes = [*self._batch, *self._stack, *(node for _, _, node in self._queue[:1])]
        return min((node.bound for node in nodes), default=np.inf)

    def advance(self, budget: Budget) -> None:
        """Work on one batch of nodes. If that fails, they are still open."""
        self._fill_batch(NODES_PER_THREAD * budget.threads)
        cutoff = self._cutoff()
        outcomes = budget.map(lambda node: self._relaxation.relax(node, cutoff, budget), self._batch)
        for node, relaxed in zip(self._batch, outcomes, strict=True):
            self.work += relaxed.work
            if not relaxed.finished:
                self._push(relaxed.node)
                continue
            self.n_nodes += 1
            if node.branch is not None:
                self._pseudocosts.record(node.branch, min(relaxed.node.bound, cutoff) - node.bound)
            if relaxed.node.bound <= cutoff:
                self._split(relaxed)
        self._batch = []

    def _split(self, relaxed: Relaxed) -> None:
        """Offer the node's design if it has one, and branch unless that is its only one."""
        edges = slice(self._relaxation.n_edges)
        node = relaxed.node
        self.guide = relaxed.values[edges]
        if not (node.may & ~node.must & (self._relaxation.stakes > 0))[edges].any():
            self._offer(node.may[edges])
            return
        if np.abs(self.guide - np.round(self.guide)).max() <= LEAST_FRACTION:
            self._offer(self.guide > 0.5)
        for child in relaxed.children(self._pseudocosts.choose(relaxed)):
            self._push(child)

    def _push(self, node: Node) -> None:
        if node.bound > self._cutoff():
            return
        if self._stack or self._bytes > QUEUE_BYTES:
            self._stack.append(node)
        else:
            self._bytes += node.nbytes
            heapq.heappush(self._queue, (node.bound, -next(self._order), node))

    def _fill_batch(self, size: int) -> None:
        while len(self._batch) < size and (self._stack or self._queue):
            if self._stack:
                node = self._stack.pop()
            else:
                node = heapq.heappop(self._queue)[2]
                self._bytes -= node.nbytes
            if node.bound <= self._cutoff():
                self._batch.append(node)
