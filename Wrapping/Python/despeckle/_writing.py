"""Saving an image."""

from typing import Any

from . import _core
from ._images import place_of_scan, unpack
from ._options import FilePath
from ._scan import Scan
from ._stacks import warn_if_no_volume


def write(image: Any, path: FilePath, *, axes: str | None = None, overwrite: bool = False) -> list[str]:
    """Save a Scan, or any image that despeckle() takes, in the format that the name ends in.

    It keeps the geometry, the times and the header as far as the format can, and returns notes on the rest. A name in
    .dcm makes derived DICOM, of a Scan that was read from DICOM and has kept its shape and type. The file that a Scan
    was read from is never replaced. Raises DespeckleError.
    """
    unpacked = unpack(image, axes)
    if unpacked.is_guess:
        warn_if_no_volume(unpacked.array, unpacked.axes)
    pixels, depth, hints, place = unpacked.single(None)
    if not isinstance(image, Scan):
        return _core.write((pixels, depth, hints, place), [], None, path, overwrite)
    times = image.times or ()
    if times and len(times) * depth != len(pixels):
        raise ValueError(f"the scan has {len(pixels) // depth} frames, but {len(times)} times")
    origin = None
    if file := image._file:
        same = (file.shape == image.pixels.shape, file.dtype == image.pixels.dtype)
        outer = image.axis_names.index("Y")
        has_its_frames = len(file.shape) >= outer + 2 and file.shape[:outer] == image.pixels.shape[:outer]
        origin = file.path, file.header, *same, file.is_b_mode and has_its_frames, file.filtered_with
    return _core.write((pixels, depth, hints, place_of_scan(image)), times, origin, path, overwrite)
