"""Numbering the nodes of a draft, and the checks that catch a misspelt one."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ndg.errors import GameError, InputError
from ndg.formats.tables import headers
from ndg.formats.tables.attributes import flag_column, positions
from ndg.formats.tables.draft import Draft, Table, listing
from ndg.formats.tables.labels import as_text, label_column
from ndg.game import unknown_node
from ndg.rows import require_distinct
from ndg_solvers.arrays import Ints

ENDS = ("source", "target")
Roles = dict[str, str]


class Nodes:
    """The nodes that the draft lists, and then the others in the order in which edges name them."""

    def __init__(self, draft: Draft, roles: Mapping[str, Roles], decimal: str | None) -> None:
        self._draft, self._roles = draft, roles
        self._ends = [label_column(draft.edges, roles["edges"][end]) for end in ENDS]
        self._named = dict.fromkeys(chain.from_iterable(zip(*self._ends, strict=True)))
        tables = {key: getattr(draft, key) for key in ("nodes", "more_nodes") if key in roles}
        ids: dict[str, Sequence[Hashable]] = {}
        for key, table in tables.items():
            ids[key] = self._ids(table, key, self._named | dict.fromkeys(chain(*ids.values())))
        self._list = next(iter(tables), None)  # the table that may be complete
        self._listed = next(iter(ids.values()), ())
        self.labels = list(dict.fromkeys(chain(self._listed, self._named, *ids.values())))
        self._index = {label: number for number, label in enumerate(self.labels)}
        self.through, self.pos = np.ones(len(self.labels), bool), np.full((len(self.labels), 2), np.nan)
        self._closed: list[tuple[Hashable, str, int]] = []
        for key, table in tables.items():
            numbers, places = _numbers(ids[key], self._index), positions(table, roles[key], decimal, draft.ignored)
            self.pos[numbers] = np.where(np.isnan(places), self.pos[numbers], places)
            for row, flag in enumerate(flag_column(table, roles[key]["through"]) if "through" in roles[key] else ()):
                if flag is not None:
                    self.through[numbers[row]] = flag
                if flag is False:
                    self._closed.append((ids[key][row], key, row))

    def edge_ends(self) -> list[Ints]:
        return [_numbers(labels, self._index) for labels in self._ends]

    def player_ends(self, players: Table) -> list[Ints]:
        """The players' sources and targets. Knowing these, it also checks the node list."""
        columns = [self._roles["players"][end] for end in ENDS]
        if len(players.columns) == 2 and all(len(name) == 1 and name in self._index for name in columns):
            raise InputError(f"{players.file}: the first row may be a player or a header. Add a header: source,target")
        ends = [label_column(players, column) for column in columns]
        wanted = list(dict.fromkeys(chain(*ends)))
        known = self._respelt(wanted, self._index, players)
        index = {label: self._index[node] for label, node in zip(wanted, known, strict=True) if node in self._index}
        if len(index) < len(wanted) and not players.strict:
            index = max(index, self._by_second_name(wanted), key=len)
        self._check_list({self.labels[number] for number in index.values()})
        if len(index) < len(wanted):
            row, end = min((row, end) for end in (0, 1) for row, label in enumerate(ends[end]) if label not in index)
            raise players.error(row, columns[end], _unknown(ends[end][row], self.labels))
        return [_numbers(labels, index) for labels in ends]

    def _ids(self, table: Table, key: str, known: Mapping[Any, Any]) -> Sequence[Hashable]:
        roles = self._roles[key]
        if "id" not in table.roles:  # a table with ids and names: take the column that the edges use
            columns = [name for name in table.columns if headers.matches([name], "node", "id")]
            texts = set(map(as_text, known))
            roles["id"] = max(columns, key=lambda name: sum(as_text(x) in texts for x in table.columns[name]))
        ids = self._respelt(label_column(table, roles["id"]), known, table)
        try:
            require_distinct(ids, "nodes", "id")
        except GameError as error:
            raise table.error(error.index, roles["id"], error.problem) from None
        return ids

    def _respelt(self, labels: Sequence[Any], known: Mapping[Any, Any], table: Table) -> Sequence[Any]:
        """`labels` as the edges spell them, where the two tables may hold ids as different types."""
        edges = self._draft.edges
        same_file = table.file == edges.file and (table.strict or table is self._draft.nodes)
        if same_file or None not in (table.separator, edges.separator) or all(label in known for label in labels):
            return labels
        by_text = {as_text(node): node for node in known}
        return [label if label in known else by_text.get(as_text(label), label) for label in labels]

    def _by_second_name(self, wanted: Sequence[Hashable]) -> dict[Hashable, int]:
        """Players may call all their nodes by another field, such as the labels of nodes ``n0``, ``n1``, ..."""
        best: dict[Hashable, int] = {}
        for column, values in getattr(self._draft, self._list).columns.items() if self._list else ():
            if headers.matches([column], "node", "id") and column != self._roles[str(self._list)]["id"]:
                names = [None if value is None else as_text(value) for value in values]
                times = Counter(names)
                rows = {name: row for row, name in enumerate(names) if times[name] == 1}
                found = {label: rows[as_text(label)] for label in wanted if as_text(label) in rows}
                if len(found) == len(wanted):
                    self._roles[str(self._list)]["second name"] = column
                    self._draft.notes.append(f"The players name their nodes by the field {column!r}.")
                    return found
                best = max(best, found, key=len)
        return best

    def _check_list(self, terminals: set[Hashable]) -> None:
        """A node list may be partial, so tell a node that it leaves out from a slip of the pen."""
        draft, listed = self._draft, set(self._listed)
        unlisted = [label for label in self._named if label not in listed]
        if unlisted:
            self._check_twins(unlisted)
        if unlisted and listed:
            uses = Counter(chain(*self._ends))
            nearly_all = len(unlisted) < len(listed)
            dead_ends = all(uses[label] == 1 and label not in terminals for label in unlisted)
            if draft.all_nodes_listed or (dead_ends and nearly_all and draft.edges.strict):
                problem = f"{_unknown(unlisted[0], self._listed)} If it is a new node, add it to the list."
                raise self._edge_error(unlisted[0], problem)
            if nearly_all or not listed <= uses.keys():
                draft.notes.append(f"Edges name nodes that the list lacks: {listing(unlisted, 5)}. Check the spelling.")
        for label, key, row in self._closed:
            if (unlisted or key != self._list) and label not in self._named and label not in terminals:
                problem = f"no edge or player has the node {label!r}. Correct the id, or remove the entry."
                raise getattr(draft, key).error(row, self._roles[key]["id"], problem)

    def _check_twins(self, unlisted: Sequence[Hashable]) -> None:
        for label in unlisted if self._draft.edges.separator is None else ():
            twin = str(label) if isinstance(label, int) else _integer(label)
            if twin in self._index:
                problem = f"{label!r} and {twin!r} would be two nodes. Write the id one way, or list both as nodes."
                raise self._edge_error(label, problem)
        spelt: dict[str, Hashable] = {}
        for label in (label for label in self.labels if isinstance(label, str) and len(label) > 2):
            if (first := spelt.setdefault(as_text(label).casefold(), label)) != label:
                self._draft.notes.append(f"{first!r} and {label!r} are two nodes. If they are one, spell them alike.")
                break

    def _edge_error(self, label: Hashable, problem: str) -> InputError:
        row, end = min((labels.index(label), end) for end, labels in enumerate(self._ends) if label in labels)
        return self._draft.edges.error(row, self._roles["edges"][ENDS[end]], problem)


def _unknown(label: Hashable, known: Sequence[Hashable]) -> str:
    """The search for a similar name is slow, so it is left out for large networks and long names."""
    searchable = len(known) < 50_000 and len(str(label)) < 200
    return unknown_node(label if len(str(label)) < 200 else f"{label!s:.60}...", known if searchable else ())


def _numbers(labels: Sequence[Hashable], index: Mapping[Hashable, int]) -> Ints:
    return np.fromiter(map(index.__getitem__, labels), np.int64, len(labels))


def _integer(label: Hashable) -> int | None:
    return int(label) if isinstance(label, str) and re.fullmatch(r"0|-?[1-9][0-9]{0,39}", label) else None
