import os
import subprocess
import sys

import pytest

import ndg
from checks import THOROUGH
from ndg.precompiling import processes
from ndg_solvers.jit import is_disabled

pytestmark = pytest.mark.skipif(is_disabled(), reason="needs the compiler")

UNREACHED = """
import time
from ndg.precompiling import processes, samples
from ndg_solvers.jit.plain import with_callees

time.monotonic = time.process_time  # so that a busy machine gets as far as an idle one
for shapes in samples.SHAPES.values():
    for shape in shapes:
        samples.ask_everything(shape, processes.SEARCH_SECONDS[-1])
kernels = processes.all_kernels()
called = [kernel for kernel in kernels.values() if kernel.machine_code.dispatcher.signatures]
reached = {callee for kernel in called for callee in with_callees(kernel)}
print(*(name for name, kernel in kernels.items() if kernel not in reached))
"""
ONE_KERNEL = """
import sys
from ndg_solvers.costs.kernels import unit_price
import ndg
terms = [(1, 2)] if sys.argv[1] == "curved" else []
unit_price(ndg.Game([ndg.Edge(0, 1, 1, terms=terms)], [(0, 1)])._network.costs, 0, 1.0)
"""


@pytest.mark.skipif(not THOROUGH, reason="takes a minute")
def test_the_samples_reach_every_kernel():
    """If this fails, give ndg/precompiling/samples.py a game that needs the new kernel, or delete an unused one."""
    assert subprocess.check_output([sys.executable, "-c", UNREACHED], text=True).split() == []


@pytest.fixture
def sample(monkeypatch, tmp_path):
    """Replace the samples by a program, and empty the cache."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("NDG_KERNELS")
    popen = subprocess.Popen

    def replace(program):
        monkeypatch.setattr(subprocess, "Popen", lambda words, **k: popen([words[0], "-c", program, *words[-2:]], **k))

    return replace


def test_both_kinds_of_cost_are_compiled(cli, sample, tmp_path, monkeypatch):
    sample(ONE_KERNEL)
    name = "ndg_solvers.costs.kernels.unit_price"
    wanted = {name: processes.all_kernels()[name]}
    monkeypatch.setattr(processes, "all_kernels", lambda: wanted)
    code, out, err = cli("precompile", "--quiet")
    assert (code, out, err) == (0, f"The kernels are in {tmp_path / 'ndg' / 'kernels'}\n", "")
    assert len(list(tmp_path.glob("ndg/kernels/unit_price-*/*.nbc"))) == 2


def test_what_is_left_out_is_named(sample, caplog):
    sample("pass")
    ndg.precompile(threads=1)
    assert "left to their first use" in caplog.text and "shortest_paths.dijkstra" in caplog.text


def test_failures_get_a_message(cli, sample, monkeypatch):
    sample("raise SystemExit('no compiler')")
    with pytest.raises(ndg.SolverError, match="no compiler"):
        ndg.precompile()
    monkeypatch.setenv("NUMBA_CACHE_DIR", os.devnull)
    code, _, err = cli("precompile", "--quiet")
    assert code == 2 and "Set NUMBA_CACHE_DIR" in err
