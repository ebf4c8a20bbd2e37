"""A Dask array, filtered chunk by chunk, with the result of the whole."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import dask
import dask.array
import numpy as np

from . import _core
from ._axes import ORDER, as_named, depth_of
from ._images import Unpacked, packed_slices, packed_type
from ._masks import is_word_or_path, packed_masks, spread_over, unpack_mask
from ._notes import numbered, warn, warn_from_task
from ._options import Options, file_of
from ._scan import Array

# The first and the one past the last, of the frames, slices, rows and columns.
Part = tuple[tuple[int, int], ...]
# A task makes the plan again, which costs about as much as two frames.
LEAST_FRAMES = 16


def cut(array: Any, part: Part) -> Any:
    return None if array is None else array[tuple(slice(*span) for span in part)]


@dataclass
class Recipe:
    """All that a worker needs to make exactly the plan of the whole array."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    is_masked: bool
    options: Options
    # The few pieces of the pixels and of the mask that the plan looks at.
    samples: dict[tuple[int, Part], Array]

    def plan(self, fetch: Callable[[int, Part], Array]) -> _core.ChunkPlan:
        is_complex = self.dtype.kind == "c"
        shape = (*self.shape[:-1], self.shape[-1] * (1 + is_complex))
        return _core.ChunkPlan(shape, packed_type(self.dtype), is_complex, self.is_masked, self.options, fetch)

    def filter(self, pixels: Array, mask: Array | None, wanted: Part, dtype: np.dtype[Any]) -> Array:
        plan = self.plan(lambda which, part: self.samples[which, part])
        result = plan.filter(packed_slices(pixels), None if mask is None else packed_slices(mask), wanted)
        return result.reshape(*(end - first for first, end in wanted), -1).astype(dtype, copy=False)


def survey(scan: Any, mask: Any, options: Options) -> tuple[Recipe, _core.ChunkPlan]:
    recipe = Recipe(scan.shape, scan.dtype, mask is not None, options, {})

    @lru_cache(maxsize=1)
    def slab(part: Part) -> Any:
        return dask.compute(cut(scan, part), cut(mask, part))

    def fetch(which: int, part: Part) -> Array:
        return packed_slices(slab(part[:2])[which][:, :, slice(*part[2]), slice(*part[3])])

    def keep(which: int, part: Part) -> Array:
        return recipe.samples.setdefault((which, part), fetch(which, part).copy())

    measured = recipe.plan(fetch)
    warn(measured.notes)
    # With the exam and the model, a task needs none of the pixels that they were found from.
    files = {**options.files, "model": file_of(measured.model)} if measured.model else options.files
    recipe.options = replace(options, settings={**options.settings, "exam": measured.exam}, files=files)
    return recipe, recipe.plan(keep)


def kind_of_result(pixels: Any, is_b_mode: bool) -> tuple[np.dtype[Any], int]:
    """The type and the channels. Dask joins chunks in the machine's byte order."""
    return (np.dtype(np.uint8), 1) if is_b_mode else (pixels.dtype.newbyteorder("="), pixels.shape[-1])


def despeckle_scan(scan: Any, mask: Any, options: Options) -> tuple[Any, bool]:
    """Of frames, slices, rows, columns and channels. It also tells whether they were raw echoes."""
    recipe, plan = survey(scan, mask, options)
    dtype, channels = kind_of_result(scan, plan.makes_b_mode)
    shared = dask.delayed(recipe, traverse=False)

    def chunk(*wanted: tuple[int, int]) -> Any:
        held = plan.needed(wanted)
        task = dask.delayed(Recipe.filter)(shared, cut(scan, held), cut(mask, held), wanted, dtype)
        return dask.array.from_delayed(task, (*(end - first for first, end in wanted), channels), dtype)

    tasks = list(scan.chunks)
    if scan.shape[1] == 1:
        tasks[0] = max(*tasks[0], LEAST_FRAMES, 8 * plan.neighbours)
    if plan.needs_whole_slices:
        tasks[2:4] = -1, -1
    spans = [list(pairwise(accumulate(filter(None, sizes), initial=0))) for sizes in scan.rechunk(tasks).chunks]
    times, slices, rows, columns, _ = spans
    chunks = [[[[[chunk(t, z, y, x)] for x in columns] for y in rows] for z in slices] for t in times]
    return dask.array.block(chunks), plan.makes_b_mode


def despeckle_batch(
    batch: Array, mask: Array | None = None, *, options: Options, is_raw: bool, block_info: Any
) -> Array:
    image = Unpacked(batch.astype(batch.dtype.newbyteorder("="), copy=False), ORDER)
    pixels, notes, is_b_mode = _core.despeckle(image.batch(None), packed_masks(mask, image), options, 1)
    if is_b_mode != is_raw:
        raise _core.DespeckleError("a batch is of raw echoes or of pictures, not of both")
    warn_from_task(numbered(notes, first=block_info[0]["array-location"][0][0]))
    return pixels.reshape(*batch.shape[:-1], -1).astype(kind_of_result(batch, is_b_mode)[0], copy=False)


def despeckle_by_chunks(image: Unpacked, mask: Any, options: Options, frames: bool | None) -> Any:
    if options.mask not in ("auto", "none"):
        raise ValueError('the mask of a Dask array is an array, None or "none"')
    ordered = image.ordered()
    if ordered.dtype.kind == "c" and float(options.settings.get("strength", 1)) == 0:
        return image.array
    flags = None if is_word_or_path(mask) else spread_over(dask.array.asarray(unpack_mask(mask, True).array), image)
    if len(ordered) > 1:
        # Each scan of a batch is measured on its own, so a task takes it whole.
        batch = ordered.rechunk(("auto" if ordered.numblocks[0] == 1 else ordered.chunks[0], -1, -1, -1, -1, -1))
        masks = [] if flags is None else [flags.rechunk((*batch.chunks[:-1], 1))]
        # Only a signed type can be raw echoes, and then the first picture tells.
        first = Unpacked(ordered[:1, :1, :1].compute(), ORDER) if ordered.dtype.kind != "u" else None
        is_raw = first is not None and _core.is_raw(first.single(None), options)
        dtype, channels = kind_of_result(ordered, is_raw)
        meta, chunks = np.empty((0,) * len(ORDER), dtype), (*batch.chunks[:-1], channels)
        result = dask.array.map_blocks(
            despeckle_batch, batch, *masks, options=options, is_raw=is_raw, chunks=chunks, meta=meta
        )
    else:
        shape = (-1, depth_of(ordered.shape, frames), *ordered.shape[3:5])
        own = None if flags is None else flags.reshape(*shape, 1)
        result, is_raw = despeckle_scan(ordered.reshape(*shape, ordered.shape[-1]), own, options)
        result = result.reshape(*ordered.shape[:-1], result.shape[-1])
    result = as_named(result, image.axes_of_result(is_raw))
    return result.rechunk(
        [own if sum(own) == size else -1 for own, size in zip(image.array.chunks, result.shape, strict=False)]
    )
