"""The kernel cache, on a small package of kernels and in fresh processes."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from ndg_solvers.jit import store

INNER = """
from typing import NamedTuple
from ndg_solvers.jit import lean_kernel

FACTOR = 2

class Pair(NamedTuple):
    first: int
    second: int

@lean_kernel
def scale(pair):
    return FACTOR * pair.first
"""
OUTER = """
from ndg_solvers.jit import lean_kernel
from toy.inner import scale

@lean_kernel
def answer(pair):
    return scale(pair) + 1
"""
CALL = """
from numba.core import event
from toy import inner, outer
with event.install_recorder("numba:compile") as compilations:
    print(outer.answer(inner.Pair(10, 100)), "compiled" if compilations.buffer else "loaded")
"""


@pytest.fixture
def toy(tmp_path):
    folder = tmp_path / "first" / "toy"
    folder.mkdir(parents=True)
    (folder / "inner.py").write_text(INNER)
    (folder / "outer.py").write_text(OUTER)
    return folder


def call(toy, cache, before=""):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "NUMBA_DISABLE_JIT": "0", "NDG_KERNELS": "compiled"}
    command = [sys.executable, "-B", "-c", before + CALL]
    return subprocess.check_output(command, cwd=toy.parent, env=environment, text=True).strip()


def test_the_cache_follows_content_and_not_paths_or_dates(toy, tmp_path):
    cache = tmp_path / "cache"
    assert call(toy, cache) == "21 compiled"

    copy = shutil.copytree(toy, tmp_path / "second" / "toy")
    (copy / "inner.py").write_text(f"# a comment\n{INNER}\nUNRELATED = 1\n")
    assert call(copy, cache) == "21 loaded"

    (copy / "inner.py").write_text(INNER.replace("FACTOR = 2", "FACTOR = 3"))
    assert call(copy, cache) == "31 compiled"

    (copy / "inner.py").write_text(INNER.replace("first: int\n    second: int", "second: int\n    first: int"))
    assert call(copy, cache) == "201 compiled"


def test_a_failed_write_never_brings_back_old_machine_code(toy, tmp_path):
    cache = tmp_path / "cache"
    assert call(toy, cache) == "21 compiled"
    (toy / "inner.py").write_text(INNER.replace("FACTOR * pair.first", "FACTOR + pair.first"))
    full_disk = "import os\ndef fail(*_): raise OSError(28, 'No space left on device')\nos.replace = fail\n"
    assert call(toy, cache, full_disk) == "13 compiled"
    assert call(toy, cache) == "13 compiled"
    assert not list(cache.rglob("*.tmp"))


def test_kernels_work_where_no_cache_can_be_written(toy):
    """A file in the place of the folder stops even root."""
    assert call(toy, toy / "inner.py" / "cache") == "21 compiled"


def test_a_damaged_or_misplaced_entry_counts_as_missing(tmp_path):
    path = tmp_path / "kernel" / "entry"
    assert store.write(path, b"machine code")
    assert store.read(path) == b"machine code"
    assert store.read(shutil.copy(path, path.with_name("other"))) is None
    path.write_bytes(path.read_bytes()[:-1])
    assert store.read(path) is None


def test_pruning_removes_only_kernels_that_are_out_of_use(tmp_path, monkeypatch):
    ages = {f"new-{1:032x}": 0, f"older-{2:032x}": 5, f"used-{3:032x}": 99, f"unused-{4:032x}": 99, "notes": 99}
    for name in ages:
        store.write(tmp_path / name / "entry", b"")
    for name, days in ages.items():
        os.utime(tmp_path / name, (0, time.time() - days * 24 * 3600))
    store.read(tmp_path / f"used-{3:032x}" / "entry")

    def kept():
        store.prune(tmp_path)
        return {path.name.partition("-")[0] for path in tmp_path.iterdir()}

    assert kept() == {"new", "older", "used", "notes"}
    monkeypatch.setattr(store, "KEPT_KERNELS", 2)
    assert kept() == {"new", "used", "notes"}
