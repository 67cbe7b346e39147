"""A profile drawn on its network."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch

from ndg.errors import InputError
from ndg.game import Game
from ndg.profile import Profile
from ndg.reporting.plots.curves import as_path, edge_curves, middles
from ndg.reporting.plots.layout import node_positions
from ndg.reporting.plots.names import draw_names
from ndg.reporting.plots.style import BLUE, FAINT, GREEN, GREY, INK, RED, axis, legend, part_of, short
from ndg.results.records import Run, Solution
from ndg_solvers.arrays import Floats
from ndg_solvers.tolerances import TOLERANCE

Drawable = Profile | Solution | Run
CROWD = 400
"""With more edges in use, the light ones fade so that the heavy ones show."""
VECTOR_EDGES, ARROWS, LABELS, DOTS = 12_000, 150, 40, 400
"""Beyond these counts, edges are drawn as pixels, and arrows, names and the dots of nodes are left out."""


def profile_of(given: Any) -> Profile:
    return part_of(given, Profile, ("profile",), "Give a profile, or a solution that has one, like result.optimum.")


def plot_network(
    profile: Drawable | Game,
    other: Drawable | None = None,
    *,
    pos: Mapping[Hashable, Sequence[float]] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a profile, with width by load, or a bare game.

    Parameters
    ----------
    other
        A profile of the same game. The differences are highlighted, and the widths share one scale.
    pos
        Coordinates by node. By default the game's own, or else a layout that is the same in every call.
    """
    first = None if isinstance(profile, Game) else profile_of(profile)
    game = profile if isinstance(profile, Game) else profile_of(profile).game
    second = None if other is None else profile_of(other)
    if second is not None and second.game.content_hash != game.content_hash:
        raise InputError("the two profiles belong to different games. Compare two of one game.")
    if pos is not None and (missing := [node for node in game.nodes if node not in pos]):
        raise InputError(f"pos has no coordinates for the node {missing[0]!r}. Give some for every node.")
    points = node_positions(game) if pos is None else np.array([pos[node][:2] for node in game.nodes], float)
    loads = np.zeros(game.n_edges) if first is None else first.loads
    rival = loads if second is None else second.loads
    active = (loads > 0) | (rival > 0)
    # In a directed network, an unused edge would only push its used opposite off the straight line.
    fanned = active | (not game.directed or game.n_edges <= 30)
    curves = edge_curves(game, points, fanned)

    ax = axis(ax)
    _stroke(ax, curves[~active], 0.7 if game.n_edges < 1000 else 0.4, GREY if first is None else FAINT)
    entries = _draw_loads(ax, game, curves, loads, rival) if active.any() else {}
    entries |= _draw_nodes(ax, game, points, curves[active])
    ax.update_datalim(np.concatenate((points, middles(curves))))
    ax.margins(0.1 if game.n_players <= LABELS or game.n_nodes <= LABELS else 0.03)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    legend(ax, entries, below=True)
    return ax


def _stroke(ax: Axes, curves: Floats, width: float, colour: str, **style: Any) -> None:
    if len(curves):
        patch = PathPatch(as_path(curves), fill=False, linewidth=width, edgecolor=colour, capstyle="round", **style)
        patch.set(rasterized=len(curves) > VECTOR_EDGES, in_layout=False)
        ax.add_artist(patch)


def _draw_loads(ax: Axes, game: Game, curves: Floats, loads: Floats, rival: Floats) -> dict[str, Line2D]:
    used, same = loads > 0, np.isclose(loads, rival, rtol=TOLERANCE, atol=0)
    crowded = np.count_nonzero(loads + rival) > CROWD
    thinnest, widest = (0.5, 4.0) if crowded else (1.0, 6.0)
    widths = np.round(4 * (thinnest + (widest - thinnest) * loads / max(loads.max(), rival.max()))) / 4
    # A few edges that only one profile has are the news, so they stand out even in a crowd.
    rare = np.count_nonzero(used != (rival > 0)) <= CROWD / 2
    entries = {}
    for label, edges, colour, least in (
        ("used" if same.all() else "same load", used & same, INK, 0),
        ("different load", used & ~same & (rival > 0), GREEN, 0),
        ("only here", used & (rival == 0), RED, 1.5 if crowded and rare else 0),
    ):
        for width in np.unique(widths[edges]):
            style = {"alpha": min(1, 0.3 + width / 3) if crowded and not least else 1, "zorder": 2.2 if least else 1}
            _stroke(ax, curves[edges & (widths == width)], max(width, least), colour, **style)
            entries[label] = Line2D([], [], color=colour, linewidth=2.5)
        for edge in np.flatnonzero(edges) if game.directed and used.sum() <= ARROWS else ():
            dx, dy = curves[edge, 2] - curves[edge, 0]
            arrow = (3, 0, np.degrees(np.arctan2(dy, dx)) - 90)
            ax.plot(*middles(curves[[edge]]).T, marker=arrow, markersize=5 + 2 * widths[edge], color=colour, mew=0)
    if (absent := ~used & (rival > 0)).any():
        dashed: dict[str, Any] = {"linestyle": (0, (2, 2)), "alpha": 0.5 if crowded and not rare else 1}
        _stroke(ax, curves[absent], 1.0 if rare else thinnest, BLUE, **dashed)
        entries["only in the other"] = Line2D([], [], color=BLUE, linewidth=1, **dashed)
    return entries


def _draw_nodes(ax: Axes, game: Game, points: Floats, drawn: Floats) -> dict[str, Line2D]:
    terminal = np.zeros(game.n_nodes, bool)
    terminal[game.source] = terminal[game.target] = True
    if game.n_nodes <= DOTS:
        ax.plot(*points[~terminal].T, "o", markersize=2.5, color=GREY, markeredgewidth=0)
    size, many = (5.0 if terminal.sum() <= 60 else 2.4), bool(terminal.sum() > 2000)
    [dots] = ax.plot(*points[terminal].T, "o", markersize=size, mfc="white", mec=INK, mew=size / 5, rasterized=many)
    named = np.argsort(~terminal, kind="stable")[: game.n_nodes if game.n_nodes <= 20 else terminal.sum()]
    if len(named) <= LABELS:
        names = [short(game.nodes[node], 18) for node in named]
        draw_names(ax, names, points[named], drawn, points)
    return {"source or target": dots}
