"""The masks that users give, and the one that is found."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from . import _core
from ._axes import depth_of, in_order, without
from ._images import Packed, Unpacked, is_lazy, is_picture, packed_slices, unpack, unpack_any
from ._options import FilePath, options_of, thread_count, with_third_axis
from ._stacks import warn_if_no_volume


def is_word_or_path(mask: Any) -> bool:
    """The options carry those."""
    return mask is None or isinstance(mask, str | os.PathLike)


def mask_option(mask: Any) -> FilePath:
    return mask if isinstance(mask, str | os.PathLike) else "auto"


def unpack_mask(mask: Any, lazily: bool = False) -> Unpacked:
    if lazily and is_lazy(mask):
        return Unpacked(mask)
    # In a label map, a palette's indices are what counts.
    return unpack_any(np.asarray(mask) if is_picture(mask) else mask)


def spread_over(mask: Any, image: Unpacked) -> Any:
    """A flag for every pixel, on all six axes. The mask has the image's axes, less any of C, N, T and Z in turn."""
    shape = (*image.picture_shape(), 1)
    for axes in [without(image.axes, "CNTZ"[:count]) for count in range(5)] + ["ZYX"]:
        if len(axes) == mask.ndim:
            flags = in_order(mask, axes)
            sizes = zip(flags.shape[:3], shape, strict=False)
            if flags.shape[3:5] == shape[3:5] and all(size in (1, wanted) for size, wanted in sizes):
                return np.broadcast_to((flags != 0).any(axis=-1, keepdims=True).astype(np.uint8), shape)
    raise ValueError(f"the mask has the shape {mask.shape}, but the image has {image.array.shape} as {image.axes}")


def packed_masks(mask: Any, image: Unpacked, frames: bool | None = None) -> list[Packed | None]:
    """One for each scan of the batch."""
    shape = image.ordered().shape
    if is_word_or_path(mask):
        return [None] * shape[0]
    given = unpack_mask(mask)
    if given.place and image.place and shape[0] == 1:
        # The slices of a mask are placed as a volume's, even where they lie over a clip's frames.
        return [replace(given, array=(given.array != 0).astype(np.uint8)).single(frames=False)]
    return [(packed_slices(flags), depth_of(shape, frames), None, None) for flags in spread_over(given.array, image)]


def tissue(
    image: Any,
    *,
    axes: str | None = None,
    frames: bool | None = None,
    weights: FilePath | None = None,
    threads: int | None = None,
) -> Any:
    """Return what despeckle() would be free to change: the scan, without text, calipers, traces and colour flow.

    The mask has the image's axes. C is dropped where it comes last, and otherwise has the size 1, so that the mask
    broadcasts. It is of bytes for ITK and SimpleITK, and otherwise boolean. The arguments are those of despeckle().
    """
    unpacked = unpack(image, axes, frames)
    if unpacked.is_guess:
        warn_if_no_volume(unpacked.array, unpacked.axes)
    options = with_third_axis(options_of(weights=weights), axes, frames)
    with ThreadPoolExecutor(thread_count(threads) or os.cpu_count()) as pool:
        found = np.stack(list(pool.map(lambda scan: _core.find_tissue(scan, None, options), unpacked.batch(frames))))
    return unpacked.mask_like_original(found)
