"""Demands as a matrix: a row for each origin and a column for each destination."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ndg.errors import InputError
from ndg.formats.tables import headers
from ndg.formats.tables.cells import TOTAL, holds_nothing, is_amount, is_missing, is_number, is_zero
from ndg.formats.tables.draft import Sheet, Table, counted, is_blank

_TITLE_ROWS = 10
"""The labels of the columns must be among this many rows."""
_TALLEST = 100
"""A table with this many rows for each column is a list."""


class Layout(NamedTuple):
    rows: list[int]
    """The rows of the sheet that hold an origin."""
    first: int
    """The column of the first destination. The origins' labels are just before it."""
    origins: list[Any]
    destinations: list[Any]
    """Per column from `first` on, None for a total."""
    labelled: bool = True


def find(sheet: Sheet, header: int | None) -> Layout | None:
    """The layout of a matrix. `header` is the row that would head a list, as labels like A and B do."""
    if layout := _labelled_above(sheet.rows):
        return layout
    for top, row in enumerate(sheet.rows[:_TITLE_ROWS]):
        if layout := _labelled(sheet.rows, top, has_header=header is not None):
            return layout
        if top == header or (any(map(is_amount, row[1:]))):  # this is no title
            break
    return _unlabelled(sheet) if header is None else None


def to_table(sheet: Sheet, layout: Layout, ignored: list[str]) -> Table:
    """A row for each demand above 0 between different nodes."""
    columns: dict[str, list[Any]] = {"origin": [], "destination": [], "demand": []}
    places, within = [], 0
    for index, origin in zip(layout.rows, layout.origins, strict=True):
        cells = _trimmed(sheet.rows[index])[layout.first :]
        if len(cells) > len(layout.destinations):
            raise InputError(
                f"{sheet.file}, {sheet.where(index)}: more demands than the matrix has destinations. "
                "Label every column, and put quotes around a value that contains the separator."
            )
        for destination, cell in zip(layout.destinations, cells, strict=False):
            if destination is None or cell == "0" or is_missing(cell) or is_zero(cell):
                continue
            if _text(origin) == _text(destination):
                within += 1
                continue
            for name, value in zip(columns, (origin, destination, cell), strict=True):
                columns[name].append(value)
            places.append(index)
    if within:
        ignored.append(f"{counted(within, 'demand')} on the diagonal of the matrix")
    table = Table(
        sheet.file, dict(columns), lambda row: f"{sheet.where(places[row])}, to {columns['destination'][row]}"
    )
    table.roles = {"source": "origin", "target": "destination", "weight": "demand"}
    table.separator = sheet.separator
    table.unlabelled_size = 0 if layout.labelled else len(layout.rows)
    return table


def _labelled(rows: Sequence[Sequence[Any]], top: int, *, has_header: bool) -> Layout | None:
    """The matrix whose destinations are in the row `top`."""
    header = _trimmed(rows[top])
    if len(header) < 2 or len(rows) > _TALLEST * len(header):
        return None
    body = [index for index in range(top + 1, len(rows)) if _is_origin(rows[index])]
    if not body:
        return None
    side = min(_indent(rows[index]) for index in body)
    origins = [rows[index][side] for index in body]
    # R leaves out the corner, and puts an X or a V before a label that is a number.
    has_corner = side < len(header) and all(len(_trimmed(rows[index])) <= len(header) for index in body)
    labels = header[side + 1 :] if has_corner else header
    prefixes = "XV" if len(labels) == len(body) > 3 else "X"  # V1, V2 and V3 may also head a list
    if all(re.fullmatch(rf"[{prefixes}][0-9]+", str(label)) and label not in origins for label in labels):
        labels = [label[1:] for label in labels]
    destinations = [None if _is_total(label) else label for label in labels]
    corner = _text(header[side]) if has_corner else "R"
    above = [_text(label) for label in labels if not _is_total(label)]
    holds_demands = all(is_missing(cell) or is_amount(cell) for cell in rows[body[0]][side + 1 :])
    beside = list(map(_text, origins))
    is_square = len(beside) > 1 and set(beside) == set(above)  # then a bad cell gets a message of its own
    if not (holds_demands or is_square) or not _are_sides(corner, above, beside, has_header):
        return None
    return Layout(body, side + 1, origins, destinations)


