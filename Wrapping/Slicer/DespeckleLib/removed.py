"""The view of what was removed, by the rule of the program's pages."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

GAIN = 3
MID_GREY = 128
LEGEND = (
    f"What was removed is the input minus the result, at {GAIN} times the contrast. Mid-grey is unchanged, and "
    "brighter is echo that was taken away. It should look like speckle alone: an outline or a spot in it may be "
    "anatomy that the result has weakened."
)
LUMA = (0.299, 0.587, 0.114)
# So many pixels are worked on between two events.
PIECE = 1 << 19


def _pixels_of(image: Any) -> Any:
    return vtk_to_numpy(image.GetPointData().GetScalars()).reshape(image.GetNumberOfPoints(), -1)


def _brightness_of(pixels: Any) -> Any:
    weights = LUMA if pixels.shape[1] >= len(LUMA) else (1.0,)
    return sum(weight * pixels[:, k].astype(float) for k, weight in enumerate(weights))


def _black_to_white(pixels: Any) -> float:
    if pixels.dtype == np.uint8:
        return 255
    levels = _brightness_of(pixels[:: 1 + len(pixels) // PIECE])
    levels = levels[np.isfinite(levels)]
    return float(np.ptp(np.quantile(levels, (0.001, 0.998)))) if levels.size else 1


def can_show(before: Any, after: Any) -> bool:
    """Only the picture of RF lines has another type than its input."""
    return bool(before.GetScalarType() == after.GetScalarType())


def fill(image: Any, before: Any, after: Any) -> Iterator[None]:
    image.SetExtent(before.GetExtent())
    image.AllocateScalars(vtk.VTK_UNSIGNED_CHAR, 1)
    shown, source, result = map(_pixels_of, (image, before, after))
    span = _black_to_white(source)
    for start in range(0, len(shown), PIECE):
        piece = slice(start, start + PIECE)
        # Padding that is not finite, and a picture of one level, are unchanged.
        with np.errstate(divide="ignore", invalid="ignore"):
            change = GAIN * 255 * (_brightness_of(source[piece]) - _brightness_of(result[piece])) / span
        shown[piece, 0] = np.rint(MID_GREY + np.nan_to_num(change)).clip(0, 255)
        yield
