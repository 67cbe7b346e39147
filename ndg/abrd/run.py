"""ε-ABRD: approximate best-response dynamics."""

import math
import time
from collections import Counter
from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import numpy as np

from ndg.abrd.guarantees import Alpha, move_bound, recorded_alpha, resolve_alpha
from ndg.errors import InputError
from ndg.game import Game
from ndg.job import Job, OnProgress, require_choice, require_count, require_number
from ndg.profile import Profile
from ndg.results.answers import DynamicsResult
from ndg.results.records import Move, Run
from ndg_solvers.budget import Budget
from ndg_solvers.dynamics.live_profile import LiveProfile
from ndg_solvers.dynamics.starts import STARTS, starting_paths
from ndg_solvers.tolerances import TOLERANCE

ORDERS = ("round-robin", "largest-gain", "random")
RANDOM_RETURNS = 25
"""A random order can leave a cycle, so it is given up only after this many returns to one profile."""
EDGES_PER_STEP = 3_000_000
"""Between two looks at the clock, searches touch at most about this many edges."""


def dynamics(
    game: Game,
    alpha: Alpha = "paper",
    epsilon: float = 0.01,
    *,
    start: str | Profile = "alone",
    order: str = "round-robin",
    max_moves: int | None = None,
    trace: bool = False,
    seed: int = 0,
    time_limit: float | None = 60.0,
    progress: OnProgress = None,
) -> DynamicsResult:
    """Run ε-ABRD: while a player can cut its cost by a factor above ``(1 + epsilon) * alpha``, it does.

    Parameters
    ----------
    alpha
        ``"paper"`` or ``"tight"``, at which the dynamics must converge, or a number of 1 or more.
    start
        ``"alone"`` (each player's best path in the empty network), ``"sequential"`` (players arrive in order),
        ``"random"`` or a `Profile`.
    order
        Who moves next: ``"round-robin"``, ``"largest-gain"`` or ``"random"``.
    max_moves
        Stop with status ``"limit"`` after this many moves.
    trace
        Record every move.

    Examples
    --------
    >>> game = Game([("s", "t", 1), ("s", "t", 6)], [("s", "t"), ("s", "t", 2)])
    >>> run = dynamics(game, alpha=1, epsilon=0, start=Profile(game, [[1], [1]])).dynamics
    >>> run.status, run.moves, run.cost
    ('converged', 2, 1.0)

    References
    ----------
    H. Gan, X. Meng, C. Ren, Y. Shi. Approximate Nash Equilibria Algorithms for Shapley Network Design Games.
    """
    job = Job(game, time_limit, seed, progress)
    options = check_options(game, alpha, epsilon, start, order)
    max_moves = None if max_moves is None else require_count("max_moves", max_moves, 0)
    with job.budget.catching_ctrl_c():
        run = run_abrd(game, job.budget, alpha, epsilon, start, order, max_moves=max_moves, trace=trace, seed=seed)
    finished = run.status != "limit" or run.moves == max_moves
    return DynamicsResult(dynamics=run, **job.close(finished, options | {"max_moves": max_moves, "trace": bool(trace)}))


def check_options(game: Game, alpha: Alpha, epsilon: float, start: str | Profile, order: str) -> dict[str, Any]:
    """Refuse bad options, and return them as a result records them."""
    if isinstance(start, Profile) and start.game.content_hash != game.content_hash:
        raise InputError("the start profile belongs to another game. Rebuild it with Profile(game, profile).")
    return {
        "alpha": recorded_alpha(game, alpha),
        "epsilon": require_number("epsilon", epsilon),
        "start": "profile" if isinstance(start, Profile) else require_choice("start", start, STARTS),
        "order": require_choice("order", order, ORDERS),
    }


