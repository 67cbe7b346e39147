"""SNDlib networks, in the native form and in XML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ndg.errors import InputError
from ndg.formats.options import as_fraction
from ndg.formats.tables.draft import Draft, Table, counted, from_rows, on_lines
from ndg.formats.text.xmltree import Element

SIGNATURE = re.compile(r"^[ \t]*(\?SNDlib native|(NODES|LINKS)[ \t]*\([ \t]*$)", re.MULTILINE)

_B = "setup_cost + module_cost"
_WEIGHT = "demand * routing_unit"
_NODE = ("id", "x", "y")
_LINK = ("id", "source", "target", "routing_cost", "setup_cost", "module_cost", _B, "module_capacity", "capacity")
_DEMAND = ("id", "source", "target", "demand", "routing_unit", _WEIGHT)
_ENDS = r"([^ ()]+) \( ([^ ()]+) ([^ ()]+) \)"
_ENTRIES = {
    "NODES": (re.compile(r"([^ ()]+)(?: \((?: ([^ ()]+) ([^ ()]+))? \))?(?: \((?: [^ ()]+)* \)){0,2}"), "id ( x y )"),
    "LINKS": (
        re.compile(_ENDS + r" ([^ ()]+) [^ ()]+ ([^ ()]+) ([^ ()]+) \(((?: [^ ()]+ [^ ()]+)*) \)"),
        "id ( source target ) capacity capacity_cost routing_cost setup_cost ( module_capacity module_cost ... )",
    ),
    "DEMANDS": (re.compile(_ENDS + r" ([^ ()]+) ([^ ()]+) ([^ ()]+)"), "id ( source target ) unit demand max_length"),
}


@dataclass
class _Network:
    """What both forms are read into. Each row ends with its line."""

    file: str
    nodes: list[tuple[Any, ...]] = field(default_factory=list)
    links: list[tuple[Any, ...]] = field(default_factory=list)
    demands: list[tuple[Any, ...]] = field(default_factory=list)
    hop_limits: int = 0
    paths: bool = False
    has_units: bool = False

    def add_link(self, ends: Any, capacity: Any, routing: Any, setup: Any, modules: list[Any], line: int) -> None:
        offers = [
            (self._number(size, "module_capacity", line), self._number(cost, "module_cost", line))
            for size, cost in modules
        ]
        size, cost = min(offers, default=(Fraction(0), Fraction(0)))
        fixed_cost = self._number(setup, "setup_cost", line) + cost
        self.links.append((*ends, routing, setup, cost, fixed_cost, size, capacity, line))

    def add_demand(self, ends: Any, unit: Any, value: Any, line: int) -> None:
        """A demand counts routing units, each of which takes `unit` of a link's capacity."""
        size = self._number(unit, "routing_unit", line)
        if not size:
            raise InputError(f"{self.file}, line {line}, field 'routing_unit': it is 0. Give a number above 0.")
        self.has_units |= size != 1
        weight = value if size == 1 else size * self._number(value, "demand", line)
        self.demands.append((*ends, value, unit, weight, line))

    def draft(self, format: str) -> Draft:
        ends = {"source": "source", "target": "target"}
        edges = self._table(_LINK, self.links, ends | {"id": "id", "a": "routing_cost", "b": _B})
        players = self._table(
            _DEMAND, self.demands, ends | {"name": "id", "weight": _WEIGHT if self.has_units else "demand"}
        )
        players.unreported = _DEMAND[3:]
        nodes = self._table(_NODE, self.nodes, {name: name for name in _NODE})
        edges.unreported = _LINK[3:]
        ignored = ["capacities, and every module but the smallest of each link"]
        ignored += [f"the hop limits of {counted(self.hop_limits, 'demand')}"] if self.hop_limits else []
        ignored += ["admissible paths"] if self.paths else []
        return Draft(format, edges, players, nodes, directed=False, all_nodes_listed=True, ignored=ignored)

    def _number(self, text: Any, name: str, line: int) -> Fraction:
        value = as_fraction(text)
        if value is None or value < 0:
            problem = f"{text!r:.60} is not a number of 0 or more. Write it like 2 or 0.5."
            raise InputError(f"{self.file}, line {line}, field {name!r}: {problem}")
        return value

    def _table(self, names: tuple[str, ...], rows: list[tuple[Any, ...]], roles: dict[str, str]) -> Table:
        table = from_rows(self.file, names, rows, on_lines([row[-1] for row in rows]))
        table.roles = roles
        return table


