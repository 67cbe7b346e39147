"""The topologies that come with the optional ``topohub`` package."""

import re
from dataclasses import replace

from ndg.errors import InputError
from ndg.formats import nodelink
from ndg.formats.options import Options
from ndg.formats.tables import graphs
from ndg.formats.tables.draft import Draft

FORMAT = "TopoHub"
PREFIX = "topohub:"


def draft(source: str, options: Options) -> Draft:
    try:
        import topohub
    except ImportError:
        raise InputError(f"{source}: this needs the topohub package. Run: pip install topohub") from None
    key = source.removeprefix(PREFIX)
    try:
        if not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)+", key):
            raise KeyError(key)
        data = topohub.get(key)
    except KeyError:
        raise InputError(
            f"{source}: TopoHub has no such topology. Give a group and a name, like topohub:sndlib/polska, "
            "topohub:topozoo/Abilene or topohub:gabriel/25/0."
        ) from None
    names = {str(old): new for old, new in graphs.name_nodes(data["nodes"], data["edges"], "name").items()}
    data["graph"]["demands"] = {
        names.get(str(s), s): {names.get(str(t), t): demand for t, demand in row.items()}
        for s, row in data["graph"].get("demands", {}).items()
    }
    return replace(nodelink.draft(data, source, options), format=FORMAT)
