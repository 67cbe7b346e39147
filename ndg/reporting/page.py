"""A report as one HTML page that needs no other file and runs no script."""

import itertools
from dataclasses import dataclass, field
from html import escape

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ndg.reporting.document import Chart, Document
from ndg.reporting.figures import inline_svg
from ndg.results.tables import Table, printable

OPEN_ROWS = 12
"""A table with more than twice as many rows shows these, and the others on a click."""
CARD_ROWS, PHONE_CHARACTERS = 8, 46
"""On a phone, a table of up to this many rows that needs more characters per line becomes one card per row."""


@dataclass(frozen=True)
class Page:
    """A report that a notebook shows in a frame of its own, out of reach of its styles and its mathematics."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        style = "width:100%;height:50em;border:0;resize:vertical"
        return f'<iframe sandbox title="ndg report" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def to_html(document: Document) -> str:
    salts = map(str, itertools.count())

    def drawn(chart: Chart) -> list[Markup]:
        return [Markup(inline_svg(panel, chart.size, next(salts))) for panel in chart.panels]

    environment = Environment(
        loader=PackageLoader("ndg.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    template = environment.get_template("report.html.j2")
    helpers = {"drawn": drawn, "kind": lambda block: type(block).__name__, "as_cards": _as_cards}
    return template.render(report=document, open_rows=OPEN_ROWS, **helpers)


def _as_cards(table: Table) -> bool:
    """A row that goes on from the one above it, and so starts with a blank, would make no card of its own."""
    if not table.header or len(table.rows) > CARD_ROWS or any(row[0] == "" for row in table.rows):
        return False
    widths = [max(len(str(cell)) for cell in column) + 2 for column in zip(*table.rows, strict=True)]
    return sum(widths) > PHONE_CHARACTERS
