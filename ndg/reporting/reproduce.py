"""The commands that give a result again."""

import shlex
from collections.abc import Mapping
from typing import Any

from ndg.formats import reading_arguments
from ndg.formats.options import flag
from ndg.reporting.document import Block, Code, Section
from ndg.results.comparison import ComparisonResult
from ndg.results.result import Result


def reproduce_section(result: Result) -> Section:
    return Section("How to reproduce it", [*_steps(result, "game", ["--report", "report.html"]), _provenance(result)])


def reproduce_comparison(result: ComparisonResult) -> Section:
    blocks: list[Block] = []
    for name, side in (("before", result.before), ("after", result.after)):
        blocks += [*_steps(side, f"game-{name}", ["-o", f"result-{name}.json"]), _provenance(side)]
    last = Code("ndg compare result-before.json result-after.json --report report.html")
    return Section("How to reproduce it", [*blocks, last])


def _steps(result: Result, stem: str, outputs: list[str]) -> list[Block]:
    """What makes the game, if need be as `stem`.json, and the command that then gives the result."""
    origin, options = result._origin(), dict(result.options)
    blocks: list[Block] = []
    commands, game = _game_words(origin, f"{stem}.json")
    if "file" not in origin and not commands:
        blocks.append(f'This game was made in Python. Save it with ndg.write(game, "{stem}.json").')
    if options.get("start") == "profile":
        options["start"] = "start.json"
        blocks.append("ε-ABRD started from a given profile. Save its to_list() as start.json.")
    if options.get("time_limit", 0) is None:
        options["time_limit"] = "inf"
    commands.append(["ndg", result.command, *game, *_flags(options), *outputs])
    return [*blocks, *(Code(shlex.join(words)) for words in commands)]


def _provenance(result: Result) -> str:
    versions = " and ".join(filter(None, [f"ndg {result.versions.get('ndg')}", result.versions.get("solver")]))
    return f"Computed by {versions} in {result.seconds:.2f} s. The game's hash is {result.game.content_hash}."


def _game_words(origin: Mapping[str, Any], scratch: str) -> tuple[list[list[str]], list[str]]:
    """The commands that make the game, with `scratch` as its file, and the words that then open it."""
    if "file" in origin:
        return [], [as_argument(origin["file"]), *reading_arguments(origin)]
    if "generator" not in origin:
        return [], [scratch]
    options = dict(origin["generator"])
    commands: list[list[str]] = []
    if "from" in origin:
        commands, words = _game_words(origin["from"], f"base-{scratch}")
        if len(words) > 1:  # generate has no import options
            commands, words = [["ndg", "convert", *words, "-o", f"base-{scratch}"]], [f"base-{scratch}"]
        elif not commands and "file" not in origin["from"]:
            return [], [scratch]
        options["game"] = words[0]
    direction = ["--undirected"] if options.get("directed") is False else []
    return [*commands, ["ndg", "generate", options.pop("family"), *_flags(options), *direction, "-o", scratch]], [
        scratch
    ]


def as_argument(path: str) -> str:
    return f"./{path}" if path.startswith("-") else path


def _flags(options: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        if value is not None and value is not False:
            words += [flag(name)] if value is True else [flag(name), str(value).removesuffix(".0")]
    return words
