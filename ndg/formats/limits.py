"""What ndg refuses to read, so that a wrong or hostile file costs little time and memory."""

from typing import BinaryIO

from ndg.errors import InputError

MAX_BYTES = 500_000_000
"""The size of one file, or of an archive once unpacked."""
MAX_DEPTH = 100
"""Levels of nesting in JSON, XML and GML."""
MAX_CELLS = 100_000_000
"""Rows times columns of one table."""
MAX_DECLARED_NODES = 5_000_000
"""Nodes that a header may declare without listing them."""
MAX_SPLIT_PLAYERS = 10_000_000
"""Players that ``--split`` may make."""


def check_size(file: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{file}: larger than the limit of {MAX_BYTES // 10**6} MB. Give a smaller file.")


def check_cells(file: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(f"{file}: a table has more than the limit of {MAX_CELLS:,} cells. Remove unused columns.")


def read_within_size(stream: BinaryIO, file: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 24):
        chunks.append(chunk)
        size += len(chunk)
        check_size(file, size)
    return b"".join(chunks)


def check_declared_nodes(file: str, count: int) -> None:
    if count > MAX_DECLARED_NODES:
        raise InputError(f"{file}: declares more than the limit of {MAX_DECLARED_NODES:,} nodes. Correct the number.")


def too_deep(where: str) -> InputError:
    return InputError(f"{where}: nested deeper than the limit of {MAX_DEPTH} levels. Check that it is the right file.")
