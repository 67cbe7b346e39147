"""Plots of a sweep."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from ndg.errors import InputError
from ndg.experiments.estimates import Sample, in_words, sample_of
from ndg.experiments.summary import name_of
from ndg.reporting.plots.style import FAINT, GREY, INK, LITERAL, SERIES, axis, legend, plain_ticks, short
from ndg.results.sentences import number

MOST_POINTS = 20
"""A setting with more runs shows this many quantiles, the least and the largest among them."""
_GUARANTEES = {
    "alpha_reached": {"paper_alpha": "paper's α", "tight_alpha": "tight α"},
    "moves": {"move_bound": "bound per game", "smoothed_move_bound": "smoothed bound"},
}


def plot_sweep(
    table: pd.DataFrame,
    x: str | None = None,
    y: str = "price_of_stability",
    *,
    by: str | None = None,
    guarantees: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The distribution of the column `y` at each value of the column `x`, with its mean and 95% interval.

    Only exact values enter a mean. An unproven run is drawn as its interval, and what is left out is counted.

    Parameters
    ----------
    table
        What `ndg.experiment` returns, some of its rows, or its results.csv as pandas reads it.
    by
        A column whose values get a colour each.
    guarantees
        Add the paper's and the tight α to ``"alpha_reached"``, or the paper's bounds to ``"moves"``.
    """
    _check(table, x, y, by, guarantees)
    ax, settings = axis(ax), list(groups(table, x))
    series = [label for label, _ in groups(table, by)]
    step, entries = 0.8 / len(series), {}
    for index, (name, colour, marker) in enumerate(zip(series, cycle(SERIES), cycle("osD^v"), strict=False)):
        for place, (_, runs) in enumerate(settings):
            if (chosen := dict(groups(runs, by)).get(name)) is not None:
                _draw(ax, sample_of(chosen, y), place - 0.4 + (index + 0.5) * step, min(step, 0.45), colour, marker)
        if by is not None:
            entries[f"{name_of(by)} = {_brief(series, by)[index]}"] = Line2D(
                [], [], color=colour, marker=marker, markersize=4
            )
    if guarantees:
        entries |= _draw_guarantees(ax, [runs for _, runs in settings], y)
    else:
        plain_ticks(ax.yaxis)
        if not table[y].any() and ax.dataLim.y1 == 0:  # or the axis would be centred on 0, with negative ticks
            ax.set(ylim=(-0.05, 1.05), yticks=[0, 1])
    samples = [sample_of(runs, y) for _, runs in settings]
    if any(np.isfinite(sample.intervals).any() for sample in samples):
        entries["not proven"] = Line2D([], [], color=GREY, linestyle=":", marker="_")
    _label(ax, _brief([label for label, _ in settings], x), samples, name_of(x or ""))
    ax.set_ylabel(name_of(y), **LITERAL)
    ax.grid(axis="y", color=FAINT, linewidth=0.5)
    legend(ax, entries, columns=3 if max(map(len, entries), default=0) < 18 else 2)
    return ax


def groups(table: pd.DataFrame, column: str | None) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows of each value, numbers in rising order and words in the table's."""
    if column is None:
        yield "all runs", table
        return
    numeric = pd.api.types.is_numeric_dtype(table[column])
    for value, runs in table.groupby(column, sort=numeric, dropna=False):
        yield label_of(value), runs


def label_of(value: Any) -> str:
    if pd.isna(value):
        return "not set"
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return number(value) if isinstance(value, float) else str(value)


def _brief(labels: list[str], column: str | None) -> list[str]:
    """Labels cut to fit, unless two would then look alike. Game files lose their folder and ending first."""
    stems = [re.sub(r".*/|\.\w+$", "", label) if re.search(r"\.[a-z]+$", label) else label for label in labels]
    options = [[short(label) for label in names] for names in ([stems] if column == "game" else []) + [labels]]
    return next((names for names in options if len(set(names)) == len(labels)), [short(label, 60) for label in labels])


def _check(table: Any, x: str | None, y: str, by: str | None, guarantees: bool) -> None:
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("there are no runs to plot. Give the table that ndg.experiment returns.")
    for column in (x, y, by, "status", "seed"):
        if column is not None and column not in table:
            raise InputError(f"the table has no column {column!r}. It has {', '.join(map(str, table.columns))}.")
    if not pd.api.types.is_numeric_dtype(table[y]):
        raise InputError(f"the column {y!r} holds no numbers. Give one like 'price_of_stability' as y.")
    if guarantees and y not in _GUARANTEES:
        raise InputError(f"there is no guarantee for {y!r}. Give y='alpha_reached' or y='moves'.")


