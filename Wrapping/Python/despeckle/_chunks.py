"""A Dask array, filtered chunk by chunk, with the result of the whole."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import dask
import dask.array
import numpy as np

from . import _core
from ._images import Array, Unpacked, like, packed_type
from ._options import Options

Index = tuple[int, ...]
Box = tuple[Index, Index]


def packed(array: Array) -> Array:
    return Unpacked(array, has_channels=False, rebuild=lambda result: result).packed()


def cut(array: Any, box: Box) -> Any:
    return None if array is None else array[tuple(map(slice, box[0][::-1], box[1][::-1]))]


def result_type(plan: _core.ChunkPlan, original: np.dtype[Any]) -> np.dtype[Any]:
    return like(original, np.dtype(plan.result_type))


@dataclass
class Recipe:
    """All that a worker needs to make exactly the plan of the whole array."""

    size: Index
    dtype: np.dtype[Any]
    is_volume: bool
    is_masked: bool
    options: Options
    # The few pieces of the pixels and of the mask that some methods look at, beyond the model, before they start.
    samples: dict[tuple[int, Box], Array]

    def plan(self, fetch: Callable[[int, Box], Array]) -> _core.ChunkPlan:
        def fetcher(which: int) -> Callable[[Index, Index], Array]:
            return lambda lower, upper: fetch(which, (lower, upper))

        fetch_mask = fetcher(1) if self.is_masked else None
        return _core.ChunkPlan(self.size, packed_type(self.dtype), self.is_volume, self.options, fetcher(0), fetch_mask)

    def filter(self, pixels: Array, mask: Array | None, wanted: Box) -> Array:
        plan = self.plan(lambda which, box: self.samples[which, box])
        result = plan.filter(packed(pixels), None if mask is None else packed(mask), wanted)
        return result[..., 0].astype(result_type(plan, self.dtype), copy=False)


def survey(stack: Any, tissue: Any, options: Options, is_volume: bool) -> tuple[Recipe, _core.ChunkPlan]:
    recipe = Recipe(stack.shape[::-1], stack.dtype, is_volume, tissue is not None, options, {})

    @lru_cache(maxsize=1)
    def slab(first: int, end: int) -> Any:
        return dask.compute(stack[first:end], None if tissue is None else tissue[first:end])

    def fetch(which: int, box: Box) -> Array:
        lower, upper = box
        within = ((*lower[:2], 0), (*upper[:2], upper[2] - lower[2]))
        recipe.samples[which, box] = packed(cut(slab(lower[2], upper[2])[which], within).copy())
        return recipe.samples[which, box]

    recipe.options = replace(options, model=recipe.plan(fetch).model)
    recipe.samples.clear()
    return recipe, recipe.plan(fetch)


def tissue_of_slices(slices: Array) -> Array:
    # One slice alone would be taken for a picture.
    stack = np.concatenate([slices] * 2) if len(slices) == 1 else slices
    return _core.find_tissue((packed(stack), True, None, None), None)[: len(slices), ..., 0]


def tissue_of_frames(frames: Array, samples: Array) -> Array:
    return _core.tissue_of_frames(packed(frames), packed(samples))[..., 0]


def tissue_of(stack: Any, mask: Any, options: Options, is_volume: bool) -> tuple[Any, list[Any]]:
    """The mask, and an index for each scan where the screen shows several."""
    if not isinstance(mask, str | os.PathLike | None):
        return dask.array.broadcast_to((dask.array.asarray(mask) != 0).astype(np.uint8), stack.shape), []
    if options.mask not in ("auto", "none"):
        raise ValueError('the mask of a Dask array is an array, None or "none"')
    if options.mask == "none" or not _core.finds_tissue(options):
        return None, []
    # Text and background are told from whole slices.
    slices, meta = stack.rechunk({0: "auto", 1: -1, 2: -1}), np.empty((0, 0, 0), np.uint8)
    if is_volume:
        return slices.map_blocks(tissue_of_slices, meta=meta), []
    samples = stack[_core.sample_frames(len(stack))].compute()
    views = [np.s_[:, top:bottom, left:right] for (left, top, _), (right, bottom, _) in _core.views_of(packed(samples))]
    return slices.map_blocks(tissue_of_frames, dask.delayed(samples), meta=meta), views if len(views) > 1 else []


def despeckle_view(stack: Any, tissue: Any, options: Options, is_volume: bool) -> Any:
    recipe, plan = survey(stack, tissue, options, is_volume)
    shared = dask.delayed(recipe, traverse=False)

    def chunk(*spans: tuple[int, int]) -> Any:
        lower, upper = zip(*spans, strict=True)
        held = plan.needed((lower, upper))
        task = dask.delayed(Recipe.filter)(shared, cut(stack, held), cut(tissue, held), (lower, upper))
        shape = tuple(end - first for first, end in reversed(spans))
        return dask.array.from_delayed(task, shape, result_type(plan, stack.dtype))

    chunks: tuple[tuple[int, ...], ...] = tuple(tuple(filter(None, sizes)) for sizes in stack.chunks)
    # Neighbours are whole frames, which each task filters again.
    tasks = stack.rechunk((max(*chunks[0], 8 * plan.neighbours), -1, -1)).chunks if plan.neighbours else chunks
    slices, rows, columns = (list(pairwise(accumulate(sizes, initial=0))) for sizes in tasks)
    return dask.array.block([[[chunk(x, y, z) for x in columns] for y in rows] for z in slices]).rechunk(chunks)


def despeckle_by_chunks(array: Any, options: Options, mask: Any, is_volume: bool) -> Any:
    if array.ndim not in (2, 3) or array.shape[-1] <= 4 or not array.size > 0:
        raise ValueError(f"a Dask array must be a grey picture, clip or volume, not of the shape {array.shape}")
    stack = array[None] if array.ndim == 2 else array
    is_volume = is_volume and len(stack) > 1
    tissue, views = tissue_of(stack, mask, options, is_volume)
    result = stack.copy() if views else despeckle_view(stack, tissue, options, is_volume)
    for view in views:
        result[view] = despeckle_view(stack[view], tissue[view], options, is_volume)
    return result[0] if array.ndim == 2 else result
