"""How long whole commands take, from the first run after installing on."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from harness import INSTANCES, agree, header, row

REPEATS = 7
MOST_RUNS = 30


def startup(data: Path) -> None:
    """Whole commands with an empty kernel cache and with a full one. Each time is the median of seven runs."""
    games = {name: ("analyze", INSTANCES / f"{name}.json") for name in ("harmonic-6", "backbone")}
    header("command", "first run, s", "compiled, s", "first ÷ compiled")
    with tempfile.TemporaryDirectory() as full:
        compiling, _ = _run(full, "precompile")
        for name, command in games.items():
            first, first_answer = _median(None, *command)
            compiled, answer = _median(full, *command)
            agree(first_answer == answer, (first_answer, answer))
            row([f"ndg analyze instances/{name}.json", first, compiled, first / compiled])
        row(["ndg --help", _median(None, "--help")[0], _median(full, "--help")[0], ""])
        row(["ndg precompile", compiling, _run(full, "precompile")[0], ""])
    times = ", ".join(f"{seconds:.1f}" for seconds in _until_compiled(*games["backbone"]))
    print(f"\nThe backbone again and again from an empty cache, until it runs as machine code alone: {times} s.")


def _run(cache: str, *arguments: object) -> tuple[float, str]:
    """The wall time, and the first paragraph of the output."""
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "NDG_KERNELS": ""}
    command = [sys.executable, "-m", "ndg", *map(str, arguments)]
    began = time.perf_counter()
    printed = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - began, printed.partition("\n\n")[0]


def _median(cache: str | None, *arguments: object) -> tuple[float, str]:
    """Without a `cache`, each run gets an empty one."""
    runs = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as empty:
            runs.append(_run(cache or empty, *arguments))
    return statistics.median(seconds for seconds, _ in runs), runs[0][1]


def _until_compiled(*arguments: object) -> list[float]:
    times = []
    with tempfile.TemporaryDirectory() as cache:
        before = 0
        for _ in range(MOST_RUNS):
            times.append(_run(cache, *arguments)[0])
            entries = len(list(Path(cache).rglob("*.nbc")))
            if entries == before > 0:
                break
            before = entries
    return times
