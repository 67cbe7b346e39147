"""Rechecking what a result claims about its profiles, in exact fractions and with no solver."""

import math
import os
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ndg.abrd.guarantees import resolve_alpha
from ndg.errors import InputError
from ndg.exact.arithmetic import ExactProfile
from ndg.files import PathLike
from ndg.game import Game
from ndg.profile import Profile
from ndg.quantities import exact
from ndg.results.answers import Result
from ndg.results.reading import is_result_list, require_known_version
from ndg.results.records import Solution, quotient, ratio_to_optimum
from ndg.results.verdict import ProfileCheck, Verification
from ndg_solvers.tolerances import GAP, TOLERANCE

SINGLE = ("optimum", "best_equilibrium", "worst_equilibrium", "least_alpha", "abrd", "dynamics")
LISTS = ("equilibria", "frontier")
SLACK = 1 + TOLERANCE * 1.001
"""The tolerance, and a little for the rounding of the floating-point run that applied it."""


def verify(game: Game, result: Result | Profile | PathLike | dict[str, Any] | list[Any]) -> Verification:
    """Recheck a result or a bare profile: its paths, costs and α, and that its claims agree with each other.

    This checks profiles, not bounds: it does not repeat the search that showed that nothing better exists.

    Examples
    --------
    >>> game = Game([("s", "t", 1), ("s", "t", "10/3")], [("s", "t"), ("s", "t")])
    >>> verdict = verify(game, [[1], [1]])
    >>> verdict.ok, verdict.profiles[0].cost, verdict.profiles[0].alpha
    (True, Fraction(10, 3), Fraction(5, 3))
    """
    if not isinstance(game, Game):
        raise InputError(f"expected a Game, not {type(game).__name__}. Open a file with ndg.read(path).")
    data: Any = result
    where = "the result"
    if isinstance(result, str | os.PathLike):
        from ndg.formats.native import load_json

        data, where = load_json(result), str(result)
    elif isinstance(result, Result | Profile):
        data = result.to_dict() if isinstance(result, Result) else result.to_list()
    if is_result_list(data):
        data = next((item for item in data if _hash_in(item) == game.content_hash), data[0])
    data = {"profile": data} if isinstance(data, list) else data
    if not isinstance(data, dict) or not any(data.get(key) is not None for key in ("profile", *SINGLE, *LISTS)):
        raise InputError(
            f"{where}: there is no profile here. Give a result saved with -o, or a list with one path per player."
        )
    require_known_version(data, where)
    audit = _Audit(game, data, where)
    audit.run()
    return Verification(game, tuple(audit.failures), tuple(audit.checks.values()))


def _hash_in(data: dict[str, Any]) -> Any:
    return data["game"].get("hash") if isinstance(data.get("game"), dict) else None


def _same(claimed: float, true: Fraction | float) -> bool:
    return claimed <= true * SLACK and true <= claimed * SLACK


