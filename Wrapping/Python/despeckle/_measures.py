"""The speckle of an image, and the quality of a result."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from . import _core
from ._images import Unpacked, unpack
from ._masks import is_word_or_path, mask_option, packed_masks
from ._options import FilePath, options_of, with_third_axis
from ._scan import read


def measure(
    image: Any,
    mask: Any = None,
    *,
    axes: str | None = None,
    frames: bool | None = None,
    weights: FilePath | None = None,
) -> dict[str, Any]:
    """Return what `despeckle inspect --json` prints of a file or an image, and under "model" its speckle model."""
    options = with_third_axis(replace(options_of(weights=weights), mask=mask_option(mask)), axes, frames)
    if isinstance(image, str | os.PathLike) and is_word_or_path(mask) and axes is None:
        return _core.measure_file(image, options)
    unpacked = opened(image, axes, frames)
    return _core.measure_array(unpacked.single(frames), packed_masks(mask, unpacked, frames)[0], options)


def opened(image: Any, axes: str | None, frames: bool | None) -> Unpacked:
    return unpack(read(image) if isinstance(image, str | os.PathLike) else image, axes, frames)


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
    weights: FilePath | None = None,
    axes: str | None = None,
    frames: bool | None = None,
) -> dict[str, Any]:
    """Return what `despeckle score --json` prints. Each image may be a path.

    With no mask all pixels count, and "auto" takes the tissue. A region is (x0, y0, x1, y1).
    """
    images = [None if image is None else opened(image, axes, frames) for image in (result, reference, input)]
    source = images[2] or opened(result, axes, frames)
    packed = source.single(frames)
    is_word = isinstance(mask, str) and mask in ("auto", "none")
    if mask is None or (is_word and mask == "none"):
        flags = None
    else:
        given = read(mask) if isinstance(mask, str | os.PathLike) and not is_word else mask
        options = with_third_axis(options_of(weights=weights), axes, frames)
        flags = _core.find_tissue(packed, packed_masks(given, source, frames)[0], options)
    arrays = [None if image is None else image.single(frames)[0] for image in images]
    return _core.score([*arrays, flags], packed[1] > 1, peak or 0, background, target, niqe_model)
