"""Panels as image files, and as SVG for a page. No window opens, and the user's matplotlib settings play no part."""

import html
import io
import math
import re
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names

from ndg.reporting.document import Panel

_FALLBACK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Arial Unicode MS", "Microsoft YaHei")
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.edgecolor": "#8a939c",
    "xtick.color": "#39424c",
    "ytick.color": "#39424c",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
    "png": {},
}
_DRAWING = threading.RLock()
"""matplotlib's settings and Python's warning filters belong to the process. Two threads that each changed and restored
them could leave the other's in place, so one figure is drawn at a time."""


def to_image(panels: Sequence[Panel], size: tuple[float, float], format: str, salt: str = "") -> bytes:
    """The panels in rows of two, or three in one."""
    columns = len(panels) if len(panels) <= 3 else 2
    rows = math.ceil(len(panels) / columns)
    fonts = ["DejaVu Sans", *sorted(set(_FALLBACK_FONTS) & set(get_font_names())), "sans-serif"]
    image = io.BytesIO()
    style = _STYLE | {"font.family": fonts, "svg.hashsalt": f"ndg{salt}"}
    with _DRAWING, matplotlib.style.context(["default", style]), warnings.catch_warnings():
        if format == "svg":  # the viewer's fonts draw the text
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((size[0] * columns, size[1] * rows), layout="constrained")
        for index, draw in enumerate(panels, 1):
            draw(figure.add_subplot(rows, columns, index))
        figure.savefig(image, format=format, dpi=200, metadata=_UNDATED[format])
    return image.getvalue()


def inline_svg(panel: Panel, size: tuple[float, float], salt: str) -> str:
    """One panel as a compact element. `salt` keeps its ids and classes apart from those of the page's other panels."""
    classes: dict[str, str] = {}

    def as_class(style: re.Match[str]) -> str:
        name = classes.setdefault(style[1], f"s{salt}-{len(classes)}")
        return f'class="{name}"'

    def compact(tag: re.Match[str]) -> str:
        """Users' text has its brackets escaped, so it is never inside a tag."""
        rounded = re.sub(r"(\.\d\d)\d+", r"\1", " ".join(tag[1].split()))
        return re.sub(r'style="([^"]*)"', as_class, re.sub(r'^<(g|image) id="[^"]*"', r"<\1", rounded))

    svg = to_image([panel], size, "svg", salt).decode()
    svg = re.sub(r"(<[^>]*>)(?:\s*(?=<))?", compact, svg[svg.index("<svg") :])
    rules = "".join(f".{name}{{{html.unescape(style)}}}" for style, name in classes.items())
    return svg.replace("</svg>", f"<style>{rules}</style></svg>")
