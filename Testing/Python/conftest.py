import os

import despeckle
import program
import pytest


@pytest.fixture(scope="session")
def run_program():
    """The program has no dictionary of its own, so it must not inherit the path that hides DCMTK's."""
    environment = {name: value for name, value in os.environ.items() if name != "DCMDICTPATH"}
    return lambda *words, **options: program.despeckle(*words, env=environment, **options)


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    despeckle.simulate(folder, width=240, height=180, frames=3)
    return folder


@pytest.fixture(scope="session")
def volume(tmp_path_factory):
    path = tmp_path_factory.mktemp("volume") / "volume.mha"
    return despeckle.read(despeckle.simulate(path, width=150, height=110, frames=14)[0]).pixels