def _labelled_above(rows: Sequence[Sequence[Any]]) -> Layout | None:
    """A square with an empty diagonal under one row of labels, as pandas and R write it without row names."""
    labels = list(_trimmed(rows[0])) if rows else []
    if len(labels) < 3 or len(rows) > _TALLEST * len(labels) or any(map(is_blank, labels)):
        return None
    body = [index for index in range(1, len(rows)) if _trimmed(rows[index])]
    if len(body) != len(labels) or any(len(rows[index]) != len(labels) for index in body):
        return None
    names = list(map(_text, labels))
    if len(set(names)) < len(names) or headers.matches(names, "player", "weight"):
        return None
    diagonal = [rows[index][column] for column, index in enumerate(body)]
    holds_demands = all(is_missing(cell) or is_amount(cell) for index in body for cell in rows[index])
    return Layout(body, 0, labels, labels) if holds_demands and holds_nothing(diagonal) else None


def _are_sides(corner: str, above: list[str], beside: list[str], has_header: bool) -> bool:
    """Whether these are the labels of a matrix: the same on both sides, or of one kind around a telling corner."""
    if is_number(corner) or any(not side or "" in side or len(set(side)) < len(side) for side in (above, beside)):
        return False
    if set(beside) <= set(above) and (len(beside) > 1 or (len(above) > 2 and not has_header)):
        return True
    is_telling = not corner or "/" in corner or "\\" in corner or bool(headers.matches([corner], "player", "source"))
    return is_telling and not has_header and any(map(is_number, above)) == any(map(is_number, beside))


def _unlabelled(sheet: Sheet) -> Layout | None:
    rows = [index for index, row in enumerate(sheet.rows) if row and not str(row[0]).startswith("#")]
    size = len(rows)
    if size < 2 or any(len(_trimmed(sheet.rows[index])) != size for index in rows):
        return None
    if not all(map(is_number, sheet.rows[rows[0]][:size])):
        return None
    positions = list(range(1, size + 1))
    if is_zero(sheet.rows[rows[0]][0]) and size > 3 and _has_numbered_sides(sheet, rows):
        raise InputError(
            f"{sheet.file}: the first row and column of this matrix may be labels or demands. "
            "If they are labels, leave the corner blank; if not, add labels."
        )
    if size > 3:
        return Layout(rows, 0, positions, positions, labelled=False)
    if all(is_zero(sheet.rows[index][column]) for column, index in enumerate(rows)):
        return Layout(rows, 0, positions, positions, labelled=False)
    return None  # two or three players, each with its ends and its demand


def _has_numbered_sides(sheet: Sheet, rows: list[int]) -> bool:
    """Whether 0 fills the corner, with the same rising numbers along both sides."""
    top = [_text(cell) for cell in _trimmed(sheet.rows[rows[0]])]
    side = [_text(sheet.rows[index][0]) for index in rows]
    return top == side and all(map(str.isdecimal, top)) and list(map(int, top)) == sorted(set(map(int, top)))


def _is_origin(row: Sequence[Any]) -> bool:
    """Not a total, a footnote, or the row in which pandas names the index."""
    cells = _trimmed(row)[_indent(row) :]
    return len(cells) > 1 and not _is_total(cells[0])


def _is_total(label: Any) -> bool:
    return bool(TOTAL.match(_text(label))) or _text(label) == "All"


def _indent(row: Sequence[Any]) -> int:
    return next((column for column, cell in enumerate(row) if not is_blank(cell)), 0)


def _trimmed(row: Sequence[Any]) -> Sequence[Any]:
    end = len(row)
    while end and is_blank(row[end - 1]):
        end -= 1
    return row[:end]


def _text(label: Any) -> str:
    return "" if label is None else str(label).strip().removesuffix(".0")
