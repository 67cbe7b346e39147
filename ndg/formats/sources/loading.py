"""Recognise the format of a source, and gather the files that make up one game."""

import os
import re
from pathlib import Path

from ndg.errors import InputError
from ndg.formats import delimited, gml, graphml, native, nodelink, sndlib, steinlib, tntp, topohub, workbook
from ndg.formats.options import Options, flag
from ndg.formats.sources import companions
from ndg.formats.tables import graphs, selection, sheets
from ndg.formats.tables.draft import Draft, Table, listing
from ndg.formats.text.decoding import Decoder, read_bytes
from ndg.formats.text.jsontext import parse_json
from ndg.formats.text.xmltree import parse_xml

_JSON = re.compile(r"\s*((//|#)[^\n]*\n\s*|/\*[^*]*\*/\s*){0,50}(\{|\[\s*([\[{\]\"\d]|$))")
_XML = re.compile(r"\s*<[?!A-Za-z]")


def load_draft(source: str, options: Options) -> Draft:
    """The tables of `source`, completed by the files beside it and those that `options` name."""
    loader = _Loader(options)
    if source.startswith(topohub.PREFIX):
        draft = topohub.draft(source, options)
    else:
        draft = loader.folder(source) if os.path.isdir(source) else loader.file(source)
    if options.players is not None:
        if draft.players is not None:
            draft.ignored.append("the file's own players")
        draft.players = loader.players(os.fspath(options.players), draft)
    if options.nodes is not None:
        draft.more_nodes = loader.nodes(os.fspath(options.nodes), draft)
    if draft.name is None:
        draft.name = Path(os.path.abspath(source)).stem
    draft.inputs = list(dict.fromkeys(loader.inputs))
    draft.notes += loader.decoder.notes
    for option in ("edge_sheet", "player_sheet"):
        if getattr(options, option) is not None and not loader.saw_workbook:
            raise InputError(f"{source}: not a workbook, so it has no sheets. Leave out {flag(option)}.")
    return draft


