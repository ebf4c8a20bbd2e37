"""Notices a stack that is taken for a volume, but is a batch or a picture's colours."""

import warnings
from typing import Any

import numpy as np

from ._notes import warn
from ._scan import Array

PAIRS = 5
BLOCKS_ACROSS = 48
# Scans of different patients have about 0.1, and neighbouring slices of real volumes and clips 0.5 or more.
LEAST_CORRELATION = 0.3


def _sums(picture: Array, side: int) -> Array:
    rows, columns = (size // side for size in picture.shape)
    sums: Array = picture[: rows * side, : columns * side].reshape(rows, side, columns, side).sum((1, 3))
    return sums


def _likeness(pair: Array, side: int) -> float:
    """The correlation of two pictures' detail at one scale. NaN if they differ nowhere."""
    # Scans of one scanner share their text, their background and their outline, which say nothing of the anatomy.
    differs = _sums(pair[0] != pair[1], side) > side * side / 2
    is_inside = (pair > np.nanmin(pair, (1, 2), keepdims=True)).all(0)
    counts = differs & (_sums(is_inside, side) > 0.9 * side * side)
    blocks = np.where(counts, [_sums(picture, side) for picture in pair], np.nan)
    # Along rows only, since layers and the gain by depth are alike in most scans too.
    detail = 2 * blocks[..., 2:-2] - blocks[..., :-4] - blocks[..., 4:]
    detail = detail[:, np.isfinite(detail).all(0)]
    return float(np.corrcoef(detail)[0, 1]) if detail.shape[1] >= 30 else np.nan


def _are_unrelated(stack: Any) -> bool:
    side = max(min(stack.shape[1:3]) // BLOCKS_ACROSS, 2)
    firsts = np.unique(np.linspace(0, len(stack) - 2, PAIRS + 2).round().astype(int)[1:-1])
    pairs = [np.asarray(stack[first : first + 2, ..., 0], np.float64) for first in firsts]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        likenesses = [np.nanmax([_likeness(pair, size) for size in (1, side, 2 * side)]) for pair in pairs]
        return bool(np.nanmedian(likenesses) < LEAST_CORRELATION)


def warn_if_no_volume(array: Any, axes: str) -> None:
    """For axes that were guessed."""
    if "Z" not in axes or len(array) < 2 or array.size == 0 or array.dtype.kind not in "uif":
        return
    if axes == "ZYX" and len(array) == 3:
        advice = 'for colour write axes="CYX", and for a batch axes="NYX"'
    elif _are_unrelated(array if "C" in axes else array[..., None]):
        advice = f'its slices are unrelated, so for a batch write axes="N{axes[1:]}"'
    else:
        return
    warn([f'the shape {array.shape} is taken as one scan; {advice}. axes="{axes}" says that it is a volume'])
