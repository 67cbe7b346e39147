"""From a source to a document, and from a document to files."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ndg.errors import InputError
from ndg.experiments.folder import read_folder
from ndg.experiments.table import to_csv
from ndg.files import write_atomically
from ndg.reporting import FIGURE_SUFFIXES
from ndg.reporting.document import Chart, Document, Listing, Section
from ndg.reporting.figures import to_image
from ndg.reporting.game_report import game_report
from ndg.reporting.latex import to_latex
from ndg.reporting.markdown import to_markdown
from ndg.reporting.page import to_html
from ndg.reporting.sweep_report import sweep_report
from ndg.results.answers import Result
from ndg.results.reading import read_result

_WRITERS = {".html": to_html, ".htm": to_html, ".md": to_markdown, ".tex": to_latex}
_OWN_REPORTS: dict[str, Callable[[Any], Document]] = {
    # command: what makes its report, where that is not `game_report`
}


def document_of(source: Any) -> Document:
    if isinstance(source, Result):
        return _OWN_REPORTS.get(source.command, game_report)(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"cannot report on a {type(source).__name__}. Give a result, its file, or a sweep's folder.")
    path = Path(source)
    if path.name in ("results.csv", "experiment.json", "runs.jsonl") and (path.parent / "runs.jsonl").exists():
        path = path.parent
    return sweep_report(read_folder(path)) if path.is_dir() else document_of(read_result(path))


def write_report(document: Document, output: Path, only: str | None, each: bool) -> list[Path]:
    suffix = output.suffix.lower()
    if each and only is not None:
        raise InputError("--each writes all that --only chooses from. Give one of them.")
    targets = {output: only}
    if each:
        targets = {output.with_stem(f"{output.stem}-{name}"): name for name in _names(document, suffix)}
    for path, name in targets.items():
        write_atomically(path, _content(select(document, name, suffix), suffix))
    return list(targets)


def select(document: Document, name: str | None, suffix: str) -> Document:
    """The document, or the part of it that has this name."""
    if name is None:
        return document
    if name not in (names := _names(document, suffix)):
        raise InputError(f"this report has no {name!r} for a {suffix} file. Choose from {', '.join(names)}.")
    return Document(document.title, sections=[Section("", [e for e in _fitting(document, suffix) if e.name == name])])


def _fitting(document: Document, suffix: str) -> list[Any]:
    kind = Chart if suffix in FIGURE_SUFFIXES else object if suffix.startswith(".htm") else Listing
    fitting = [exhibit for exhibit in document.exhibits() if isinstance(exhibit, kind)]
    if not fitting:
        raise InputError(
            f"this report has no {'figure' if kind is Chart else 'table'} to write. Ask for an .html file."
        )
    return fitting


def _names(document: Document, suffix: str) -> list[str]:
    return list(dict.fromkeys(exhibit.name for exhibit in _fitting(document, suffix)))


def _content(document: Document, suffix: str) -> str | bytes:
    if suffix in _WRITERS:
        return _WRITERS[suffix](document)
    main = _fitting(document, suffix)[0]
    return to_csv(main.data) if suffix == ".csv" else to_image(main.panels, main.size, suffix[1:])
