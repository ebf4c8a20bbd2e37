"""The speckle of an image, and the quality of a result."""

import os
from collections.abc import Sequence
from typing import Any

from . import _core
from ._images import Unpacked, mask_option, packed_mask, read, unpack
from ._options import FilePath, Options


def measure(image: Any, mask: Any = None, *, frames: bool | None = None) -> dict[str, Any]:
    """Return what `despeckle inspect --json` prints of a file or an image, and under "model" its speckle model."""
    options = Options(mask=mask_option(mask), frames=frames)
    if isinstance(image, str | os.PathLike) and isinstance(mask, str | os.PathLike | None):
        return _core.measure_file(image, options)
    unpacked = opened(image)
    pixels = unpacked.packed()
    return _core.measure_array(pixels, unpacked.is_volume(frames), unpacked.hints, packed_mask(mask, pixels), options)


def opened(image: Any) -> Unpacked:
    return unpack(read(image) if isinstance(image, str | os.PathLike) else image)


def score(
    result: Any,
    reference: Any = None,
    input: Any = None,
    mask: Any = None,
    *,
    background: Sequence[int] | None = None,
    target: Sequence[int] | None = None,
    peak: float | None = None,
    niqe_model: FilePath | None = None,
    frames: bool | None = None,
) -> dict[str, Any]:
    """Return what `despeckle score --json` prints. Each image may be a path.

    With no mask all pixels count, and "auto" takes the tissue. A region is (x0, y0, x1, y1).
    """
    images = [None if image is None else opened(image) for image in (result, reference, input)]
    source = images[2] or opened(result)
    pixels, is_volume = source.packed(), source.is_volume(frames)
    if isinstance(mask, str) and mask in ("auto", "none"):
        flags = _core.find_tissue(pixels, is_volume and len(pixels) > 1, source.hints) if mask == "auto" else None
    else:
        flags = None if mask is None else packed_mask(opened(mask).array, pixels)
    arrays = [None if image is None else image.packed() for image in images]
    return _core.score([*arrays, flags], is_volume, peak or 0, background, target, niqe_model)
