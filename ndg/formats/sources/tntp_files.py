"""Which TNTP files go together. Their content says what they are, as their names may be dated or swapped."""

import os
import re
from functools import cached_property
from pathlib import Path

from ndg.errors import InputError
from ndg.formats import tntp
from ndg.formats.sources import companions
from ndg.formats.tables.draft import listing
from ndg.formats.tables.selection import WORDS
from ndg.formats.text.decoding import first_text

_KIND_WORDS = {word for words in WORDS.values() for word in words} | {"trip", "tntp"}
_REMEDIES = {"player": "Choose one with --players.", "edge": "Give that file, and this one with --players."}


def networks_in(folder: str) -> list[str]:
    """The names of the ``.tntp`` files in a folder that hold links."""
    names = [name for name in companions.files_in(folder) if companions.ending(name) == ".tntp"]
    return [name for name in names if tntp.kind_of(first_text(os.path.join(folder, name))) == "edge"]


class Neighbours:
    """The files beside one TNTP file that have its ending."""

    def __init__(self, file: str, notes: list[str]) -> None:
        self._file, self._notes = file, notes
        self._folder, self._name = os.path.split(file)

    def find(self, kind: str) -> str | None:
        """The file of ``"edge"``, ``"player"`` or ``"node"`` rows: by the usual name, or else by content."""
        usual = companions.beside(self._file, kind)
        if usual is not None and tntp.kind_of(first_text(usual)) in (kind, None):
            return usual
        found = self._likeliest([name for name, its_kind in self._kinds.items() if its_kind == kind], kind)
        if len(found) > 1 and kind in _REMEDIES:
            raise InputError(f"{self._file}: each of {listing(found)} could hold the {kind}s. {_REMEDIES[kind]}")
        if len(found) != 1:
            return None
        self._notes.append(f"{found[0]} is taken as the {kind}s that go with {self._name}, by its content.")
        return os.path.join(self._folder, found[0])

    @cached_property
    def _kinds(self) -> dict[str, str | None]:
        ending = companions.ending(self._name)
        names = [name for name in companions.files_in(self._folder) if companions.ending(name) == ending]
        return {name: tntp.kind_of(first_text(os.path.join(self._folder, name))) for name in names}

    def _likeliest(self, names: list[str], kind: str) -> list[str]:
        """Those with this name apart from the kind; or apart from dates too; or the only pair in the folder."""
        own = _words(self._name)
        if same := [name for name in names if _words(name) == own]:
            return same
        peers = [name for name, other in self._kinds.items() if other == self._kinds.get(self._name)]
        unclaimed = [name for name in names if all(_words(name) != _words(peer) for peer in peers)]
        if kind != "node":
            zones = self._zones(self._name)
            unclaimed = [name for name in unclaimed if None in (zones, self._zones(name)) or self._zones(name) == zones]
        if undated := [name for name in unclaimed if _undated(_words(name)) == _undated(own)]:
            return undated
        related = [name for name in unclaimed if _undated(own)[:1] == _undated(_words(name))[:1] or not _undated(own)]
        return related if len(peers) == 1 else []

    def _zones(self, name: str) -> str | None:
        return tntp.declared_zones(first_text(os.path.join(self._folder, name)))


def _words(name: str) -> list[str]:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W\da-zA-Z_]+", Path(companions.unpacked(name)).stem)
    return [word.casefold() for word in words if word.casefold() not in _KIND_WORDS]


def _undated(words: list[str]) -> list[str]:
    return [word for word in words if not word.isdigit()]