class _Audit:
    def __init__(self, game: Game, data: dict[str, Any], where: str) -> None:
        self.game, self.data, self.where = game, data, where
        self.failures: list[str] = []
        self.checks: dict[str, ProfileCheck] = {}
        self.profiles: dict[str, Profile] = {}
        self.records = dict(self._records())
        options = data.get("options")
        asked = options.get("alpha", 1) if isinstance(options, dict) else 1
        self.target = self._number(data, "target_alpha") or resolve_alpha(game, asked)

    def _records(self) -> Iterator[tuple[str, dict[str, Any]]]:
        if self.data.get("profile") is not None:
            yield "profile", self.data
        for key in SINGLE:
            if self.data.get(key) is not None:
                yield key, self._typed(self.data[key], dict, key)
        for key in LISTS:
            for index, record in enumerate(self._typed(self.data.get(key) or [], list, key)):
                yield f"{key}[{index}]", self._typed(record, dict, f"{key}[{index}]")

    def _typed(self, value: Any, kind: Any, place: str) -> Any:
        if not isinstance(value, kind) or isinstance(value, bool):
            raise InputError(f"{self.where}: {place} cannot be {value!r:.40}. Save the result again from ndg.")
        return value

    def _number(self, record: dict[str, Any], key: str) -> float | None:
        value = record.get(key)
        return None if value is None else float(max(-1e308, min(self._typed(value, int | float, key), 1e308)))

    def _expect(self, holds: object, place: str, problem: str) -> None:
        if not holds:
            self.failures.append(f"{place}: {problem}")

    def _claim(self, record: dict[str, Any], key: str, true: Fraction | float, place: str) -> None:
        """Check a number, if the record states it. Null stands for infinity."""
        if key in record:
            claimed = self._number(record, key)
            holds = _same(math.inf if claimed is None else claimed, true)
            self._expect(holds, place, f"{key} is given as {claimed}, but it is {float(true)!r}.")

    def run(self) -> None:
        if _hash_in(self.data) not in (None, self.game.content_hash):
            self.failures.append(
                "game: the result is for another game. Give the same file and import options as before."
            )
            return
        for place, record in self.records.items():
            if record.get("profile") is not None:
                self._check_profile(place, record)
            else:
                empty = record.get("status") in ("none", "unknown") and record.get("cost") is None
                self._expect(empty, place, "it claims a solution but has no profile.")
        if self.failures:
            return
        for place, record in self.records.items():
            self._check_status(place, record)
        self._check_lists()
        if "optimum" in self.checks:
            self._check_ratios()
            plan = self.data if "subsidies" in self.data else self.data.get("subsidy")
            if plan is not None:
                self._check_subsidies(self._typed(plan, dict, "subsidy"))

    def _check_profile(self, place: str, record: dict[str, Any]) -> None:
        paths = self._typed(record["profile"], list, f"{place}.profile")
        try:
            profile = self.profiles[place] = Profile(self.game, paths)
        except InputError as error:
            self.failures.append(f"{place}: {error}")
            return
        truth = ExactProfile(profile)
        for path, walked, cost in zip(paths, profile.to_list(), truth.player_costs, strict=True):
            if isinstance(path, dict):
                here = f"{place}, player {walked['player']!r}"
                self._expect(
                    path.get("nodes", walked["nodes"]) == walked["nodes"], here, "its nodes do not match its edges."
                )
                self._expect(
                    path.get("player", walked["player"]) == walked["player"], here, "the path names another player."
                )
                self._claim(path, "cost", cost, here)
        check = self.checks[place] = ProfileCheck(place, truth.cost, truth.alpha())
        self._claim(record, "cost", check.cost, place)
        self._claim(record, "alpha", check.alpha, place)

    def _check_status(self, place: str, record: dict[str, Any]) -> None:
        """A solution must be of the kind that it claims, and no other profile may refute its bound."""
        status, check, bound = record.get("status"), self.checks.get(place), self._number(record, "bound")
        equilibrium = place.endswith("equilibrium") or place.startswith("equilibria")
        target = self._number(record, "target_alpha") if status == "converged" else self.target if equilibrium else None
        if check is not None:
            self._expect(status not in ("none", "unknown"), place, f"its status is {status}, yet it has a profile.")
            if target is not None:
                self._expect(
                    check.alpha <= target * SLACK, place, f"its α is {float(check.alpha)!r}, above {target!r}."
                )
            if status == "optimal" and "bound" in record:
                meets = bound is not None and abs(bound - check.cost) <= GAP * SLACK * check.cost
                self._expect(meets, place, "it is called optimal, but its bound does not meet its cost.")
            if place.startswith("frontier") or place == "least_alpha":
                target = float(check.alpha)
            bound = float(check.cost) if status == "optimal" else bound
        for other in [check] if place.startswith("equilibria") else self.checks.values():
            if other is not None and (target is None or other.alpha <= target):
                self._expect(status != "none", place, f"it says that none exists, but {other.place} is one.")
                if bound is not None:
                    low, high = (other.cost, bound) if place == "worst_equilibrium" else (bound, other.cost)
                    self._expect(low <= high * (1 + 2 * GAP), place, f"its bound is refuted by {other.place}.")

    def _check_lists(self) -> None:
        listed, points = ([check for place, check in self.checks.items() if place.startswith(key)] for key in LISTS)
        distinct = {self.profiles[check.place] for check in listed}
        self._expect(len(distinct) == len(listed), "equilibria", "a profile is listed twice.")
        for first, second in pairwise(listed):
            self._expect(first.cost <= second.cost * SLACK, second.place, "it is cheaper than the one before it.")
        for first, second in pairwise(points):
            in_order = first.alpha < second.alpha and first.cost > second.cost
            self._expect(in_order, second.place, "α must rise and the cost must fall along the frontier.")

    def _solution(self, place: str) -> Solution | None:
        record, check = self.records.get(place), self.checks.get(place)
        cost = None if check is None else float(check.cost)
        return (
            record and Solution(str(record.get("status")), cost, self._number(record, "bound"), None, None, 0.0)
        ) or None

    def _check_ratios(self) -> None:
        optimum = self._solution("optimum")
        assert optimum is not None
        if "abrd" in self.checks:
            ratio = quotient(float(self.checks["abrd"].cost), optimum.cost or 0.0)
            self._claim(self.data, "empirical_ratio", max(1.0, ratio), "abrd")
        for key, place in (("price_of_stability", "best_equilibrium"), ("price_of_anarchy", "worst_equilibrium")):
            if self.data.get(key) is not None:
                true = ratio_to_optimum(self._solution(place), optimum, dearest=key == "price_of_anarchy")
                self._expect(true, key, "it is given although there is no equilibrium to base it on.")
                for end, value in vars(true).items() if true else ():
                    self._claim(self._typed(self.data[key], dict, key), end, value, key)

    def _check_subsidies(self, plan: dict[str, Any]) -> None:
        game, profile, amounts = self.game, self.profiles["optimum"], {}
        fixed_cost = game.fractions("b")
        for item in self._typed(plan.get("subsidies"), list, "subsidies"):
            edge = self._typed(self._typed(item, dict, "subsidies").get("edge"), int, "edge")
            amount = self._number(item, "amount") or 0.0
            if edge in amounts or not (
                0 <= edge < game.n_edges and profile.loads[edge] and 0 <= amount <= game.fixed_cost[edge]
            ):
                self.failures.append(
                    f"subsidies: edge {edge} must be in the optimum, listed once, and get from 0 to its b."
                )
                return
            amounts[edge] = fixed_cost[edge] if amount == game.fixed_cost[edge] else exact(amount)
        if plan.get("total") is not None or amounts:
            total, truth = sum(amounts.values(), Fraction(0)), ExactProfile(profile, amounts)
            self._claim(plan, "total", total, "subsidies")
            self._claim(plan, "share", total / self.checks["optimum"].cost if total else 0.0, "subsidies")
            self._expect(
                (self._number(plan, "bound") or 0.0) <= total * SLACK, "subsidies", "their bound is above their total."
            )
            check = self.checks["subsidies"] = ProfileCheck("optimum with subsidies", truth.cost, truth.alpha())
            self._expect(check.alpha <= SLACK, "subsidies", f"they leave the optimum at α = {float(check.alpha)!r}.")
