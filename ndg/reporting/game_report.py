"""The report on one game."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ndg.abrd.guarantees import paper_alpha
from ndg.game import Game
from ndg.profile import Profile
from ndg.reporting import game_tables
from ndg.reporting.document import Block, Chart, Document, Listing, Section
from ndg.reporting.facts import facts_of
from ndg.reporting.plots.layout import node_positions
from ndg.reporting.plots.network import plot_network
from ndg.reporting.plots.results import BARS, plot_frontier, plot_payments, plot_trace
from ndg.reporting.reproduce import reproduce_section
from ndg.results import answers, sentences, tables
from ndg.results.records import Run, Solution, SubsidyPlan
from ndg.results.sentences import count, number


def game_report(result: answers.Result) -> Document:
    game = result.game
    size = map(count, (game.n_nodes, game.n_edges, game.n_players), ("node", "edge", "player"))
    return Document(
        title=game.name or "Network design game",
        subtitle=f"{'A directed' if game.directed else 'An undirected'} game: {', '.join(size)}.",
        answer=[result.headline()],
        warnings=[*([sentences.stop(result.stopped, result.versions)] if result.stopped else []), *result.notes],
        facts=facts_of(result),
        sections=[*_sections(result), reproduce_section(result)],
    )


def _sections(result: answers.Result) -> Iterator[Section]:
    """The first table is the one that a .csv report holds."""
    profiles = _profiles(result)
    match result:
        case answers.AnalysisResult():
            yield Section("Overview", [game_tables.overview(result)])
        case answers.SubsidyResult():
            yield _subsidies(result, result.optimum)
        case answers.EquilibriaResult():
            yield Section("Equilibria", [_listing("equilibria", result.equilibria)])
        case answers.FrontierResult():
            yield _frontier(result.frontier, result.complete)
    yield _networks(result.game, profiles)
    if profiles:
        yield _payments(profiles)
    if isinstance(result, answers.DynamicsResult):
        yield _dynamics(result.dynamics)
    if isinstance(result, answers.AnalysisResult):
        yield _dynamics(result.abrd)
        if result.frontier:
            yield _frontier(result.frontier, bool(result.frontier_complete))
        if result.subsidy is not None:
            yield _subsidies(result.subsidy, result.optimum)


def _profiles(result: answers.Result) -> dict[str, Profile]:
    """The profiles to show, by name. The others are compared with the first."""
    found: dict[str, Solution | Run | None] = {}
    if (optimum := getattr(result, "optimum", None)) is not None:
        found["optimum" if optimum.proven else "best known design"] = optimum
    match result:
        case answers.AnalysisResult():
            kind = sentences.kind(result.target_alpha)
            for name, solution in (
                (f"cheapest {kind}", result.best_equilibrium),
                (f"dearest {kind}", result.worst_equilibrium),
                ("most stable profile", result.least_alpha),
            ):
                found[name if solution is None or solution.proven else f"{name} found"] = solution
            if result.best_equilibrium.profile is None and result.least_alpha is None:
                found["profile of ε-ABRD"] = result.abrd
        case answers.DynamicsResult():
            found["profile of ε-ABRD"] = result.dynamics
        case answers.EquilibriaResult(equilibria=listed) if listed:
            found = {"cheapest one listed": listed[0], "dearest one listed": listed[-1] if listed[1:] else None}
        case answers.FrontierResult(frontier=points) if points:
            found = {"cheapest point": points[-1], "most stable point": points[0] if points[1:] else None}
    return {name: item.profile for name, item in found.items() if item is not None and item.profile is not None}


def _networks(game: Game, profiles: Mapping[str, Profile]) -> Section:
    @cache
    def places() -> dict:
        return dict(zip(game.nodes, node_positions(game), strict=True))

    def draw(name: str, rival: str | None, ax: Axes) -> None:
        plot_network(profiles.get(name, game), profiles.get(rival or ""), pos=places(), ax=ax)
        cost = f": {number(profiles[name].cost, 7)}" if name in profiles else ""
        ax.set_title(name[0].upper() + name[1:] + cost)

    first, *others = profiles or ["network"]
    caption = "An edge's width shows its load; faint edges are unused." if profiles else "The network."
    caption += " The game has no coordinates, so the layout is by hop distance." if np.isnan(game.pos).all() else ""
    pairs = [[partial(draw, first, other), partial(draw, other, first)] for other in others]
    blocks: list[Block] = [
        Chart("networks" if number == 1 else f"networks-{number}", caption, panels, (4.4, 4.4))
        for number, panels in enumerate(pairs or [[partial(draw, first, None)]], 1)
    ]
    if others and profiles[first] == profiles[others[0]]:
        blocks.insert(0, f"The {first} and the {others[0]} are the same profile.")
    compared = {name: profiles[name] for name in list(profiles)[:2]}
    return Section(
        "The networks" if others else "The network", blocks + ([game_tables.loads(compared)] if profiles else [])
    )


def _payments(profiles: Mapping[str, Profile]) -> Section:
    def draw(name: str, ax: Axes) -> None:
        plot_payments(profiles[name], ax=ax).set_title(name[0].upper() + name[1:], pad=18)
        if len(first) <= BARS:
            ax.set_xlim(0, 1.05 * max(profiles[each].player_costs.max() for each in drawn) or 1)

    (name, first), drawn = next(iter(profiles.items())), list(profiles)[:2]
    if len(first) > BARS:  # a profile that nobody leaves would be one row of points
        drawn = [each for each in drawn if each == name or profiles[each].alpha > 1]
    leaving = int(np.count_nonzero(first.player_alphas > 1))
    lead = f"Nobody would leave the {name}."
    if leaving:
        lead = f"{leaving:,} of {count(len(first), 'player')} would leave the {name}, to pay less by a factor of up to "
        lead += f"{sentences.factor(first.alpha)}."
    caption = "What each player pays, and what it could gain by changing its path alone."
    size = (4.4, 1.5 + 0.15 * len(first) if len(first) <= BARS else 3.1)
    chart = Chart("payments", caption, [partial(draw, each) for each in drawn], size)
    return Section("Who pays what, and who would defect", [lead, chart, game_tables.payments(profiles)])


def _dynamics(run: Run) -> Section:
    fields = ("status", "cost", "alpha", "target_alpha", "moves", "move_bound", "start_cost")
    data = pd.DataFrame([{field: getattr(run, field) for field in fields}])
    blocks: list[Block] = [sentences.dynamics(run), Listing("dynamics", tables.run(run), data)]
    if run.trace:
        paper = run.target_alpha >= paper_alpha(run.profile.game)
        panels = [partial(_draw_trace, run, y) for y in ("social_cost", "potential" if paper else "tight_potential")]
        falls = "the paper's α every move lowers Φ" if paper else "the tight α or above every move lowers Ψ"
        blocks.append(Chart("trace", f"The social cost may rise, but at {falls}.", panels, (4.4, 2.6)))
        blocks.append(game_tables.moves(run))
    elif run.moves:
        blocks.append("The moves were not recorded. Add --trace to see them.")
    else:
        blocks.append("There is no trace, since no player moved.")
    return Section("ε-ABRD", blocks)


def _draw_trace(run: Run, y: str, ax: Axes) -> None:
    plot_trace(run, y, ax=ax)


def _listing(name: str, solutions: Sequence[Solution]) -> Listing:
    [table] = tables.listing("", solutions) or [tables.Table("", ("α", "cost"), [], note="None was found.")]
    return Listing(name, table, tables.frame(dict(enumerate(solutions))))


def _frontier(points: Sequence[Solution], complete: bool) -> Section:
    chart = Chart("frontier", "The least cost of an α-equilibrium, by α.", [lambda ax: plot_frontier(points, ax=ax)])
    return Section(
        "The stability frontier", [sentences.frontier(points, complete), chart, _listing("frontier", points)]
    )


def _subsidies(plan: SubsidyPlan | answers.SubsidyResult, optimum: Solution) -> Section:
    assert optimum.profile is not None
    lead = sentences.subsidies(optimum, plan.total, plan.bound, plan.share)
    return Section("Subsidies", [lead, game_tables.subsidies(optimum.profile, plan.subsidies)])
