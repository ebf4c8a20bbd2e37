"""Despeckling an image in memory."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import fill
from typing import Any, TypeVar, cast

from . import _core
from ._images import is_lazy, unpack
from ._masks import mask_option, packed_masks
from ._notes import numbered, warn
from ._options import DESCRIPTIONS, options_of, shows_options, thread_count, with_third_axis
from ._scan import Scan
from ._stacks import warn_if_no_volume

Image = TypeVar("Image")


def methods() -> list[dict[str, Any]]:
    """List the methods and their parameters, as `despeckle methods --json` does."""
    return _core.methods()


@shows_options
def despeckle(
    image: Image,
    method: str = "auto",
    strength: float = 1.0,
    mask: Any = None,
    *,
    axes: str | None = None,
    frames: bool | None = None,
    threads: int | None = None,
    **keywords: Any,
) -> Image:
    """Remove the speckle, and return an image of the same kind, type and geometry.

    image: a NumPy or Dask array, an itk.Image, a SimpleITK.Image or a Scan. With `axes`, a PyTorch tensor or a PIL
        image comes back as one too. The result keeps within the image's range. Raw echoes, which are RF lines or
        complex I and Q, become B-mode of 8 bits.
    axes: a letter for each axis of the array, in any order, such as "NCYX": N for a batch of independent scans, T for
        time, Z for slices, Y for rows, X for columns and C for colour. Without it, an array is indexed by slice (if
        it has any), row and column, and a last axis of 3 or 4 is colour.
    mask: None finds the tissue, "none" takes all pixels, and an image takes those where it is not 0. It has the
        image's axes, less any of C, N, T and Z in turn. If both have a geometry, it is placed by that.
    frames: in place of `axes`, True if the slices are a clip's frames and False if they are a volume. By
        default, an ITK or SimpleITK image's dictionary says, as that of a tracked sweep does, and a stack that shows
        a scanner's screen is a clip.
    threads: by default, one for each core.

    A wrong setting raises ValueError, and pixels that cannot be despeckled raise DespeckleError. What the program
    would print as a note is a DespeckleWarning. `model` may also be the "model" that measure() returns.
    """
    options = replace(options_of(method=method, strength=strength, **keywords), mask=mask_option(mask))
    unpacked = unpack(image, axes, frames, lazily=True)
    if unpacked.is_guess:
        warn_if_no_volume(unpacked.array, unpacked.axes)
    told = with_third_axis(options, axes, frames)
    if is_lazy(image):
        from ._chunks import despeckle_by_chunks

        return cast(Image, despeckle_by_chunks(unpacked, mask, told, frames))
    batch, masks = unpacked.batch(frames), packed_masks(mask, unpacked, frames)
    pixels, notes, is_b_mode = _core.despeckle(batch, masks, told, thread_count(threads))
    warn(numbered(notes) if len(batch) > 1 else notes[0])
    result = unpacked.like_original(pixels, is_b_mode)
    if isinstance(result, Scan) and result._file and strength > 0:
        result = replace(result, _file=replace(result._file, filtered_with=options))
    return cast(Image, result)


def paragraph(text: str, indent: int) -> str:
    return fill(text, 116, initial_indent=" " * indent, subsequent_indent=" " * 12)


def describe(parameter: dict[str, Any]) -> str:
    allowed = "{} to {}".format(*parameter["range"]) if "range" in parameter else parameter["type"]
    allowed = f"{', '.join(parameter.get('choices', [allowed]))} {parameter['unit']}".rstrip()
    return paragraph(f"{parameter['name']}={parameter['default']!r} ({allowed}): {parameter['help']}", 8)


def reference() -> Iterator[str]:
    yield "    The options, with their defaults:"
    yield from (describe(option) for option in DESCRIPTIONS.values())
    yield "\n    The methods, and their parameters with the defaults:"
    for method in methods():
        yield paragraph(f"{method['name']}: {method['summary']}", 4)
        yield from (describe(parameter) for parameter in method["parameters"])


despeckle.__doc__ = "\n".join([despeckle.__doc__ or "", *reference()])
