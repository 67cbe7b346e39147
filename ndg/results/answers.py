"""One result class per command."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ndg.results import sentences, tables
from ndg.results.records import Ratio, Run, Solution, Subsidy, SubsidyPlan, quotient
from ndg.results.result import Result as Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class DynamicsResult(Result):
    """The result of `ndg.dynamics`."""

    command = "dynamics"
    dynamics: Run

    def headline(self) -> str:
        return sentences.dynamics(self.dynamics)

    def _tables(self) -> list[tables.Table]:
        run = self.dynamics
        return [tables.run(run), tables.payments({"cost": run.profile}), *tables.trace(run)]

    def _frame(self) -> pd.DataFrame:
        """One row per player. ``pandas.DataFrame(result.dynamics.trace)`` has one per move."""
        return self.dynamics.profile.to_pandas()


@dataclass(frozen=True, kw_only=True)
class OptimumResult(Result):
    """The result of `ndg.optimum`."""

    command = "optimum"
    optimum: Solution

    def headline(self) -> str:
        return sentences.optimum(self.optimum)

    def _tables(self) -> list[tables.Table]:
        return [tables.payments({"cost": self.optimum.profile}), *tables.defectors(self.optimum)]

    def _frame(self) -> pd.DataFrame:
        """One row per player."""
        assert self.optimum.profile is not None
        return self.optimum.profile.to_pandas()


@dataclass(frozen=True, kw_only=True)
class EquilibriaResult(Result):
    """The result of `ndg.equilibria`: α-equilibria, cheapest first. `complete` says that there is no other."""

    command = "equilibria"
    target_alpha: float
    equilibria: tuple[Solution, ...]
    complete: bool

    def headline(self) -> str:
        return sentences.equilibria(self.equilibria, self.complete, self.target_alpha, self.stopped)

    def _tables(self) -> list[tables.Table]:
        return tables.listing("", self.equilibria)

    def _frame(self) -> pd.DataFrame:
        """One row per equilibrium."""
        return tables.frame(dict(enumerate(self.equilibria)))

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.equilibria)


@dataclass(frozen=True, kw_only=True)
class FrontierResult(Result):
    """The result of `ndg.frontier`: Pareto points by rising α and falling cost."""

    command = "frontier"
    frontier: tuple[Solution, ...]
    complete: bool

    def headline(self) -> str:
        return sentences.frontier(self.frontier, self.complete)

    def _tables(self) -> list[tables.Table]:
        return tables.listing("", self.frontier)

    def _frame(self) -> pd.DataFrame:
        """One row per point."""
        return tables.frame(dict(enumerate(self.frontier)))

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.frontier)


@dataclass(frozen=True, kw_only=True)
class SubsidyResult(Result):
    """The result of `ndg.subsidize`.

    The `subsidies` make ``optimum.profile`` an equilibrium. The least total that does so lies between `bound` and
    `total`. `complete` says that the two meet and that the profile is a proven optimum. `total` is None if time ran
    out before any sufficient subsidies were found. `share` is `total` over the optimum's cost.
    """

    command = "subsidize"
    optimum: Solution
    subsidies: tuple[Subsidy, ...]
    total: float | None
    bound: float
    share: float | None
    complete: bool

    def headline(self) -> str:
        return sentences.subsidies(self.optimum, self.total, self.bound, self.share)

    def _tables(self) -> list[tables.Table]:
        return tables.subsidies(self.game, self.subsidies, self.optimum)

    def _frame(self) -> pd.DataFrame:
        """One row per subsidised edge."""
        import pandas as pd

        game, cost = self.game, self.optimum.cost or 0.0
        rows = [
            (edge, *game.edges[edge][:2], game.fixed_cost[edge], amount, quotient(amount, cost))
            for edge, amount in self.subsidies
        ]
        return pd.DataFrame(rows, columns=["edge", "source", "target", "b", "amount", "share"])


@dataclass(frozen=True, kw_only=True)
class AnalysisResult(Result):
    """The result of `ndg.analyze`.

    The equilibria are those at `target_alpha`. Where there is none, `least_alpha` is the cheapest of the most stable
    profiles (status ``"feasible"`` if a more stable one may exist). `frontier` (with `frontier_complete`) and
    `subsidy` are None unless they were asked for.
    """

    command = "analyze"
    target_alpha: float
    price_of_stability: Ratio | None
    price_of_anarchy: Ratio | None
    empirical_ratio: float
    abrd: Run
    optimum: Solution
    best_equilibrium: Solution
    worst_equilibrium: Solution | None
    least_alpha: Solution | None
    frontier: tuple[Solution, ...] | None
    frontier_complete: bool | None
    subsidy: SubsidyPlan | None

    def headline(self) -> str:
        words = [sentences.stability(self.optimum, self.best_equilibrium, self.price_of_stability, self.target_alpha)]
        if self.least_alpha is not None:
            words.append(sentences.least_alpha(self.least_alpha))
        if self.worst_equilibrium is not None and self.price_of_anarchy is not None:
            words.append(sentences.anarchy(self.worst_equilibrium, self.price_of_anarchy, self.target_alpha))
        if self.subsidy is not None:
            words.append(sentences.subsidies(self.optimum, self.subsidy.total, self.subsidy.bound, self.subsidy.share))
        return " ".join(words)

    def _tables(self) -> list[tables.Table]:
        kind = sentences.kind(self.target_alpha)
        rows = {
            "optimum": (self.optimum, None),
            f"cheapest {kind}": (self.best_equilibrium, self.price_of_stability),
            f"dearest {kind}": (self.worst_equilibrium, self.price_of_anarchy),
            "most stable profile": (self.least_alpha, None),
        }
        paid = {name: solution.profile for name, (solution, _) in rows.items() if solution is not None}
        whole = "Stability frontier" + ("" if self.frontier_complete else " (incomplete)")
        return [
            tables.overview(rows, self.optimum, self.abrd),
            tables.payments(paid),
            *tables.defectors(self.optimum),
            *tables.listing(whole, self.frontier or ()),
            *tables.subsidies(self.game, self.subsidy.subsidies if self.subsidy else (), self.optimum),
        ]

    def _frame(self) -> pd.DataFrame:
        """One row each for the optimum, the equilibria and ε-ABRD."""
        names = ("optimum", "best_equilibrium", "worst_equilibrium", "least_alpha", "abrd")
        return tables.frame({name: getattr(self, name) for name in names if getattr(self, name) is not None})
