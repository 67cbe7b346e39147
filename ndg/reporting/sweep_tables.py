"""A sweep's statistics: one row per setting."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ndg.experiments.estimates import REASONS, Estimate, distinct_games, in_words, sample_of
from ndg.experiments.keys import AXES
from ndg.experiments.summary import name_of
from ndg.reporting.document import Listing
from ndg.reporting.plots.sweep import groups
from ndg.results.numbers import amount, interval, number
from ndg.results.tables import Table

Setting = tuple[list[str], pd.DataFrame]
_GUARANTEES = ("tight_alpha", "paper_alpha", "move_bound", "smoothed_move_bound")
_SIZES = ("n_players", "n_edges", "total_weight")
DYNAMICS_MEASURES = ("empirical_ratio", "alpha_reached", "moves")


def settings(runs: pd.DataFrame, axes: Sequence[str]) -> Iterator[Setting]:
    """The runs of each combination of values."""
    if not axes:
        yield [], runs
        return
    for label, group in groups(runs, axes[0]):
        for labels, inner in settings(group, axes[1:]):
            yield [label, *labels], inner


def statistics(runs: pd.DataFrame, axes: Sequence[str], measures: Sequence[str]) -> pd.DataFrame:
    """One row per setting and measure, with every digit."""
    rows = []
    for labels, group in settings(runs, axes):
        for measure in measures:
            sample = sample_of(group, measure)
            row: dict[str, Any] = dict(zip(axes, labels, strict=True)) | {
                "measure": measure,
                "exact": len(sample.exact),
            }
            row |= {reason.replace(" ", "_"): sample.left_out[reason] for reason in REASONS}
            row |= dict(zip(("mean", "ci_low", "ci_high"), sample.estimate, strict=True))
            ends = (sample.exact.min(), sample.exact.max()) if len(sample.exact) else (math.nan, math.nan)
            rows.append(row | dict(zip(("min", "max"), ends, strict=True)))
    return pd.DataFrame(rows)


def _mean(estimate: Estimate, digits: int) -> str:
    """Fixed decimals, so that a column reads at a glance."""
    if not math.isfinite(estimate.mean):
        return "∞" if estimate.mean > 0 else "-"
    mean, low, high = (f"{value:,.{digits}f}" for value in estimate)
    return mean if math.isnan(estimate.high) else f"{mean} ({low}–{high})"


def _largest(values: np.ndarray, digits: int) -> str:
    return f"{values.max():,.{digits}f}".replace("inf", "∞") if len(values) else "-"


def _has(runs: pd.DataFrame, column: str) -> bool:
    return column in runs and bool(runs[column].count())


def _listing(
    name: str,
    title: str,
    axes: Sequence[str],
    header: Sequence[str],
    rows: list[list[str]],
    note: str,
    data: pd.DataFrame,
) -> Listing:
    """Columns with no entry are dropped."""
    names = [*map(name_of, axes), *header]
    kept = [column for column in range(len(names)) if any(row[column] not in ("", "-") for row in rows)]
    words = [place for place, column in enumerate(kept) if column < len(axes) or names[column] == "left out"]
    table = Table(title, [names[i] for i in kept], [[row[i] for i in kept] for row in rows], words, note)
    return Listing(name, table, data)


def overview(table: pd.DataFrame, per_setting: pd.DataFrame) -> Listing:
    """One row per part. Its data have one per setting and measure."""
    axes, rows = ["part"] * ("part" in table), []
    for labels, runs in settings(table, axes):
        price, ratio, moves = (sample_of(runs, name) for name in ("price_of_stability", "empirical_ratio", "moves"))
        cells = [f"{len(runs):,}", _mean(price.estimate, 4), _largest(price.exact, 4), _mean(ratio.estimate, 3)]
        left_out = price.left_out | ratio.left_out | moves.left_out
        rows.append([*labels, *cells, _largest(moves.exact, 0), ", ".join(in_words(left_out))])
    header = [
        "runs",
        "price of stability (95% CI)",
        "largest",
        "ε-ABRD cost ÷ optimum (95% CI)",
        "most moves",
        "left out",
    ]
    data = per_setting[sorted(per_setting.columns, key=lambda name: name not in ("part", *AXES))]
    return _listing("overview", "", axes, header, rows, "Each row pools all its settings.", data)


def ratio_table(name: str, runs: pd.DataFrame, axes: Sequence[str], measure: str) -> Listing:
    rows = []
    for labels, group in settings(runs, axes):
        sample, games = sample_of(group, measure), distinct_games(group)
        ends = np.concatenate((sample.intervals, np.repeat(sample.exact, 2).reshape(-1, 2)))
        bounds = (
            interval(ends[:, 0].mean(), ends[:, 1].mean(), 5)
            if len(sample.intervals) and not np.isnan(ends).any()
            else ""
        )
        size = [amount(games[column].mean(), 4) if games[column].count() else "-" for column in _SIZES]
        proven = [f"{len(sample.exact):,}", _mean(sample.estimate, 4), _largest(sample.exact, 4)]
        rows.append([*labels, *size, *proven, ", ".join(in_words(sample.left_out)), bounds])
    header = ["n", "m", "W", "proven", "mean (95% CI)", "largest", "left out", "mean with the unproven"]
    note = "Each game counts once. The players n, edges m and total weight W are means."
    return _listing(name, name_of(measure).capitalize(), axes, header, rows, note, statistics(runs, axes, [measure]))


def dynamics_table(name: str, runs: pd.DataFrame, axes: Sequence[str]) -> Listing:
    rows = []
    for labels, group in settings(runs, axes):
        ratio, alpha, moves = (sample_of(group, measure) for measure in DYNAMICS_MEASURES)
        tight, paper, bound, smoothed = (
            number(group[column].median(), 3 if column.endswith("alpha") else 1) if _has(group, column) else "-"
            for column in _GUARANTEES
        )
        counts = [f"{len(group):,}", _mean(ratio.estimate, 3), _largest(alpha.exact, 2), tight, paper]
        counts += [_mean(moves.estimate, 1), _largest(moves.exact, 0), bound, smoothed]
        rows.append([*labels, *counts, ", ".join(in_words(moves.left_out | ratio.left_out))])
    header = ["runs", "cost ÷ optimum (95% CI)", "largest α reached", "tight α", "paper's α", "moves (95% CI)"]
    header += ["most moves", "bound per game", "smoothed bound", "left out"]
    note = "Guarantees and bounds are medians."
    note += " The bounds on moves are the paper's, for its own α." if _has(runs, "paper_alpha") else ""
    measures = [measure for measure in DYNAMICS_MEASURES if measure in runs]
    return _listing(name, "ε-ABRD", axes, header, rows, note, statistics(runs, axes, measures))
