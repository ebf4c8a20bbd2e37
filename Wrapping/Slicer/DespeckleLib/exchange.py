"""The NRRD files between the module and the program.

Slicer's own storage would hold up the application for a whole clip, and before 5.10 it cannot store one in colour.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from io import BufferedReader
from pathlib import Path
from typing import Any

import slicer
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from .scan import Node

PIECE_BYTES = 8 << 20
# The longest that the application is kept from its events.
STEP_SECONDS = 0.02


def pieces_of(image: Any) -> Iterator[memoryview]:
    """Views of an image's memory, each small enough to be moved between two events."""
    whole = vtk_to_numpy(image.GetPointData().GetScalars()).data.cast("B")
    return (whole[start : start + PIECE_BYTES] for start in range(0, len(whole), PIECE_BYTES))


def header_for(frame: Node, count: int, as_mask: bool = False) -> bytes:
    """Of the geometry only the spacing bears on the pixels, and each result takes its own frame's."""
    image = frame.GetImageData()
    sample = vtk_to_numpy(image.GetPointData().GetScalars()).dtype.name
    sample = "uint8" if as_mask else {"float32": "float", "float64": "double"}.get(sample, sample)
    x, y, z = frame.GetSpacing()
    steps = (f"({x!r},0,0)", f"(0,{y!r},0)", f"(0,0,{z!r})")
    axes = [(size, "domain", step) for size, step in zip(image.GetDimensions(), steps)] + [(count, "list", "none")]
    channels = image.GetNumberOfScalarComponents()
    if channels > 1 and not as_mask:
        volume = slicer.vtkMRMLVolumeNode
        colours = {volume.VoxelVectorTypeColorRGB: "RGB-color", volume.VoxelVectorTypeColorRGBA: "RGBA-color"}
        axes.insert(0, (channels, colours.get(frame.GetVoxelVectorType(), "vector"), "none"))
    sizes, kinds, directions = (" ".join(map(str, column)) for column in zip(*axes))
    return (
        f"NRRD0004\ntype: {sample}\nendian: little\nencoding: raw\ndimension: {len(axes)}\nsizes: {sizes}\n"
        f"kinds: {kinds}\nspace dimension: 3\nspace directions: {directions}\n\n"
    ).encode()


def write(path: Path, header: bytes, pieces: Iterable[bytes | memoryview]) -> Iterator[None]:
    with path.open("wb") as file:
        file.write(header)
        for piece in pieces:
            file.write(piece)
            yield


class Reader:
    """Reads the program's result, frame after frame."""

    def __init__(self, file: BufferedReader) -> None:
        self._file = file
        lines = [line.decode().rstrip() for line in iter(file.readline, b"\n")]
        self.comments = [line.removeprefix("# ") for line in lines if line.startswith("# ")]
        fields = dict(line.partition(": ")[::2] for line in lines)
        # A result has its input's type and size, unless it is made of raw echoes or tells the tissue.
        self._has_bytes = fields["type"] == "unsigned char"
        axes = list(zip(fields["kinds"].split(), map(int, fields["sizes"].split())))
        self._channels = 1 if axes[0][0] == "domain" else axes[0][1]
        self._columns, self._rows = [size for kind, size in axes if kind == "domain"][:2]

    def fill(self, image: Any, like: Node) -> Iterator[None]:
        source = like.GetImageData()
        x, _, y, _, *slices = source.GetExtent()
        image.SetExtent(x, x + self._columns - 1, y, y + self._rows - 1, *slices)
        image.AllocateScalars(vtk.VTK_UNSIGNED_CHAR if self._has_bytes else source.GetScalarType(), self._channels)
        for piece in pieces_of(image):
            if self._file.readinto(piece) != len(piece):
                raise OSError("the result is cut short")
            yield
