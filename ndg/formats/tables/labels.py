"""Node ids and names in tables, and how text is protected in the CSV that ndg writes."""

import json
import re
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any

from ndg.formats.tables.draft import Table, Unusable

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,39}")
_FLOAT_ID = re.compile(r"(0|-?[1-9][0-9]{0,14})\.0")
_ROUNDED_ID = re.compile(r"[1-9][.,][0-9]{4,5}E\+1[1-9]")
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}
_FORMULA_STARTS = ("=", "+", "-", "@")


def from_cell(cell: str) -> str | int | None:
    """The label in a cell. ``7`` is an integer; ``007``, ``NA`` and ``'7`` are text; a blank is None."""
    text = as_text(cell)
    if INTEGER.fullmatch(text):
        return int(text)
    if text.startswith("'\"") and text.endswith('"'):
        try:
            return str(json.loads(text[1:]))
        except ValueError:
            return text
    if text.startswith("'") and _needs_mark(text[1:]):  # but 's-Hertogenbosch keeps its apostrophe
        return text[1:]
    return text or None


def to_cell(label: str | int | None) -> str:
    """The cell that `from_cell` turns back into `label` and that no spreadsheet runs as a formula."""
    if not isinstance(label, str):
        return "" if label is None else str(label)
    cell = f"'{label}" if _needs_mark(label) else label
    return cell if cell.isprintable() and from_cell(cell) == label else f"'{json.dumps(label)}"


def as_text(label: Hashable) -> str:
    """What two files must agree on to mean the same node: 7 in one is "7" in the other."""
    text = str(label)
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def label_column(table: Table, column: str, *, required: bool = True) -> Sequence[Any]:
    """A column of node ids or names."""
    values = table.columns[column]
    if table.separator is not None:
        cells = set(values)
        if required:
            _refuse_rounded_ids(table, column, cells)
        if all(isinstance(cell, str) and _FLOAT_ID.fullmatch(cell) for cell in cells):  # as pandas writes integers
            labels: dict[Any, Any] = {cell: int(cell[:-2]) for cell in cells}
        else:
            labels = {cell: _from_workbook(cell) for cell in cells}
        values = list(map(labels.__getitem__, values))
    allowed = {str, int} if required else {str, int, type(None)}
    if set(map(type, values)) <= allowed:
        return values
    return [
        value if type(value) in allowed else _unusual(value, table, row, column) for row, value in enumerate(values)
    ]


def name_column(table: Table, roles: dict[str, str], role: str, *, distinct: bool = True) -> Sequence[Any] | None:
    """The ids or names of a role, if it has a column. One that repeats loses its place in `roles`."""
    if role not in roles:
        return None
    names = label_column(table, roles[role], required=False)
    if distinct and not table.strict and len(set(names) - {None}) < len(names) - names.count(None):
        del roles[role]  # it describes the rows and does not identify them
        return None
    return names


def _refuse_rounded_ids(table: Table, column: str, cells: set[Any]) -> None:
    rounded = [cell for cell in cells if isinstance(cell, str) and "E+" in cell and _ROUNDED_ID.fullmatch(cell)]
    if rounded:
        cell = min(rounded)
        problem = f"a spreadsheet has rounded this id to {cell}, which may join nodes. Export the column as text."
        raise table.error(table.columns[column].index(cell), column, problem)


def _needs_mark(text: str) -> bool:
    text = text.lstrip("'")
    return text.startswith(_FORMULA_STARTS) or any(form.fullmatch(text) for form in (INTEGER, _FLOAT_ID, _ROUNDED_ID))


def _from_workbook(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else repr(cell)
    return from_cell(cell) if isinstance(cell, str) else cell


def _unusual(value: Any, table: Table, row: int, column: str) -> Hashable:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if value is None:
        raise table.error(row, column, "no node is given. Fill it in, or remove the row.")
    if isinstance(value, Unusable):
        raise table.error(row, column, value.problem)
    if not table.strict:  # NetworkX allows any label
        return str(tuple(value) if isinstance(value, list) else value)
    raise table.error(row, column, f"{value!r:.60} is not an id. Give a string or an integer.")
