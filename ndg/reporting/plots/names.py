"""Node names, placed where they hide the least."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ndg.reporting.plots.style import LITERAL
from ndg_solvers.arrays import Floats

_FONT, _GAP = 7.0, 4.5  # points
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_MOST_HIDDEN = 14.0
"""A name is left out if it would cover more points of line than this."""


def draw_names(ax: Axes, names: list[str], places: Floats, curves: Floats, nodes: Floats) -> None:
    """Name the nodes at `places`, clear of each other and of `curves`. `nodes` has the places of all."""
    room = 1.15 * np.array(ax.bbox.size) * 72 / ax.figure.dpi  # the layout will widen the axis by about this much
    scale = 0.8 / ((np.ptp(nodes, axis=0) / room).max() or 1)  # points per unit of the coordinates
    middle = scale * (nodes[:, 0].min() + nodes[:, 0].max()) / 2
    along = np.linspace(0, 1, 60)[:, None]
    ink = scale * (np.hstack(((1 - along) ** 2, 2 * along * (1 - along), along**2)) @ curves).reshape(-1, 2)
    stretch = np.repeat(scale * np.hypot(*(curves[:, 2] - curves[:, 0]).T) / len(along), len(along))
    centres, sizes = list(scale * places), [np.full(2, 2.5)] * len(places)
    for name, place in zip(names, places, strict=True):
        half = np.array([0.3 * _FONT * len(name) + 1, 0.55 * _FONT])
        offsets = _SIDES * (half + _GAP / np.hypot(*_SIDES.T)[:, None])
        options = (scale * place + offsets)[:, None]
        hidden = (np.abs(options - ink) < half + 1).all(axis=2) @ stretch
        hidden[(np.abs(options - centres) < half + sizes).all(axis=2).any(axis=1)] = np.inf
        hidden[np.abs(options[:, 0, 0] - middle) + half[0] > room[0] / 2] = np.inf
        if hidden[best := hidden.argmin()] <= _MOST_HIDDEN:
            centres.append(options[best, 0])
            sizes.append(half)
            style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": _FONT}
            backing = {"boxstyle": "round,pad=0.05", "facecolor": "white", "linewidth": 0, "alpha": 0.7}
            ax.annotate(name, tuple(place), tuple(offsets[best]), bbox=backing, **style, **LITERAL).set_in_layout(False)
