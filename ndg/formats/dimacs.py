"""DIMACS graphs: the shortest-path challenge's ``.gr``, ``.co`` and ``.p2p`` files, and undirected ``p edge`` files."""

import re
from typing import Any

from ndg.errors import InputError
from ndg.formats.tables.draft import Draft, Table, from_rows, numbered_nodes, on_lines
from ndg.formats.text.words import check_count, lines_of_words, unreadable, whole_number

FORMAT = "DIMACS"
SIGNATURE = re.compile(r"\A(?:\s++|c(?:[ \t][^\n]*+)?\n)*+p[ \t]+(?:(sp|edge|max|min)[ \t]+\d+[ \t]+\d|(aux)[ \t]+sp)")


def draft(text: str, file: str) -> Draft:
    line, problem = _problem(text)
    if problem[1] not in ("sp", "edge"):
        raise InputError(
            f"{file}, line {line}: a DIMACS file of the kind {problem[1]!r}, which has no lengths. "
            "Give a shortest-path graph (p sp); queries go with --players and coordinates with --nodes."
        )
    directed = problem[1] == "sp"
    has_lengths = directed or bool(re.search(r"^[ \t]*e([ \t]+\S+){3}", text, re.MULTILINE))
    names = ("source", "target", "length") if has_lengths else ("source", "target")
    edges = _table(text, file, "a" if directed else "e", names, ids=2)
    check_count(whole_number(problem[3], file, line), len(edges), "arcs" if directed else "edges", file, line)
    edges.roles, edges.guess = {"source": "source", "target": "target"}, True
    nodes = numbered_nodes(file, whole_number(problem[2], file, line))
    return Draft(FORMAT, edges, None, nodes, directed=directed, all_nodes_listed=True)


def queries(text: str, file: str) -> Table:
    """A player for each line ``q source target``."""
    table = _table(text, file, "q", ("source", "target"), ids=2)
    table.roles = {name: name for name in table.columns}
    return table


def coordinates(text: str, file: str) -> Table:
    table = _table(text, file, "v", ("id", "x", "y"), ids=1)
    table.roles = {name: name for name in table.columns}
    return table


def _problem(text: str) -> tuple[int, list[str]]:
    return next((line, words) for line, words in lines_of_words(text) if words[0] == "p")


def _table(text: str, file: str, letter: str, names: tuple[str, ...], *, ids: int) -> Table:
    """The lines that start with `letter`. The first `ids` values of each are node numbers."""
    rows: list[list[Any]] = []
    lines = []
    for line, words in lines_of_words(text):
        if words[0] in ("c", "p"):
            continue
        if words[0] != letter or len(words) != len(names) + 1:
            raise unreadable(file, line, " ".join((letter, *names)))
        rows.append([*(whole_number(word, file, line) for word in words[1 : ids + 1]), *words[ids + 1 :]])
        lines.append(line)
    return from_rows(file, names, rows, on_lines(lines))
