"""What all results share."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from html import escape
from typing import TYPE_CHECKING, Any, ClassVar

from ndg.files import PathLike, write_atomically
from ndg.game import Game
from ndg.results import sentences, tables
from ndg.results.encoding import FORMAT_VERSION, describe, encode
from ndg.results.records import Named

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Result:
    """What all results share.

    `stopped` is None if the work was finished, or else ``"time_limit"``, ``"interrupt"`` or ``"size"``.
    """

    command: ClassVar[str]
    game: Game
    options: dict[str, Any] = field(repr=False)
    versions: dict[str, str | None] = field(repr=False)
    stopped: str | None
    notes: tuple[str, ...] = field(repr=False)
    seconds: float

    def headline(self) -> str:
        """The answer in plain words."""
        raise NotImplementedError

    def _tables(self) -> list[tables.Table]:
        raise NotImplementedError

    def _frame(self) -> pd.DataFrame:
        raise NotImplementedError

    def _profiles(self) -> list[Named]:
        """Every profile in the result. The others are compared with the first."""
        return []

    def to_pandas(self) -> pd.DataFrame:
        """The result's main table."""
        return self._frame()

    def summary(self) -> str:
        """The answer and its tables as text."""
        blocks = [tables.wrap(self.headline()), *(table.text() for table in self._tables())]
        return "\n\n".join(
            [*blocks, tables.wrap(sentences.footer(self.game, self.versions, self.stopped, self.seconds))]
        )

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON values. It includes the game, so a saved result stands alone."""
        from ndg.formats.native import game_to_dict

        values = {item.name: encode(getattr(self, item.name)) for item in fields(self) if item.name != "game"}
        head = {"format_version": FORMAT_VERSION, "command": self.command, "game": describe(self.game)}
        return head | values | {"game_file": game_to_dict(self.game)}

    def to_json(self) -> str:
        """Strict JSON with one top-level field per line."""
        lines = (f' "{key}": {json.dumps(value, allow_nan=False)}' for key, value in self.to_dict().items())
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: PathLike) -> None:
        """Write the JSON atomically. `ndg.read_result` opens it again."""
        write_atomically(path, self.to_json())

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        footer = escape(sentences.footer(self.game, self.versions, self.stopped, self.seconds))
        body = "".join(table.html() for table in self._tables())
        # The classes keep a notebook from reading "$" in a name as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(self.headline())}</strong></p>'
            f"{body}<p><small>{footer}</small></p></div>"
        )
