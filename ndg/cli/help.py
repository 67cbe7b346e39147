"""Help that shows arguments and values by plain names, whatever version of typer writes it."""

import re
from typing import Any

from typer.core import TyperCommand

_TYPE = re.compile(r" <.*>$")
_NAMES = {"<int>": "N", "<float>": "X"}


class PlainCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub(r"[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": [], "Import options": []}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record is None:
                continue
            name, text = record
            if parameter.param_type_name == "argument":
                sections["Arguments"].append((_TYPE.sub("", name), text.removesuffix("  [required]")))
            else:
                name = _TYPE.sub(lambda found: f" {_NAMES.get(found[0].strip(), 'VALUE')}", name)
                imports = (parameter.name or "").startswith("read_")
                sections["Import options" if imports else "Options"].append((name, text))
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
