"""The values of α at which ε-ABRD must converge, and bounds on its moves.

The formulas are those of Gan, Meng, Ren and Shi, *Approximate Nash Equilibria Algorithms for Shapley Network Design
Games*, apart from `tight_alpha`. They count weight in units of the least weight.
"""

import math

from ndg.errors import InputError
from ndg.game import Game
from ndg.quantities import parse_number

Alpha = float | str


def _scaled_weights(game: Game) -> tuple[float, float]:
    """W and w_max."""
    least = game.weight.min()
    return float(game.weight.sum() / least), float(game.weight.max() / least)


def paper_alpha(game: Game) -> float:
    """The paper's guarantee, ``2 log2(1 + W + w_max)``."""
    total, largest = _scaled_weights(game)
    return 2 * math.log2(1 + total + largest)


def tight_alpha(game: Game) -> float:
    """The guarantee ``max(1 + ln w_max, (1 + 1/w_max) ln(1 + w_max))``, proven in docs/theory.md."""
    largest = _scaled_weights(game)[1]
    return max(1 + math.log(largest), (1 + 1 / largest) * math.log1p(largest))


def resolve_alpha(game: Game, alpha: Alpha) -> float:
    """The number that ``"paper"``, ``"tight"``, ``"4/3"`` or a number stands for."""
    if alpha in ("paper", "tight"):
        return paper_alpha(game) if alpha == "paper" else tight_alpha(game)
    try:
        value = parse_number(alpha)[0]
    except ValueError:
        value = math.nan
    if not 1 <= value < math.inf:
        raise InputError(f"alpha is {alpha!r}. Give paper, tight or a finite number of 1 or more.")
    return value


def recorded_alpha(game: Game, alpha: Alpha) -> Alpha:
    """An α as results record the option: its name, or its value."""
    return alpha if alpha in ("paper", "tight") else resolve_alpha(game, alpha)


def move_bound(game: Game, epsilon: float) -> float | None:
    """The paper's bound ``(1 + 1/ε) W log2(1 + W) K ln K`` on the moves at its α, with ``K = m c_max / c_min``.

    None where it says nothing: at ε = 0, or with an edge that costs nothing.
    """
    total, unit_cost = _scaled_weights(game)[0], game.unit_cost * game.weight.min()
    cheapest = float((unit_cost + game.fixed_cost).min(initial=math.inf))
    if epsilon == 0 or not 0 < cheapest < math.inf:
        return None
    spread = game.n_edges * float((unit_cost * total + game.fixed_cost).max()) / cheapest
    bound = (1 + 1 / epsilon) * total * math.log2(1 + total) * spread * math.log(spread)
    return bound if math.isfinite(bound) else None


def smoothed_move_bound(game: Game, epsilon: float, phi: float) -> float | None:
    """The paper's stated bound ``4 (1 + 1/ε) W³ φ n² m ln(W φ n m)`` on the expected moves, with n players."""
    total, n, m = _scaled_weights(game)[0], game.n_players, game.n_edges
    if epsilon == 0 or m == 0:
        return None
    return 4 * (1 + 1 / epsilon) * total * total * total * phi * n**2 * m * math.log(total * phi * n * m)
