"""A Dask array, filtered chunk by chunk, with the result of the whole."""

import os
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import dask
import dask.array
import numpy as np

from . import _core
from ._images import Array, Unpacked
from ._options import Options

Index = tuple[int, ...]
Box = tuple[Index, Index]
Piece = tuple[Array, Array | None]


def packed(array: Array) -> Array:
    return Unpacked(array, has_channels=False, rebuild=lambda result: result).packed()


def cut(array: Any, box: Box) -> Any:
    return None if array is None else array[tuple(map(slice, box[0][::-1], box[1][::-1]))]


def piece_of(pixels: Array, mask: Array | None) -> Piece:
    return packed(pixels), None if mask is None else packed(mask.astype(np.uint8))


@dataclass
class Recipe:
    """All that a worker needs to set the method up exactly as for the whole array."""

    size: Index
    is_volume: bool
    may_have_gaps: bool
    options: Options
    # The few pieces that some methods look at, beyond the model, before they start.
    samples: dict[Box, Piece]

    def filter(self, pixels: Array, mask: Array | None, held: Box, wanted: Box) -> Array:
        method = _core.ChunkFilter(
            self.size, self.is_volume, self.may_have_gaps, self.options, lambda lower, upper: self.samples[lower, upper]
        )
        return method.filter(piece_of(pixels, mask), held, wanted)[..., 0].astype(pixels.dtype, copy=False)


def survey(stack: Any, tissue: Any, options: Options, is_volume: bool) -> tuple[Recipe, list[int]]:
    """The recipe, and the margin that a chunk needs."""
    size, samples = stack.shape[::-1], {}
    may_have_gaps = tissue is not None or stack.dtype.kind == "f"

    @lru_cache(maxsize=1)
    def slab(first: int, end: int) -> Any:
        return dask.compute(stack[first:end], None if tissue is None else tissue[first:end])

    def fetch(lower: Index, upper: Index) -> Piece:
        within = ((*lower[:2], 0), (*upper[:2], upper[2] - lower[2]))
        pixels, mask = (cut(array, within) for array in slab(lower[2], upper[2]))
        samples[lower, upper] = piece_of(pixels.copy(), mask)
        return samples[lower, upper]

    options = replace(options, model=_core.ChunkFilter(size, is_volume, may_have_gaps, options, fetch).model)
    samples.clear()
    margin = _core.ChunkFilter(size, is_volume, may_have_gaps, options, fetch).margin
    return Recipe(size, is_volume, may_have_gaps, options, samples), margin


def find_tissue(slices: Array, is_volume: bool) -> Array:
    return _core.find_tissue(packed(slices), is_volume, None)[..., 0]


def tissue_of(stack: Any, mask: Any, options: Options, is_volume: bool) -> Any:
    if not isinstance(mask, str | os.PathLike | None):
        return dask.array.broadcast_to(dask.array.asarray(mask) != 0, stack.shape)
    if options.mask not in ("auto", "none"):
        raise ValueError('the mask of a Dask array is an array, None or "none"')
    if options.mask == "none" or any(
        entry["name"] == options.method and entry["reads_rf"] for entry in _core.methods()
    ):
        return None
    # Text and background are told from whole slices.
    return stack.rechunk({0: "auto", 1: -1, 2: -1}).map_blocks(
        find_tissue, is_volume, meta=np.empty((0, 0, 0), np.uint8)
    )


def despeckle_by_chunks(array: Any, options: Options, mask: Any, is_volume: bool) -> Any:
    if array.ndim not in (2, 3) or array.shape[-1] <= 4 or not array.size > 0:
        raise ValueError(f"a Dask array must be a grey picture, clip or volume, not of the shape {array.shape}")
    stack = array[None] if array.ndim == 2 else array
    is_volume = is_volume and len(stack) > 1
    tissue = tissue_of(stack, mask, options, is_volume)
    recipe, margin = survey(stack, tissue, options, is_volume)
    shared = dask.delayed(recipe, traverse=False)

    def chunk(*spans: tuple[int, int]) -> Any:
        lower, upper = zip(*spans, strict=True)
        held = (
            tuple(np.maximum(np.subtract(lower, margin), 0).tolist()),
            tuple(np.minimum(np.add(upper, margin), recipe.size).tolist()),
        )
        task = dask.delayed(Recipe.filter)(shared, cut(stack, held), cut(tissue, held), held, (lower, upper))
        return dask.array.from_delayed(task, tuple(end - first for first, end in reversed(spans)), stack.dtype)

    slices, rows, columns = (list(pairwise(accumulate(filter(None, sizes), initial=0))) for sizes in stack.chunks)
    result = dask.array.block([[[chunk(x, y, z) for x in columns] for y in rows] for z in slices])
    return result[0] if array.ndim == 2 else result
