"""The generators' parameters: which family takes which, and what values they may have."""

import math
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from numbers import Real
from typing import Any

from ndg.errors import InputError
from ndg.generators.demands import KINDS, WEIGHTS
from ndg.generators.smoothing import PERTURBED
from ndg.job import require_choice, require_count

Check = Callable[[str, Any], Any]
MOST_ITEMS = 10_000_000

_NOISE = ("phi", "perturb")
_NETWORK = ("nodes", "players", "kind", "weights", "max_weight", "directed", "costs", *_NOISE)
FAMILIES: dict[str, tuple[str, ...]] = {
    "grid": ("width", *_NETWORK),
    "layered": ("width", *_NETWORK),
    "random": ("edges", *_NETWORK),
    "geometric": ("edges", *_NETWORK),
    "scale-free": ("edges", *_NETWORK),
    "harmonic": ("players", "delta", *_NOISE),
    "doubling": ("players", "delta", *_NOISE),
    "two-links": ("players", *_NOISE),
    "smooth": _NOISE,
}


def whole(least: int, most: float = MOST_ITEMS) -> Check:
    def check(name: str, value: Any) -> int:
        if isinstance(value, bool) or require_count(name, value, least) > most:
            raise InputError(f"{name} is {value!r}. Give a whole number from {least} to {most:,}.")
        return int(value)

    return check


def real(least: float, most: float = 1e100) -> Check:
    def check(name: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
            span = f"of {least:g} or more" if most >= 1e100 else f"from {least:g} to {most:g}"
            raise InputError(f"{name} is {value!r}. Give a {'' if most == math.inf else 'finite '}number {span}.")
        return float(value)

    return check


def one_of(choices: Iterable[str]) -> Check:
    return partial(require_choice, choices=tuple(choices))


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} is {value!r}. Give true or false.")
    return value


PARAMETERS: dict[str, Check] = {
    "nodes": whole(2),
    "edges": whole(1),
    "width": whole(1),
    "players": whole(1),
    "kind": one_of(KINDS),
    "weights": one_of(WEIGHTS),
    "max_weight": real(1),
    "directed": flag,
    "costs": one_of(("uniform", "length")),
    "delta": real(1e-6, 0.5),
    "phi": real(1, 1e12),
    "perturb": one_of(PERTURBED),
}


def why_unused(name: str, family: str, given: Mapping[str, Any]) -> str | None:
    """Why a parameter would have no effect beside the others, if so."""
    if name not in FAMILIES[family]:
        return f"the family {family} takes only {', '.join(FAMILIES[family])}"
    if name == "players" and given.get("kind") == "broadcast":
        return "a broadcast game has one player for every node but the root"
    if name == "max_weight" and given.get("weights") == "equal":
        return "equal weights are all 1"
    if name == "perturb" and "costs" not in FAMILIES[family] and "phi" not in given:
        return "without phi the costs stay as they are"
    return None


def unknown_key(key: Any, known: Iterable[str]) -> InputError:
    names = list(known)
    close = get_close_matches(str(key).casefold(), names, n=1)
    remedy = f"Did you mean {close[0]!r}?" if close else f"Use {', '.join(names)}."
    return InputError(f"unknown key {key!r:.60}. {remedy}")
