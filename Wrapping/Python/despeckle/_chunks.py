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
from ._images import Unpacked, like, packed_slices, packed_type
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
        return _core.ChunkPlan(self.shape, packed_type(self.dtype), self.is_masked, self.options, fetch)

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


def despeckle_scan(scan: Any, mask: Any, options: Options, dtype: np.dtype[Any]) -> Any:
    """Of frames, slices, rows, columns and channels."""
    recipe, plan = survey(scan, mask, options)
    shared = dask.delayed(recipe, traverse=False)

    def chunk(*wanted: tuple[int, int]) -> Any:
        held = plan.needed(wanted)
        task = dask.delayed(Recipe.filter)(shared, cut(scan, held), cut(mask, held), wanted, dtype)
        return dask.array.from_delayed(task, (*(end - first for first, end in wanted), scan.shape[-1]), dtype)

    tasks = list(scan.chunks)
    if scan.shape[1] == 1:
        tasks[0] = max(*tasks[0], LEAST_FRAMES, 8 * plan.neighbours)
    if plan.needs_whole_slices:
        tasks[2:4] = -1, -1
    spans = [list(pairwise(accumulate(filter(None, sizes), initial=0))) for sizes in scan.rechunk(tasks).chunks]
    times, slices, rows, columns, _ = spans
    return dask.array.block([[[[[chunk(t, z, y, x)] for x in columns] for y in rows] for z in slices] for t in times])


def despeckle_batch(batch: Array, mask: Array | None = None, *, options: Options, block_info: Any) -> Array:
    image = Unpacked(batch.astype(batch.dtype.newbyteorder("="), copy=False), ORDER)
    pixels, notes = _core.despeckle(image.batch(None), packed_masks(mask, image), options, 1)
    warn_from_task(numbered(notes, first=block_info[0]["array-location"][0][0]))
    result: Array = image.like_original(pixels)
    return result


def despeckle_by_chunks(image: Unpacked, mask: Any, options: Options, frames: bool | None) -> Any:
    if options.mask not in ("auto", "none"):
        raise ValueError('the mask of a Dask array is an array, None or "none"')
    ordered = image.ordered()
    flags = None if is_word_or_path(mask) else spread_over(dask.array.asarray(unpack_mask(mask, True).array), image)
    made = np.dtype(_core.result_type(packed_type(ordered.dtype), ordered.shape[-1], options))
    # Dask joins chunks in the machine's byte order.
    dtype = like(ordered.dtype, made).newbyteorder("=")
    if len(ordered) > 1:
        # Each scan of a batch is measured on its own, so a task takes it whole.
        batch = ordered.rechunk(("auto" if ordered.numblocks[0] == 1 else ordered.chunks[0], -1, -1, -1, -1, -1))
        masks = [] if flags is None else [flags.rechunk((*batch.chunks[:-1], 1))]
        meta = np.empty((0,) * len(ORDER), dtype)
        result = dask.array.map_blocks(despeckle_batch, batch, *masks, options=options, chunks=batch.chunks, meta=meta)
    else:
        shape = (-1, depth_of(ordered.shape, frames), *ordered.shape[3:5])
        own = None if flags is None else flags.reshape(*shape, 1)
        result = despeckle_scan(ordered.reshape(*shape, ordered.shape[-1]), own, options, dtype).reshape(ordered.shape)
    return as_named(result, image.axes).rechunk(image.array.chunks)