def draft_native(text: str, file: str) -> Draft:
    if kind := re.match(r"\s*\?SNDlib native format; type: (?!network)(\w+)", text):
        raise InputError(f"{file}: an SNDlib {kind[1]} file, not a network. Give the file with NODES and LINKS.")
    network = _Network(file)
    for section, entry, line in _entries(text, file):
        network.paths |= section == "ADMISSIBLE_PATHS"
        if section not in _ENTRIES:
            continue
        pattern, layout = _ENTRIES[section]
        match = pattern.fullmatch(entry)
        if match is None:
            raise InputError(f"{file}, line {line}: not an entry of {section}. Write it as: {layout}")
        values = match.groups()
        if section == "NODES":
            network.nodes.append((*values, line))
        elif section == "LINKS":
            modules = values[6].split()
            pairs = list(zip(modules[::2], modules[1::2], strict=True))
            network.add_link(values[:3], values[3], values[4], values[5], pairs, line)
        else:
            network.add_demand(values[:3], values[3], values[4], line)
            network.hop_limits += values[5].upper() != "UNLIMITED"
    return network.draft("SNDlib native")


def draft_xml(root: Element, file: str) -> Draft:
    def ends(item: Element) -> tuple[Any, ...]:
        return item.attributes.get("id"), item.value("source"), item.value("target")

    network = _Network(file)
    for node in root.all("networkStructure", "nodes", "node"):
        network.nodes.append((node.attributes.get("id"), *(node.value("coordinates", x) for x in "xy"), node.line))
    for link in root.all("networkStructure", "links", "link"):
        modules = [(item.value("capacity"), item.value("cost")) for item in link.all("additionalModules", "addModule")]
        capacity = link.value("preInstalledModule", "capacity") or 0
        routing, setup = link.value("routingCost") or 0, link.value("setupCost") or 0
        network.add_link(ends(link), capacity, routing, setup, modules, link.line)
    for demand in root.all("demands", "demand"):
        network.add_demand(ends(demand), demand.value("routingUnit") or 1, demand.value("demandValue"), demand.line)
        network.hop_limits += (demand.value("maxPathLength") or "UNLIMITED").upper() != "UNLIMITED"
        network.paths |= bool(demand.all("admissiblePaths", "admissiblePath"))
    return network.draft("SNDlib XML")


def _entries(text: str, file: str) -> Iterator[tuple[str, str, int]]:
    """The lines inside the sections, with one space between all words and brackets."""
    section, depth = "", 0
    for line, raw in enumerate(text.split("\n"), 1):
        if section == "META" and "=" in raw:  # free text, whose brackets need not match
            continue
        words = raw.partition("#")[0].replace("(", " ( ").replace(")", " ) ").split()
        if not words or (not section and words[0].startswith("?")):
            continue
        if not section:
            if words[1:] not in (["("], ["(", ")"]):
                raise InputError(f"{file}, line {line}: text outside the sections. Start one like: LINKS (")
            section, depth = (words[0].upper(), 1) if len(words) == 2 else ("", 0)
        elif words == [")"] and depth == 1:
            section = ""
        else:
            yield section, " ".join(words), line
            depth += words.count("(") - words.count(")")
    if section:
        raise InputError(f"{file}: the file ends inside {section:.40}. Close it with ), or get the whole file.")
