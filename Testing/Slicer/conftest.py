import numpy as np
import pytest
import slicer
from DespeckleLib import DespeckleLogic
from program import simulated


@pytest.fixture(scope="session")
def scans():
    """Each has the axes TZYXC."""
    grey = simulated("--width=161", "--height=121", "--frames=7")[0][:, None, ..., None]
    colour = simulated("--width=242", "--height=181", "--frames=3", "--colour", "--linear")[0][:, None]
    slices = simulated("--width=96", "--height=80", "--frames=24", "--bare", "--linear")[0][..., None]
    return {
        "picture": grey[:1].astype(np.float32),
        "colour picture": colour[:1],
        "volume": slices[None, :12].astype(np.int16) * 9 - 300,
        "clip": grey,
        "colour clip": colour,
        "4D": slices.reshape(2, 12, *slices.shape[1:]),
    }


@pytest.fixture
def scene():
    """With the logic that keeps proxies up to date in the application."""
    scene = slicer.vtkMRMLScene()
    sequences = slicer.vtkSlicerSequencesLogic()
    sequences.SetMRMLScene(scene)
    yield scene
    scene.Clear(1)


@pytest.fixture
def logic(tmp_path):
    logic = DespeckleLogic()
    logic.folder = tmp_path / "temporary é 超"
    logic.folder.mkdir()
    yield logic
    assert not list(logic.folder.iterdir())