def _draw(ax: Axes, sample: Sample, place: float, width: float, colour: str, marker: str) -> None:
    values = np.sort(sample.exact[np.isfinite(sample.exact)])
    values = values[np.linspace(0, len(values) - 1, min(len(values), MOST_POINTS)).round().astype(int)]
    spread = width * 0.7 * (np.arange(len(values)) * 0.618 % 1 - 0.5) * (len(values) > 1)
    ax.plot(place + spread, values, "o", color=colour, markersize=2.6, mew=0, alpha=0.4)
    mean, low, high = sample.estimate
    if math.isfinite(mean):
        ax.plot([place] * 2, [low, high], color=colour, linewidth=1.5, zorder=3)
        ax.plot(place, mean, marker, color=colour, markersize=5.5, mec="white", mew=0.7, zorder=4)
    intervals = sample.intervals[np.isfinite(sample.intervals[:, 0])][:MOST_POINTS]
    for index, (lower, upper) in enumerate(intervals):
        at = place + width * 0.8 * ((index + 0.5) / len(intervals) - 0.5)
        if math.isfinite(upper):
            ax.plot([at, at], [lower, upper], ":_", color=colour, linewidth=0.9, markersize=4)
        else:
            ax.plot(at, lower, marker="2", color=colour, markersize=7)


def _draw_guarantees(ax: Axes, settings: list[pd.DataFrame], y: str) -> dict[str, Line2D]:
    entries = {}
    for (column, label), dashes in zip(_GUARANTEES[y].items(), ("-", "--"), strict=True):
        levels = np.array(
            [runs[column].median() if runs.get(column, pd.Series()).count() else math.nan for runs in settings]
        )
        if np.isfinite(levels).any():
            places = (np.arange(len(levels))[:, None] + (-0.4, 0.4, math.nan)).ravel()
            [entries[label]] = ax.plot(places, np.repeat(levels, 3), dashes, color=INK, linewidth=1)
    if y == "moves":
        ax.set_yscale("symlog", linthresh=1)
        top = max(10.0, ax.dataLim.y1) * 5
        ax.set(ylim=(-0.5, top), yticks=[0, *10.0 ** np.arange(1, math.log10(top), math.ceil(math.log10(top) / 6))])
    else:
        ax.set_yscale("log", base=2)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _power(value)))
    ax.yaxis.set_minor_formatter(NullFormatter())
    return entries


def _power(value: float) -> str:
    exponent = math.log10(max(value, 1))
    if exponent < 4 or exponent != round(exponent):
        return number(value, 4)
    return "10" + str(round(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _label(ax: Axes, names: list[str], samples: list[Sample], title: str) -> None:
    """Name the settings, and count under each the runs that its mean leaves out."""
    crowded = max(map(len, names)) * len(names) > 44
    notes = [in_words(sample.left_out) for sample in samples]
    inline = not crowded and max((len(line) for note in notes for line in note), default=0) * len(names) <= 52
    labels = ["\n".join([name, *(note if inline else ())]) for name, note in zip(names, notes, strict=True)]
    every = math.ceil(len(names) / 20)
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(range(0, len(names), every), labels[::every], **slant, **LITERAL)
    if not inline and any(notes):
        title += f"\nleft out: {', '.join(in_words(sum((sample.left_out for sample in samples), Counter())))}"
    ax.set_xlabel(title, **LITERAL)
    ax.set_xlim(-0.5, len(names) - 0.5)


def plot_lemma(table: pd.DataFrame, *, ax: Axes) -> None:
    """The sampled expectation against its bound. The lemma holds below the diagonal."""
    entries = {}
    for (pairs, rows), colour, marker in zip(groups(table, "pairs"), cycle(SERIES), cycle("osD^v"), strict=False):
        [entries[f"n = {pairs}"]] = ax.plot(rows["bound"], rows["mean"], marker, color=colour, markersize=4)
    top = max(2.0, table["bound"].max())
    [entries["equality"]] = ax.plot([1, top], [1, top], color=INK, linewidth=1)
    ax.set(xscale="log", yscale="log", xlabel="the lemma's bound", ylabel="sample mean")
    for side in (ax.xaxis, ax.yaxis):
        side.set_major_formatter(FuncFormatter(lambda value, _: _power(value)))
        side.set_minor_formatter(NullFormatter())
    legend(ax, entries, columns=5)
