"""Spreadsheets as people keep them: find the header, and skip what is not data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ndg.errors import InputError
from ndg.formats import limits
from ndg.formats.options import Options
from ndg.formats.tables import headers
from ndg.formats.tables.draft import Table, from_rows, is_blank, listing, on_lines

HEADER_SEARCH = 50
"""The header must be among this many rows that are not empty."""
_NUMBER = re.compile(r"[+-]?[\d.,/]*\d([eE][+-]?\d+)?")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|suma|razem)\b", re.IGNORECASE)


@dataclass
class Sheet:
    """The rows of a CSV file or worksheet, each with its line number."""

    file: str
    name: str
    rows: list[list[Any]]
    lines: Sequence[int]
    separator: str
    hidden: bool = False

    def where(self, row: int) -> str:
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"


def header_row(rows: Sequence[Sequence[Any]], kind: str, options: Options) -> int | None:
    """The first row that names the columns which this kind of table needs."""
    filled = (index for index, row in enumerate(rows) if not all(map(is_blank, row)))
    for index in islice(filled, HEADER_SEARCH):
        names = [header_text(cell) for cell in rows[index][:1000] if not is_blank(cell)]
        if kind == "node":
            if headers.matches(names, kind, "id") and len(names) > 1:
                return index
            continue
        ends = headers.end_columns(names, kind, options.ends(kind))
        if all(ends.values()) and not (len(ends["source"][0]) == 1 and any(map(_NUMBER.fullmatch, names))):
            return index  # but "s,t,5" is data
    return None


def to_table(sheet: Sheet, kind: str, options: Options, ignored: list[str]) -> Table:
    """The data under the header. Rows that are neither data nor empty are added to `ignored`."""
    top = header_row(sheet.rows, kind, options)
    if top is None:
        raise _no_header(sheet, kind, options)
    header = sheet.rows[top]
    width = len(header) if sheet.separator else max(map(len, sheet.rows))
    limits.check_cells(sheet.file, len(sheet.rows), width)
    names = _column_names([*header, *[None] * (width - len(header))])
    ends = {} if kind == "node" else headers.end_columns(names, kind, options.ends(kind))
    keys = [names.index(found[0]) for found in ends.values()] or [names.index(headers.matches(names, kind, "id")[0])]
    first, last, named = keys[0], keys[-1], max(i for i, cell in enumerate(header) if not is_blank(cell)) + 1
    skipped = [index for index in range(top) if not all(map(is_blank, sheet.rows[index]))]
    kept: list[int] = []
    for index in range(top + 1, len(sheet.rows)):
        row = sheet.rows[index]
        if len(row) > named and sheet.separator and not all(map(is_blank, row[named:])):
            raise InputError(
                f"{sheet.file}, {sheet.where(index)}: more fields than the header's {named}. "
                f"Name every column, and put quotes around a value that contains {sheet.separator!r}."
            )
        if len(row) < width:
            row += [None] * (width - len(row))
        if row[first] == header[first] and named > 2 and row[:named] == header[:named]:  # repeated on a new page
            skipped.append(index)
            continue
        if is_blank(row[first]) or is_blank(row[last]):
            filled = [cell for cell in row if not is_blank(cell)]
            if not filled:
                continue
            if _is_remark(filled, row[last]) or (not kept and _are_units(filled, row, keys)):
                skipped.append(index)
                continue
        kept.append(index)
    if skipped:
        places = ", ".join(map(sheet.where, skipped[:5])) + (f" and {len(skipped) - 5} more" if skipped[5:] else "")
        ignored.append(f"titles, units, remarks or totals in {sheet.file}: {places}")
    place = on_lines([sheet.lines[index] for index in kept], "line" if sheet.separator else "row")
    table = from_rows(sheet.file, names, [sheet.rows[index] for index in kept], place)
    table.separator, table.guess = sheet.separator, True
    return table


def header_text(cell: Any) -> str:
    return "" if cell is None else " ".join(str(cell).split())


def _column_names(header: Sequence[Any]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = header_text(cell) or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def _is_remark(filled: list[Any], target: Any) -> bool:
    """Whether a row that lacks an end point is a comment, a total or a footnote, and not a half-filled row."""
    text = str(filled[0]).strip()
    footnote = len(filled) == 1 and (":" in text or text.count(" ") > 2)
    return bool(_TOTAL.match(text)) or (is_blank(target) and (text.startswith("#") or footnote))


def _are_units(filled: list[Any], row: list[Any], keys: list[int]) -> bool:
    """Whether a row has no end points and no numbers, like a second header row with ``EUR`` under the costs."""
    return all(is_blank(row[key]) for key in keys) and not any(_NUMBER.fullmatch(header_text(cell)) for cell in filled)


def _no_header(sheet: Sheet, kind: str, options: Options) -> InputError:
    filled = ([header_text(cell) for cell in row if not is_blank(cell)] for row in sheet.rows[:HEADER_SEARCH])
    index, names = max(enumerate(filled), key=lambda item: len(item[1]), default=(0, []))
    where = f"{sheet.file}, {sheet.where(index)}" if names else sheet.file
    if kind == "node":
        return InputError(f"{where}: no column of node ids. Add a header like id,x,y.")
    if len(names) < 2 or any(map(_NUMBER.fullmatch, names[:3])):
        example = "from,to,cost" if kind == "edge" else "from,to,demand"
        return InputError(
            f"{where}: not a format that ndg knows, nor a table of {kind}s with a header. "
            f"If it is a table, add a first row like {example}."
        )
    given = [f"{name!r}" for name in options.ends(kind).values() if name and not headers.named(names, name)]
    cause = f"no column {' or '.join(given)}" if given else f"cannot tell which columns hold the {kind}s' ends"
    return InputError(f"{where}: {cause}, among {listing(names)}. Name them with --{kind}-source and --{kind}-target.")
