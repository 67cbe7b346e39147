"""Every α-equilibrium, cheapest first."""

import heapq
import math
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice

from ndg.abrd.guarantees import Alpha, recorded_alpha, resolve_alpha
from ndg.errors import IncompleteError
from ndg.exact.extremes import extreme_equilibrium
from ndg.exact.study import Study, solution
from ndg.game import Game
from ndg.job import OnProgress, require_count
from ndg.results.answers import EquilibriaResult
from ndg.results.records import Solution
from ndg_solvers.network import Paths, social_cost
from ndg_solvers.stability.region import Region
from ndg_solvers.stability.search import search
from ndg_solvers.stability.symmetry import equal_players, rearrangements
from ndg_solvers.tolerances import TOLERANCE

BANDS = (1.002, 1.01, 1.04, 1.15, math.inf)
"""Caps on the cost, over that of the cheapest equilibrium. A low cap makes the search much smaller."""
SECONDS_PER_ARC = 2e-6
"""Time set aside for writing the result, which can be long, per arc of a listed profile."""


def equilibria(
    game: Game,
    alpha: Alpha = 1,
    *,
    limit: int | None = None,
    merge_equal: bool = False,
    solver: str = "cbc",
    time_limit: float | None = 60.0,
    seed: int = 0,
    progress: OnProgress = None,
) -> EquilibriaResult:
    """List the α-equilibria, cheapest first. `iter_equilibria` is the lazy version.

    Parameters
    ----------
    alpha
        A number of 1 or more, ``"paper"`` or ``"tight"``.
    limit
        List at most this many. The result is still `complete` if there is no other.
    merge_equal
        Count profiles as one if they differ only by swapping players with the same source, target and weight.

    The other parameters are those of `optimum`.

    Examples
    --------
    >>> game = Game([("s", "t", 1), ("s", "t", 2)], [("s", "t"), ("s", "t")])
    >>> result = equilibria(game)
    >>> [found.cost for found in result], result.complete
    ([1.0, 2.0], True)
    """
    study = Study(game, solver, time_limit, seed, progress)
    limit = None if limit is None else require_count("the limit", limit, 1)
    listing = _Listing(study, resolve_alpha(game, alpha), merge_equal)
    with study.budget.catching_ctrl_c(), closing(listing.run()) as stream:
        found = []
        for item in islice(stream, limit):
            found.append(item)
            study.budget.deadline -= SECONDS_PER_ARC * (listing.arcs + 4 * game.n_players)
        full = len(found) == limit and all(item.proven for item in found)
        more = full and listing.has_more(stream)
    options = {"alpha": recorded_alpha(game, alpha), "limit": limit, "merge_equal": bool(merge_equal)}
    complete = listing.complete and not more
    found.sort(key=lambda item: item.cost or 0.0)
    return EquilibriaResult(
        target_alpha=listing.alpha, equilibria=tuple(found), complete=complete, **study.close(complete or more, options)
    )


def iter_equilibria(
    game: Game,
    alpha: Alpha = 1,
    *,
    merge_equal: bool = False,
    solver: str = "cbc",
    time_limit: float | None = 60.0,
    seed: int = 0,
    progress: OnProgress = None,
) -> Iterator[Solution]:
    """Yield the α-equilibria, cheapest first, each as soon as its place is proven. See `equilibria`.

    Only time spent in the search counts toward `time_limit`. The iterator ends only when there is no other
    equilibrium: if it is cut short, it raises `IncompleteError`.
    """
    study = Study(game, solver, time_limit, seed, progress)
    listing, budget = _Listing(study, resolve_alpha(game, alpha), merge_equal), study.budget

    def stream(remaining: float) -> Iterator[Solution]:
        budget.extend_to(remaining)
        for item in listing.run():
            if item.proven:
                remaining = budget.remaining
                yield item
                budget.extend_to(remaining)
        if not listing.complete:
            raise IncompleteError(
                " ".join(study.notes[:1]) or "time ran out before all equilibria were found. Raise time_limit."
            )

    return stream(budget.remaining)


class _Listing:
    def __init__(self, study: Study, alpha: float, merge_equal: bool) -> None:
        self.study, self.alpha, self.merge_equal, self.complete, self.arcs = study, alpha, merge_equal, False, 0
        self._waiting: list[tuple[float, bytes, Paths]] = []  # found, but a cheaper one may still turn up
        self._seen: set[bytes] = set()
        self._any_will_do = False

    def has_more(self, stream: Iterator[Solution]) -> bool:
        """Look for one more equilibrium, whatever its place in the list. This ends `stream`, which is from `run`."""
        self._any_will_do = True
        return bool(self._waiting) or next(stream, None) is not None or bool(self._waiting)

    def run(self) -> Generator[Solution, None, None]:
        study, factor = self.study, self.alpha * (1 + TOLERANCE)
        study.find_optimum(0.5)
        cheapest = extreme_equilibrium(study, factor, study.part(1.0))
        self.complete, bound = cheapest.status == "none", cheapest.bound or 0.0
        if cheapest.profile is None:
            return
        self._classes = equal_players(study.network)
        self._add(cheapest.profile._paths)
        with study.attempt():
            yield from self._release(bound)
            for band in BANDS[-1:] if not bound else BANDS:
                cap = band * bound if band < math.inf else band
                region = Region(study.network, factor, study.budget, cap=cap, bound=bound)
                for found in search(region, study.backend, study.met):
                    if found is not None:
                        self._add(found)
                    if self._any_will_do and self._waiting:
                        return
                    yield from self._release(min(region.bound, cap))
                    study.budget.report("equilibria", min(region.bound, cap), detail=f"{len(self._seen):,} found")
                yield from self._release(cap)
            self.complete = True
        for _, _, paths in heapq.nsmallest(100, self._waiting):  # true equilibria, though others may lie between
            yield solution(
                study.profile(paths), False, min(bound, social_cost(study.network, paths)), study.budget.elapsed
            )

    def _add(self, paths: Paths) -> None:
        paths = next(rearrangements(paths, self._classes))
        if paths.key() not in self._seen:
            self._seen.add(paths.key())
            heapq.heappush(self._waiting, (social_cost(self.study.network, paths), paths.key(), paths))

    def _release(self, bound: float) -> Iterator[Solution]:
        while self._waiting and self._waiting[0][0] <= bound * (1 + TOLERANCE):
            first = heapq.heappop(self._waiting)[2]
            self.arcs = len(first.arcs)
            for paths in [first] if self.merge_equal else rearrangements(first, self._classes):
                if paths.key() != first.key():
                    self.study.budget.check()
                yield solution(self.study.profile(paths), True, bound, self.study.budget.elapsed)
