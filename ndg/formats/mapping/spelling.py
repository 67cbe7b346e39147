"""When two labels are the same node, and when they only look so."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from ndg.formats.tables.labels import INTEGER, as_text

_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,17})\.0+|-?[1-9](\.[0-9]{1,17})?[eE]\+?[0-9]{1,2}")
_SECTION = re.compile(r"[0-9]+\.[0-9]*[1-9][0-9]*")


def key(label: Any) -> str:
    """The text of a label, where a whole number has one spelling: 100000 for ``1e+05`` and ``100000.0`` too."""
    if type(label) is int:
        return str(label)
    text = as_text(label)
    if _FLOAT.fullmatch(text) and (number := Decimal(text)) == int(number):
        return str(int(number))
    return text


def respelt(labels: Sequence[Any], known: Collection[Hashable], *, types_count: bool) -> list[Any]:
    """`labels`, each as it is spelt among the `known`. With `types_count`, 7 and "7" differ."""
    by_text = {as_text(node): node for node in known}
    by_key = {key(node): node for node in known}

    def match(label: Any) -> Any:
        if as_text(label) in by_text:
            return label if types_count else by_text[as_text(label)]
        return by_key.get(key(label), label)

    return [label if label in known else match(label) for label in labels]


def same_numbers(labels: Collection[Hashable], listed: Collection[Hashable]) -> dict[Hashable, Hashable]:
    """For each label like ``1e+05`` or ``7.0``, another spelling of it among `labels`, unless both are `listed`."""
    floats = [label for label in labels if isinstance(label, str) and _FLOAT.fullmatch(label)]
    if floats and any(isinstance(label, str) and _SECTION.fullmatch(label) for label in labels):
        floats = [label for label in floats if "e" in label.lower()]  # beside 1.1 and 1.2, 1.0 is a name of its own
    if not floats:
        return {}
    usual: dict[str, Hashable] = {str(label): label for label in labels if type(label) is int}
    pairs = ((label, usual.setdefault(key(label), label)) for label in floats)
    return {label: first for label, first in pairs if label != first and not (label in listed and first in listed)}


def look_alikes(labels: Iterable[Hashable]) -> tuple[Hashable, Hashable] | None:
    """Two labels that differ only in case, spacing, a final point or the width of their letters."""
    seen: dict[str, Hashable] = {}
    for label in labels:
        first = seen.setdefault(str(label) if type(label) is int else _appearance(label), label)
        if first != label and str(first) != str(label):
            return first, label
    return None


def other_type(label: Hashable) -> Hashable:
    """7 for "7" and "7" for 7, or else None."""
    if isinstance(label, int):
        return str(label)
    return int(label) if isinstance(label, str) and INTEGER.fullmatch(label) else None


def _appearance(label: Hashable) -> str:
    text = " ".join(unicodedata.normalize("NFKC", key(label)).split()).rstrip(".。 ")
    return text.casefold() if len(text) > 2 else text  # a and A are often two nodes
