import os

import pytest

from locations import ROOT

os.environ.setdefault("NDG_KERNELS", "compiled")  # whatever the cache holds, the tests run the same code


@pytest.fixture(scope="session")
def data():
    """The folder of reference instances, which is not part of the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data folder ../shared/data is absent")
    return folder


@pytest.fixture
def cli(capsys):
    """Run a command in this process and return its exit code, stdout and stderr."""
    from ndg.cli import run

    def call(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call


@pytest.fixture
def grow_per_turn(monkeypatch):
    """Set how many nodes the path search gets per step of the solver. Left alone, it ends small games unaided."""
    from ndg_solvers.stability import search

    race = search._race
    return lambda nodes: monkeypatch.setattr(search, "_race", lambda growing, _, solving: race(growing, nodes, solving))
