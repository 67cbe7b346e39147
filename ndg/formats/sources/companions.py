"""Files that belong together by their names, like ``roads_net.tntp`` and ``roads_trips.tntp``."""

import os
import re
from pathlib import Path

from ndg.errors import InputError
from ndg.formats.tables.draft import listing
from ndg.formats.tables.selection import WORDS

_LAST_WORD = re.compile(rf"(.*[\W_]|)({'|'.join(word for words in WORDS.values() for word in words)})", re.IGNORECASE)


def files_in(folder: str) -> list[str]:
    """The names in a folder, without hidden files and Excel's lock files."""
    try:
        return sorted(name for name in os.listdir(folder or ".") if not name.startswith((".", "~$")))
    except OSError:
        return []


def base_name(file: str) -> str:
    """The name of a file without its ending, and without a last word like ``_net``."""
    stem = Path(file).stem
    match = _LAST_WORD.fullmatch(stem)
    return (match[1][:-1] if match else "") or stem


def beside(file: str, kind: str) -> str | None:
    """The file of ``"edge"``, ``"player"`` or ``"node"`` rows that goes with `file` and has the same ending."""
    folder, path = os.path.dirname(file), Path(file)
    match = _LAST_WORD.fullmatch(path.stem)
    names = [name for name in files_in(folder) if name != path.name]
    for starts in ([f"{path.stem}_"], [path.stem + mark for mark in "-. "], [match[1]] if match else []):
        wanted = {f"{start}{word}{path.suffix}".casefold() for start in starts for word in WORDS[kind]}
        found = [name for name in names if name.casefold() in wanted]
        if len(found) > 1 and kind == "player":
            raise InputError(f"{file}: each of {listing(found)} could hold the players. Choose one with --players.")
        if found:
            return os.path.join(folder, found[0])
    return None