def run_abrd(
    game: Game,
    budget: Budget,
    alpha: Alpha,
    epsilon: float = 0.0,
    start: str | Profile = "alone",
    order: str = "round-robin",
    *,
    max_moves: int | None = None,
    trace: bool = False,
    seed: int = 0,
) -> Run:
    began, target = time.monotonic(), (1 + epsilon) * resolve_alpha(game, alpha)
    if isinstance(start, str):
        start = Profile._trusted(game, starting_paths(game._network, start, np.random.default_rng([seed, 0])))
    first = Profile(game, start) if start.game != game else start
    walk = Walk(first, target, order, seed, trace=trace)
    # Measuring the last profile takes about as long as making the first one did.
    clock = budget.part(reserve=min(time.monotonic() - began, budget.remaining / 2))
    for _ in walk.steps(math.inf if max_moves is None else max_moves):
        budget.report("dynamics", detail=f"{walk.live.moves:,} moves")
        if clock.spent:
            break
    last = walk.profile
    if walk.status == "limit" and last.is_equilibrium(target):
        walk.status = "converged"
    if walk.status == "cycle":
        last = _most_stable(Walk(first, target, order, seed), walk.live.moves, clock)
    return Run(
        status=walk.status,
        cost=last.cost,
        alpha=last.alpha,
        target_alpha=target,
        moves=walk.live.moves,
        profile=last,
        seconds=time.monotonic() - began,
        move_bound=move_bound(game, epsilon),
        start_cost=first.cost,
        best_responses=walk.live.visits,
        trace=_moves(first, walk.live) if trace else None,
    )


class Walk:
    """The dynamics from one profile, a few moves at a time. `status` stays ``"limit"`` until they end."""

    def __init__(
        self, first: Profile, target: float, order: str = "round-robin", seed: int = 0, *, trace: bool = False
    ) -> None:
        self.game, self.order, self.status = first.game, order, "limit"
        self.live = LiveProfile(self.game._network, first._paths, trace=trace)
        self.factor = target * (1 + TOLERANCE)
        self.rng = np.random.default_rng([seed, 1])

    @property
    def profile(self) -> Profile:
        return Profile._trusted(self.game, self.live.paths)

    def steps(self, max_moves: float = math.inf, moves_per_step: int = 1 << 30) -> Iterator[None]:
        live, batch = self.live, max(1, EDGES_PER_STEP // max(self.game.n_edges, 1))
        returns: Counter[bytes] = Counter()
        while live.moves < max_moves:
            fingerprint = blake2b(live.paths.key(), digest_size=16).digest()
            if returns[fingerprint] >= (RANDOM_RETURNS if self.order == "random" else 1):
                self.status = "cycle"
                return
            returns[fingerprint] += 1
            live.recount()
            waiting, before = self._round(), live.moves
            while len(waiting) and live.moves < max_moves:
                most = int(min(moves_per_step, max_moves - live.moves))
                waiting = waiting[live.visit(waiting[:batch], self.factor, most) :]
                if len(waiting) or live.moves > before:
                    yield
            if live.moves == before:
                self.status = "converged"
                return

    def _round(self) -> np.ndarray:
        if self.order != "largest-gain":
            return (
                self.rng.permutation(self.game.n_players) if self.order == "random" else np.arange(self.game.n_players)
            )
        profile = self.profile
        self.live.visits += self.game.n_players
        gain = (profile.player_costs - profile.best_response_costs) * (profile.player_alphas > self.factor)
        return np.flatnonzero((gain > 0) & (gain * (1 + TOLERANCE) >= gain.max()))[:1]


def _most_stable(replay: Walk, moves: int, budget: Budget) -> Profile:
    """Walk the same moves again, this time measuring α after each."""
    best = replay.profile
    for _ in replay.steps(moves, moves_per_step=1):
        best = min(best, replay.profile, key=lambda profile: (profile.alpha, profile.cost))
        if budget.spent:
            break
    return best


def _moves(first: Profile, live: LiveProfile) -> tuple[Move, ...]:
    log = np.concatenate([np.zeros((0, 6)), *live.log])
    log[:, 3:] = np.cumsum(log[:, 3:], axis=0) + np.array([first.cost, first.potential, first.tight_potential])
    return tuple(Move(int(player), *values) for player, *values in log.tolist())
