"""ε-ABRD on arrays: rounds of best-response moves, until nobody moves or a profile comes back.

H. Gan, X. Meng, C. Ren, Y. Shi. Approximate Nash Equilibria Algorithms for Shapley Network Design Games.
"""

import math
from collections import Counter
from collections.abc import Iterator
from hashlib import blake2b

import numpy as np

from ndg_solvers.arrays import Ints
from ndg_solvers.best_response import improvement_factors, response_costs
from ndg_solvers.budget import Budget
from ndg_solvers.dynamics.live_profile import LiveProfile
from ndg_solvers.network import Network, Paths, social_cost
from ndg_solvers.tolerances import TOLERANCE

ORDERS = ("round-robin", "largest-gain", "random")
RANDOM_RETURNS = 25
"""A random order can leave a cycle, so it is given up only after this many returns to one profile."""
EDGES_PER_STEP = 3_000_000
"""Between two looks at the clock, searches touch at most about this many edges."""


class Walk:
    """The dynamics from one profile, a few moves at a time. A player moves if it gains a factor above `target`.

    `status` stays ``"limit"`` until it is ``"converged"`` or ``"cycle"``.
    """

    def __init__(
        self,
        network: Network,
        first: Paths,
        target: float,
        order: str,
        seed: int,
        *,
        trace: bool = False,
        threads: int = 1,
    ) -> None:
        self.network = network
        self.live = LiveProfile(network, first, trace=trace)
        self.status = "limit"
        self.threads = threads
        self._order = order
        self._factor = target * (1 + TOLERANCE)
        self._rng = np.random.default_rng([seed, 1])
        self._returns: Counter[bytes] = Counter()

    def steps(self, max_moves: float = math.inf, moves_per_step: int = 1 << 30) -> Iterator[None]:
        """Go on to the end or to `max_moves`, and yield whenever the caller may look at the clock or the profile."""
        live = self.live
        batch = max(1, EDGES_PER_STEP // max(self.network.n_edges, 1))
        while live.moves < max_moves:
            if self._closes_cycle():
                self.status = "cycle"
                return
            live.recount()
            waiting = self._next_round()
            moves_before = live.moves
            while len(waiting) and live.moves < max_moves:
                most = int(min(moves_per_step, max_moves - live.moves))
                visited = live.visit(waiting[:batch], self._factor, most)
                waiting = waiting[visited:]
                if len(waiting) or live.moves > moves_before:
                    yield
            if live.moves == moves_before:
                self.status = "converged"
                return

    def _closes_cycle(self) -> bool:
        """Note the profile at the start of a round, and say whether it has come back too often."""
        fingerprint = blake2b(self.live.paths.key(), digest_size=16).digest()
        self._returns[fingerprint] += 1
        return self._returns[fingerprint] > (RANDOM_RETURNS if self._order == "random" else 1)

    def _next_round(self) -> Ints:
        """The players to visit, in order."""
        if self._order == "round-robin":
            return np.arange(self.network.n_players)
        if self._order == "random":
            return self._rng.permutation(self.network.n_players)
        now, best = response_costs(self.network, self.live.paths, self.threads)
        self.live.visits += self.network.n_players
        gain = (now - best) * (improvement_factors(now, best) > self._factor)
        largest = (gain > 0) & (gain * (1 + TOLERANCE) >= gain.max())
        return np.flatnonzero(largest)[:1]


def most_stable_seen(replay: Walk, moves: int, budget: Budget) -> Paths:
    """Make the first `moves` of a new walk, and return its profile of least α, the cheapest if there are several."""

    def rank(paths: Paths) -> tuple[float, float]:
        alpha = improvement_factors(*response_costs(replay.network, paths, replay.threads)).max()
        return float(alpha), social_cost(replay.network, paths)

    best = replay.live.paths
    best_rank = rank(best)
    for _ in replay.steps(moves, moves_per_step=1):
        paths = replay.live.paths
        paths_rank = rank(paths)
        if paths_rank < best_rank:
            best = paths
            best_rank = paths_rank
        if budget.spent:
            break
    return best
