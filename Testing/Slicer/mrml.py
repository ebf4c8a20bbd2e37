"""Nodes that are loaded and saved by Slicer's own storage."""

import nrrd
import numpy as np
import slicer
from vtk.util.numpy_support import vtk_to_numpy

STEPS = [[0, 0.25, 0], [-0.3, 0, 0], [0, 0, 0.4]]
ORIGIN = [5, -7, 11]


def write_nrrd(path, pixels, list_first=False):
    """The axes are TZYXC. Slicer stores a sequence's list first, or from 5.10 last."""
    order = [a for a in ("TCXYZ" if list_first else "CXYZT") if a in "XYZ" or pixels.shape["TZYXC".index(a)] > 1]
    header = {
        "encoding": "raw",
        "space": "right-anterior-superior",
        "space origin": ORIGIN,
        "space directions": [STEPS["XYZ".index(a)] if a in "XYZ" else [np.nan] * 3 for a in order],
        "kinds": [{"T": "list", "C": "RGB-color"}.get(a, "domain") for a in order],
    }
    if "T" in order:
        header["labels"] = ["time" if a == "T" else "" for a in order]
        header["units"] = ["s" if a == "T" else "" for a in order]
        # It does not count the axis of colours.
        axis = 0 if list_first else 3
        header[f"axis {axis} index type"] = "numeric"
        header[f"axis {axis} index values"] = " ".join(f"{0.04 * k * k:g}" for k in range(len(pixels)))
    nrrd.write(str(path), np.einsum(f"TZYXC->{''.join(order)}", pixels), header)
    return path


def read_nrrd(path):
    pixels, header = nrrd.read(str(path))
    space = iter("XYZ")
    order = "".join(next(space) if kind == "domain" else "T" if kind == "list" else "C" for kind in header["kinds"])
    missing = "".join(set("TC") - set(order))
    return np.einsum(f"{order}{missing}->TZYXC", pixels.reshape(*pixels.shape, *[1] * len(missing)))


def _storage_for(node, path):
    is_sequence = node.IsA("vtkMRMLSequenceNode")
    storage = slicer.vtkMRMLVolumeSequenceStorageNode() if is_sequence else node.CreateDefaultStorageNode()
    node.GetScene().AddNode(storage)
    storage.SetFileName(str(path))
    return storage


def load(scene, path, kind):
    node = scene.AddNewNodeByClass(f"vtkMRML{kind}Node", "scan")
    assert _storage_for(node, path).ReadData(node)
    return node


def save(node, path):
    assert _storage_for(node, path).WriteData(node)
    return path


def browse(sequence, frame=0):
    """Gives it a browser, as the application does on loading, and returns that."""
    browser = sequence.GetScene().AddNewNodeByClass("vtkMRMLSequenceBrowserNode")
    browser.SetAndObserveMasterSequenceNodeID(sequence.GetID())
    browser.SetSelectedItemNumber(frame)
    return browser


def pixels_of(node):
    """With the axes TZYXC."""
    if node.IsA("vtkMRMLSequenceNode"):
        return np.concatenate([pixels_of(node.GetNthDataNode(k)) for k in range(node.GetNumberOfDataNodes())])
    image = node.GetImageData()
    return vtk_to_numpy(image.GetPointData().GetScalars()).reshape(1, *image.GetDimensions()[::-1], -1)
