"""OR-Library's Steiner tree problems: ``nodes edges``, the edges, the number of terminals, and the terminals."""

import re

from ndg.errors import InputError
from ndg.formats import steinlib
from ndg.formats.tables.draft import Draft, from_rows, numbered_nodes, on_lines
from ndg.formats.text.words import check_count, lines_of_words, unreadable, whole_number

FORMAT = "OR-Library Steiner"
_START = re.compile(r"\s*\d+[ \t]+\d+[ \t]*\n\s*\d+[ \t]+\d+[ \t]+\S+[ \t]*\n")
_COUNT = re.compile(r"^[ \t]*\d+[ \t]*$", re.MULTILINE)


def recognises(text: str) -> bool:
    """An edge list may start with the same two counts, but it has no line with one number."""
    return bool(_START.match(text) and _COUNT.search(text))


def draft(text: str, file: str) -> Draft:
    (first_line, sizes), *rows = lines_of_words(text)
    n_nodes, n_edges = (whole_number(word, file, first_line) for word in sizes)
    end = next(index for index, (_, words) in enumerate(rows) if len(words) == 1)
    links = []
    for line, words in rows[:end]:
        if len(words) != 3:
            raise unreadable(file, line, "node node cost")
        links.append((whole_number(words[0], file, line), whole_number(words[1], file, line), words[2]))
    check_count(n_edges, len(links), "edges", file, first_line)
    (count, count_line), *terminals = (
        (whole_number(word, file, line), line) for line, words in rows[end:] for word in words
    )
    check_count(count, len(terminals), "terminals", file, count_line)
    if not terminals:
        raise InputError(f"{file}, line {count_line}: no terminals. List some below their number.")
    edges = from_rows(file, ("source", "target", "cost"), links, on_lines([line for line, _ in rows[:end]]))
    edges.roles = {"source": "source", "target": "target", "b": "cost"}
    result = Draft(FORMAT, edges, None, numbered_nodes(file, n_nodes), directed=False, all_nodes_listed=True)
    steinlib.add_players(result, terminals, terminals[0])
    return result
