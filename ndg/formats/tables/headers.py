"""Which column plays which role, from the usual names or the user's options."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from ndg.errors import InputError
from ndg.formats.options import as_fraction, flag
from ndg.formats.tables.draft import Table, listing

# Names in order of preference, a string for each rank. Two columns of the same rank are ambiguous.
_ENDS = {
    "source": (
        "source from origin",
        "sourcenode fromnode originnode startnode tailnode initnode sourceid fromid originid fromnodeid",
        "src start tail orig init fromzone originzone ozoneid fromcity",
        "node1 nodea anode",
        "u s i",
        "o",
    ),
    "target": (
        "target to destination",
        "targetnode tonode destinationnode endnode headnode termnode targetid toid destinationid tonodeid",
        "dst dest end head sink term tozone destinationzone dzoneid tocity",
        "node2 nodeb bnode",
        "v t j",
        "d",
    ),
}
NAMES: dict[str, dict[str, tuple[str, ...]]] = {
    "edge": _ENDS
    | {
        "b": (
            "b fixedcost fixed fixedcharge setupcost buildcost constructioncost",
            "cost price edgecost linkcost",
            "length distance dist len km miles",
            "weight",
            "a0",
        ),
        "a": ("a unitcost variablecost routingcost costperunit marginalcost perunitcost", "a1"),
        "id": ("id edgeid linkid", "edge link", "name"),
        "directed": ("directed",),
    },
    "player": _ENDS
    | {
        "weight": ("weight", "demand demandvalue", "volume trips flow traffic amount quantity ton tons w"),
        "name": ("name player playername", "id playerid demandid"),
    },
    "node": {
        "id": ("id node nodeid", "name label"),
        "pos": ("pos position",),
        "x": ("x xcoord", "longitude lon long lng"),
        "y": ("y ycoord", "latitude lat"),
        "through": ("through",),
        "game": ("game",),
        "directed": ("directed",),
    },
}
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$|(?<=\w)[\s_]+(in[\s_])?(km|m|mi|miles|eur|usd|gbp|pln|[kmg]bps|t)$")


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A header without case, spaces, punctuation and unit: ``Fixed cost (EUR)`` gives ``fixedcost``."""
    name = name.strip().casefold()[:100]
    return _letters(_UNIT.sub("", name) or name)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def matches(names: Iterable[str], kind: str, role: str) -> list[str]:
    """The names of the best rank for a role."""
    names = list(names)
    for rank in NAMES[kind][role]:
        if found := [name for name in names if plain(name) in rank.split()]:
            return found
    return []


def holds_labels(name: str) -> bool:
    """Whether a column of this name holds ids or names, which are text even if they look like numbers."""
    roles = [("edge", "source"), ("edge", "target"), ("edge", "id"), ("player", "name"), ("node", "game")]
    return any(matches([name], kind, role) for kind, role in roles)


def named(names: Iterable[str], wanted: str) -> list[str]:
    """The names that an option means: the exact one, or else those that differ only in case, spacing or unit."""
    names = list(names)
    if wanted in names:
        return [wanted]
    key = _letters(wanted)
    close = [name for name in names if key and key == _letters(name)]
    return close or [name for name in names if key and key == plain(name)]


def end_columns(names: Iterable[str], kind: str, given: Mapping[str, Any]) -> dict[str, list[str]]:
    """The candidates for ``source`` and ``target``."""
    names = list(names)
    ends = {end: named(names, given[end]) if given.get(end) else matches(names, kind, end) for end in _ENDS}
    if not any(ends.values()) and not any(given.get(end) for end in _ENDS):  # road data calls them A and B
        pair = {"source": named(names, "A"), "target": named(names, "B")}
        return pair if all(pair.values()) else ends
    return ends


def assign(table: Table, kind: str, given: Mapping[str, Any]) -> dict[str, str]:
    """The column of each role that has one. A role for which the option is a number gets none."""
    roles: dict[str, str] = {}
    for role, wanted in given.items():
        found = [] if not isinstance(wanted, str) else named(table.columns, wanted)
        if found:
            roles[role] = _only(found, table, kind, role)
        elif wanted is not None and (role in _ENDS or as_fraction(wanted) is None):
            raise InputError(
                f"{table.file}: the {kind}s have no field {wanted!r}. "
                f"Give {option(kind, role)} one of {listing(list(table.columns))}."
            )
    open_roles = [role for role in NAMES[kind] if given.get(role) is None]
    fixed = (_tntp_roles(table, kind) if table.guess else {}) | table.roles
    roles |= {role: fixed[role] for role in open_roles if role in fixed}
    if not table.guess:
        return roles
    ends = {} if kind == "node" else end_columns(table.columns, kind, given)
    for role in (role for role in open_roles if role not in roles):
        free = [name for name in table.columns if name not in roles.values()]
        found = [name for name in ends[role] if name in free] if role in ends else matches(free, kind, role)
        if found:
            roles[role] = _only(found, table, kind, role) if role in given else found[0]
        elif role in ends:
            raise missing(table, kind, role)
        elif role in ("a", "weight"):
            _refuse_misspelling(table, kind, role, free)
        elif role == "directed":  # Gephi has a column Type of "Directed" or "Undirected"
            for name in named(free, "type") if len(table) else ():
                if str(table.columns[name][0]).strip().lower() in ("directed", "undirected"):
                    roles[role] = name
    return roles


def option(kind: str, role: str) -> str:
    return flag(f"{kind}_{role}" if role in _ENDS else role)


def missing(table: Table, kind: str, role: str) -> InputError:
    what = {"b": "fixed cost b"}.get(role, role)
    constant = "" if role in _ENDS else f", or give every {kind} the same with {option(kind, role)} 1"
    return InputError(
        f"{table.file}: cannot tell which field is the {kind}s' {what}, among {listing(list(table.columns))}. "
        f"Name it with {option(kind, role)} FIELD{constant}."
    )


def _only(found: list[str], table: Table, kind: str, role: str) -> str:
    if len(found) > 1:
        raise InputError(
            f"{table.file}: each of {listing(found)} could be the {kind}s' {role}. "
            f"Choose one with {option(kind, role)} FIELD."
        )
    return found[0]


def _tntp_roles(table: Table, kind: str) -> dict[str, str]:
    """In a table exported from TNTP, ``b`` is a parameter of the congestion function."""
    names = {plain(name): name for name in table.columns}
    if kind == "edge" and {"b", "power", "length", "freeflowtime"} <= names.keys():
        return {"b": names["length"], "a": names["freeflowtime"]}
    return {}


def _refuse_misspelling(table: Table, kind: str, role: str, free: list[str]) -> None:
    usual = [word for word in " ".join(NAMES[kind][role]).split() if len(word) > 5]
    for name in free:
        if get_close_matches(plain(name), usual, n=1, cutoff=0.82):
            raise InputError(
                f"{table.file}: is the field {name!r} the {kind}s' {role}? "
                f"If so, give {flag(role)} {name!r}; if not, {flag(role)} {int(role == 'weight')}."
            )