class _Loader:
    def __init__(self, options: Options) -> None:
        self.options, self.decoder, self.saw_workbook = options, Decoder(options.encoding), False
        self.inputs: list[str] = []

    def file(self, file: str) -> Draft:
        options, content = self.options, self._content(file)
        if not isinstance(content, str):
            return self._with_companions(selection.draft(workbook.FORMAT, content, options, file), file)
        head = content[:100_000]
        if _JSON.match(head):
            data = parse_json(content, file)
            return (nodelink if nodelink.recognises(data, options) else native).draft(data, file, options, content)
        if tntp.SIGNATURE.search(head) or tntp.is_trips(head):
            return self._tntp(content, file)
        if _XML.match(head):
            return self._xml(content, file)
        if sndlib.SIGNATURE.search(head):
            return sndlib.draft_native(content, file)
        if steinlib.SIGNATURE.search(head):
            return steinlib.draft(content, file)
        if gml.SIGNATURE.search(head):
            return gml.draft(content, file, options)
        ignored: list[str] = []
        try:
            edges = sheets.to_table(delimited.sheet(content, file, options), "edge", options, ignored)
        except InputError:
            if not file.lower().endswith(".json"):
                raise
            return native.draft(parse_json(content, file), file, options)  # for the message that fits its name
        return self._with_companions(Draft(delimited.FORMAT, edges, ignored=ignored), file)

    def folder(self, folder: str) -> Draft:
        names = companions.files_in(folder)
        tables = [name for name in names if name.lower().endswith((".csv", ".tsv"))]
        whole = [name for name in names if name.lower().endswith(("_net.tntp", "_net.txt"))]
        if not whole and not tables:
            whole = [name for name in names if name.lower().endswith(".xlsx")]
            whole = [name for name in whole if selection.kind_by_name(Path(name).stem) in ("edge", None)]
        if len(whole) == 1:
            return self.file(os.path.join(folder, whole[0]))
        if whole or not tables:
            cause = f"several games ({listing(whole, 5)})" if whole else "no CSV, TSV, xlsx or TNTP files"
            raise InputError(f"{folder}: this folder holds {cause}. Give one file.")
        found, ignored = [], []
        for name in tables:
            try:
                found += self._sheets(os.path.join(folder, name))
            except InputError:
                if selection.kind_by_name(Path(name).stem) or len(tables) <= 2:
                    raise
                ignored.append(f"the unreadable file {name!r}")
        draft = selection.draft(delimited.FORMAT, found, self.options, folder)
        draft.ignored += ignored
        return draft

    def players(self, file: str, draft: Draft) -> Table:
        content = self._content(file)
        if isinstance(content, str) and (tntp.SIGNATURE.search(content, 0, 100_000) or tntp.is_trips(content)):
            return tntp.trips(content, file, draft)
        if isinstance(content, str) and _JSON.match(content):
            data = parse_json(content, file)
            return graphs.player_table(data.get("players", data) if isinstance(data, dict) else data, "players", file)
        return self._table(content, file, "player", draft)

    def nodes(self, file: str, draft: Draft) -> Table:
        content = self._content(file)
        table = tntp.coordinates(content, file) if isinstance(content, str) and draft.format == tntp.FORMAT else None
        return self._table(content, file, "node", draft) if table is None else table

    def _content(self, file: str) -> str | list[sheets.Sheet]:
        self.inputs.append(file)
        data = read_bytes(file)
        if workbook.is_workbook(data):
            self.saw_workbook = True
            return workbook.sheets(data, file)
        head = data[:10_000].decode("latin-1")
        numbered = tntp.SIGNATURE.search(head) or steinlib.SIGNATURE.search(head)
        return self.decoder.text(file, data, has_names=not numbered)

    def _sheets(self, file: str) -> list[sheets.Sheet]:
        content = self._content(file)
        return [delimited.sheet(content, file, self.options)] if isinstance(content, str) else content

    def _table(self, content: str | list[sheets.Sheet], file: str, kind: str, draft: Draft) -> Table:
        if isinstance(content, str):
            sheet = delimited.sheet(content, file, self.options)
        else:
            filled = [sheet for sheet in content if sheet.rows]
            if not filled:
                raise InputError(f"{file}: the workbook is empty. Give a table of {kind}s.")
            sheet = selection.pick(content, kind, self.options, file) or filled[0]
        return sheets.to_table(sheet, kind, self.options, draft.ignored)

    def _with_companions(self, draft: Draft, file: str) -> Draft:
        draft.name = companions.base_name(file)
        if draft.players is None and self.options.players is None and (found := companions.beside(file, "player")):
            draft.players = self.players(found, draft)
        if self.options.nodes is None and (found := companions.beside(file, "node")):
            try:
                draft.more_nodes = self.nodes(found, draft)
            except InputError as error:
                if "through" in self._first_lines(found):  # without it, this would be another game
                    raise
                draft.ignored.append(f"coordinates that cannot be read ({error})")
        return draft

    @staticmethod
    def _first_lines(file: str) -> str:
        return read_bytes(file)[:10_000].replace(b"\0", b"").decode("latin-1").lower()

    def _tntp(self, text: str, file: str) -> Draft:
        if not tntp.is_trips(text):
            draft = self._with_companions(tntp.draft(text, file, self.options), file)
        else:
            net = companions.beside(file, "edge")
            links = None if net is None else self._content(net)
            if net is None or not isinstance(links, str):
                raise InputError(f"{file}: these are TNTP trips. Give the _net file, and this one with --players.")
            draft = tntp.draft(links, net, self.options)
            draft.players = tntp.trips(text, file, draft)
            draft = self._with_companions(draft, net)
        return draft

    def _xml(self, text: str, file: str) -> Draft:
        root = parse_xml(text, file)
        if root.tag == "graphml":
            return graphml.draft(root, file, self.options)
        if root.all("networkStructure"):
            return sndlib.draft_xml(root, file)
        raise InputError(f"{file}: XML with the root <{root.tag:.40}>. Give GraphML or an SNDlib network.")
