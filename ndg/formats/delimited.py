"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from ndg.errors import InputError
from ndg.formats import limits, native
from ndg.formats.options import Options
from ndg.formats.tables import headers
from ndg.formats.tables.labels import to_cell
from ndg.formats.tables.sheets import Sheet, header_row
from ndg.game import Game

FORMAT = "CSV"
_SEPARATORS = ",;\t|"
_SAMPLE = 100_000
_HINT = re.compile(r'"?sep=([,;\t|])"?\n', re.IGNORECASE)


def sheet(text: str, file: str, options: Options) -> Sheet:
    """The rows of a file, with the separator that gives a header."""
    hint = _HINT.match(text)
    text = "\n" + text[hint.end() :] if hint else text
    separator, has_header = (hint[1], True) if hint else _separator(text[:_SAMPLE], options)
    text = text if has_header else text[:_SAMPLE]  # enough for the message, however large the file
    try:
        rows, lines = _rows(text, separator, file, strict=True)
    except InputError:
        # A space after a closing quote is harmless, but a stray quote that swallows lines is not.
        rows, lines = _rows(text + "\n", separator, file, strict=False)
        if any("\n" in cell for row in rows for cell in row):
            raise
    return Sheet(file, Path(file).stem, rows, lines, separator)


def to_texts(game: Game, separator: str) -> dict[str, str]:
    """The tables ``edges``, ``players`` and ``nodes``, which together hold the whole game."""
    data = native.game_to_dict(game)
    for node in data["nodes"]:
        node["x"], node["y"] = node.pop("pos", (None, None))
        node.setdefault("through", True)
    data["nodes"][0]["game"] = game.name or None
    for row in data["edges"] or data["nodes"]:
        row["directed"] = game.directed
    columns = {
        "edges": ["source", "target", "a", "b", "directed", *_if_used("id", data["edges"])],
        "players": ["source", "target", "weight", *_if_used("name", data["players"])],
        "nodes": ["id", "x", "y", "through", "game", *_if_used("directed", data["nodes"])],
    }
    return {table: _text(names, data[table], separator) for table, names in columns.items()}


def _reader(text: str, separator: str, strict: bool) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(text: str, separator: str, file: str, *, strict: bool) -> tuple[list[list[Any]], list[int]]:
    reader, rows, lines, line, cells = _reader(text, separator, strict), [], [], 1, 0
    try:
        for row in reader:
            if any(row):
                rows.append(row)
                lines.append(line)
                cells += len(row)
                limits.check_cells(file, cells, 1)
            line = reader.line_num + 1
    except csv.Error as error:
        cause = "a field is too long" if "limit" in str(error) else "a quote is not closed where its field ends"
        raise InputError(
            f'{file}, line {line}: {cause}. Close every quote, and write one inside a value as "".'
        ) from None
    return rows, lines


def _separator(sample: str, options: Options) -> tuple[str, bool]:
    """The likeliest separator, and whether it gives a header."""
    samples = {separator: list(_sample(sample, separator)) for separator in _SEPARATORS}
    # The number of rows that split, which a title or a decimal comma does not outweigh.
    split = {separator: sum(len(row) > 1 for row in rows) for separator, rows in samples.items()}
    ranked = sorted(_SEPARATORS, key=lambda separator: -split[separator])
    if split[ranked[0]] < 2:
        samples[" "] = list(_sample(sample, " "))
        ranked.append(" ")
    for kind in headers.NAMES:
        for separator in ranked:
            if header_row(samples[separator], kind, options) is not None:
                return separator, True
    return ranked[0], False


def _sample(text: str, separator: str) -> Iterator[list[str]]:
    try:
        yield from islice(filter(None, _reader(text, separator, False)), 200)
    except csv.Error:
        return


def _if_used(key: str, rows: Sequence[dict[str, Any]]) -> list[str]:
    return [key] if any(key in row for row in rows) else []


def _text(names: list[str], rows: Sequence[dict[str, Any]], separator: str) -> str:
    columns = []
    for name in names:
        values = [row.get(name) for row in rows]
        if name in ("source", "target", "id", "name", "game"):
            cells = {label: to_cell(label) for label in set(values)}
            values = [cells[label] for label in values]
        elif name in ("directed", "through"):
            values = [str(value).lower() for value in values]
        columns.append(values)
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
    writer.writerow(names)
    writer.writerows(zip(*columns, strict=True))
    text = stream.getvalue()
    return text if text.isascii() else f"\ufeff{text}"  # without the mark, Excel assumes a code page
