"""From a draft to a game: choose the fields, scale, select the players, and record what was done."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ndg.errors import GameError, InputError
from ndg.formats.mapping.nodes import Nodes
from ndg.formats.options import Options, as_fraction
from ndg.formats.tables import headers
from ndg.formats.tables.attributes import flag_column
from ndg.formats.tables.decimals import number_column
from ndg.formats.tables.draft import Draft, Table, counted, is_blank, listing
from ndg.formats.tables.labels import label_column
from ndg.game import Game
from ndg.quantities import exact, parse_column
from ndg_solvers.arrays import Ints


def build_game(draft: Draft, options: Options, file: str | None) -> Game:
    """The game that `draft` describes. With a `file`, its origin says how it was read."""
    if draft.players is None or not len(draft.players):
        where = draft.edges.file if draft.players is None else draft.players.file
        raise InputError(f"{where}: no players. Add some, or give a table of sources and targets with --players FILE.")
    mapper = _Mapper(draft, draft.players, options)
    try:
        return mapper.game(file)
    except GameError as error:
        raise mapper.located(error) from None


class _Mapper:
    def __init__(self, draft: Draft, players: Table, options: Options) -> None:
        self.draft, self.players, self.options = draft, players, options
        self.tables = {"edges": draft.edges, "players": players}
        self.roles = {
            "edges": headers.assign(draft.edges, "edge", options.ends("edge") | {"b": options.b, "a": options.a}),
            "players": headers.assign(players, "player", options.ends("player") | {"weight": options.weight}),
        }
        for name, table in (("nodes", draft.nodes), ("more_nodes", draft.more_nodes)):
            if table is not None:
                self.tables[name], self.roles[name] = table, headers.assign(table, "node", {})
        self.kept: Ints | None = None  # the row of each player, once some rows are left out
        self.fields: dict[str, str] = {}

    def game(self, file: str | None) -> Game:
        nodes = Nodes(self.draft, self.roles, self.options.decimal)
        tail, head = nodes.edge_ends()
        source, target = nodes.player_ends(self.players)
        fixed_cost, unit_cost = self._costs("b"), self._costs("a")
        weight, names = self._weights(), self._names("players", "name")
        if self.kept is not None:
            source, target, rows = source[self.kept], target[self.kept], self.kept.tolist()
            weight, names = [weight[row] for row in rows], names and [names[row] for row in rows]
        return Game.from_arrays(
            nodes=nodes.labels,
            through=nodes.through,
            pos=nodes.pos,
            tail=tail,
            head=head,
            fixed_cost=fixed_cost,
            unit_cost=unit_cost,
            edge_ids=self._names("edges", "id"),
            source=source,
            target=target,
            weight=weight,
            player_names=names,
            directed=self._directed(),
            name=self._title(),
            origin=None if file is None else self._origin(file),
        )

    def located(self, error: GameError) -> InputError:
        """`error` with the file's own line and field."""
        row = int(self.kept[error.index]) if error.table == "players" and self.kept is not None else error.index
        problem = error.problem.replace("make the game undirected", "give --undirected")
        return self.tables[error.table].error(row, self.roles[error.table].get(error.field, ""), problem)

    def _numbers(self, table: str, role: str, default: int) -> list[Any]:
        """The column of a role, or the number that the option or `default` gives to every row."""
        column, constant = self.roles[table].get(role), getattr(self.options, role)
        if column is not None:
            self.fields[role] = column
            return number_column(self.tables[table], column, self.options.decimal)
        value = Fraction(default) if constant is None else as_fraction(constant)
        if value is None or value < 0 or (value == 0 and role == "weight"):
            least = "above 0" if role == "weight" else "of 0 or more"
            raise InputError(f"--{role} {constant}: out of range. Give a field or a number {least}.")
        self.fields[role] = str(default if constant is None else constant)
        return [int(value) if value.denominator == 1 else value] * len(self.tables[table])

    def _costs(self, role: str) -> list[Any]:
        edges = self.draft.edges
        if role == "b" and "b" not in self.roles["edges"] and self.options.b is None and len(edges):
            raise headers.missing(edges, "edge", "b")
        values = self._numbers("edges", role, 0)
        if blanks := values.count(None):
            if role == "b" or edges.strict:
                raise GameError("edges", values.index(None), role, "no cost is given. Give a number of 0 or more.")
            first = edges.place(values.index(None))
            self.draft.notes.append(
                f"a is 0 on {counted(blanks, 'edge')} with no {self.fields['a']!r} (first: {first})."
            )
            values = [0 if value is None else value for value in values]
        scale = self.options.scale(role)
        if scale == 1:
            return values
        self.fields[role] += f" * {getattr(self.options, f'{role}_scale')}"
        floats, fractions = parse_column(values, "edges", role)
        scaled = {value: exact(value) * scale for value in set(floats.tolist())}
        return [fractions[i] * scale if i in fractions else scaled[value] for i, value in enumerate(floats.tolist())]

    def _weights(self) -> list[Any]:
        """The weight in each row. Sets `kept`."""
        column, top = self.roles["players"].get("weight"), self.options.top
        if column is None and self.options.weight is None and any(map(self._is_numeric, self._unused("players"))):
            raise headers.missing(self.players, "player", "weight")
        values = self._numbers("players", "weight", 1)
        if None in values:
            raise GameError("players", values.index(None), "weight", "no weight is given. Give a number above 0.")
        # A demand of 0 is how a table says "no trips". A weight of 0 is a mistake.
        zero_allowed = not self.players.strict and headers.plain(column or "") != "weight"
        weights, _ = parse_column(values, "players", "weight", positive=not zero_allowed)
        rows = np.flatnonzero(weights)
        if not len(rows):
            raise InputError(f"{self.players.file}: every demand is 0, so there are no players. Add a positive one.")
        if len(rows) < len(values):
            self.draft.ignored.append(f"{counted(len(values) - len(rows), 'demand')} of 0")
        if top is not None and top < len(rows):
            self.draft.ignored.append(f"all but the {top:,} largest of {len(rows):,} demands")
            rows = np.sort(np.argsort(-weights, kind="stable")[:top])
        self.kept = rows if len(rows) < len(values) else None
        return values

    def _is_numeric(self, column: str) -> bool:
        """Whether a column of the players might be their weights. A row counter is not."""
        values = [value for value in self.players.columns[column][:20] if not is_blank(value)]
        numbers = [re.fullmatch(r"\W*([0-9][0-9.,/eE+ -]*)\W?", str(value).strip()[:40]) for value in values]
        unnamed_counter = column.startswith(("column ", "Unnamed", "#")) and values[:1] in ([0], [1], ["0"], ["1"])
        return self.players.guess and bool(numbers) and None not in numbers and not unnamed_counter

    def _names(self, table: str, role: str) -> Sequence[Any] | None:
        if role not in self.roles[table]:
            return None
        names = label_column(self.tables[table], self.roles[table][role], required=False)
        if not self.tables[table].strict and len(set(names) - {None}) < len(names) - names.count(None):
            del self.roles[table][role]  # repeated, so it describes the rows and does not identify them
            return None
        return names

    def _directed(self) -> bool:
        if self.options.directed is not None:
            return self.options.directed
        for name in self.tables:
            if column := self.roles[name].get("directed"):
                flags = flag_column(self.tables[name], column)
                stated = [flag for flag in dict.fromkeys(flags) if flag is not None]
                if len(stated) == 2:
                    problem = "directed and undirected edges are mixed. Choose with --directed or --undirected."
                    raise self.tables[name].error(flags.index(stated[1]), column, problem)
                if stated:
                    return stated[0]
        if self.draft.directed is None:
            self.draft.notes.append("Edges are taken as one-way. If they work both ways, give --undirected.")
        return self.draft.directed is not False

    def _title(self) -> str:
        for name, table in self.tables.items():
            if table.separator is not None and (column := self.roles[name].get("game")):
                return next((str(x) for x in label_column(table, column, required=False) if x is not None), "")
        return self.draft.name or ""

    def _unused(self, table: str) -> list[str]:
        columns, used = self.tables[table].columns, (*self.roles[table].values(), *self.tables[table].unreported)
        unused = (name for name in columns if name not in used)
        return [name for name in unused if not all(map(is_blank, columns[name]))]

    def _origin(self, file: str) -> dict[str, Any]:
        unused = {table: self._unused(table) for table in self.tables}
        unused["nodes"] = unused.get("nodes", []) + unused.pop("more_nodes", [])
        return {
            "file": file,
            "format": self.draft.format,
            "options": self.options.given(),
            "files": {name.removeprefix("more_"): table.file for name, table in self.tables.items()},
            "inputs": self.draft.inputs,
            "mapping": {role: self.fields[role] for role in ("a", "b", "weight")},
            "ignored": [f"{table[:-1]} fields {listing(names)}" for table, names in unused.items() if names]
            + self.draft.ignored,
            "notes": self.draft.notes,
        }
