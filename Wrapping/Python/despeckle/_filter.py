"""Despeckling an image in memory."""

from dataclasses import replace
from textwrap import fill
from typing import Any, TypeVar, cast

from . import _core
from ._images import is_lazy, unpack
from ._masks import mask_option, packed_masks
from ._options import FilePath, Look, Value, options_of, thread_count
from ._scan import Scan
from ._stacks import warn_if_no_volume

Image = TypeVar("Image")


def methods() -> list[dict[str, Any]]:
    """List the methods and their parameters, as `despeckle methods --json` does."""
    return _core.methods()


def despeckle(
    image: Image,
    method: str = "auto",
    strength: float = 1.0,
    mask: Any = None,
    *,
    axes: str | None = None,
    look: Look = "clean",
    frames: bool | None = None,
    neighbours: int | None = None,
    as_published: bool = False,
    model: FilePath | None = None,
    threads: int | None = None,
    **parameters: Value,
) -> Image:
    """Remove the speckle, and return an image of the same kind, type and geometry.

    image: a NumPy or Dask array, an itk.Image, a SimpleITK.Image or a Scan. With `axes`, a PyTorch tensor or a PIL
        image comes back as one too. The result keeps within the image's range; what is made of RF lines has 8 bits.
    axes: a letter for each axis of the array, in any order, such as "NCYX": N for a batch of independent scans, T for
        time, Z for slices, Y for rows, X for columns and C for colour. Without it, an array is indexed by slice (if
        it has any), row and column, and a last axis of 3 or 4 is colour.
    strength: 0 returns the input, 1 is the measured optimum, and up to 2 smooths more.
    mask: None finds the tissue, "none" takes all pixels, and an image takes those where it is not 0. It has the
        image's axes, less any of C, N, T and Z in turn. If both have a geometry, it is placed by that.
    look: "clean" is for algorithms and rendering. "natural", for people to read, keeps some texture and every echo
        that stands out.
    frames: in place of `axes`, True if the slices are a clip's frames and False if they are a volume.
    neighbours: how many frames on each side a clip's frame is averaged with, along the motion and where they agree.
        By default 4 for "auto", and 0 for a named method.
    as_published: follow the method's paper, which assumes white noise.
    model: the "model" of measure(), or the path of a saved one, in place of measuring the speckle.
    threads: by default, one for each core.

    A wrong setting raises ValueError, and pixels that cannot be despeckled raise DespeckleError.

    The methods, and their parameters with the defaults:
    """
    options = options_of(
        method, strength, look=look, neighbours=neighbours, as_published=as_published, model=model, **parameters
    )
    options = replace(options, mask=mask_option(mask))
    unpacked = unpack(image, axes, frames, lazily=True)
    if unpacked.is_guess:
        warn_if_no_volume(unpacked.array, unpacked.axes)
    if is_lazy(image):
        from ._chunks import despeckle_by_chunks

        return cast(Image, despeckle_by_chunks(unpacked, mask, options, frames))
    batch, masks = unpacked.batch(frames), packed_masks(mask, unpacked, frames)
    result = unpacked.like_original(_core.despeckle(batch, masks, options, thread_count(threads)))
    if isinstance(result, Scan) and result._file and strength > 0:
        result = replace(result, _file=replace(result._file, filtered_with=options))
    return cast(Image, result)


def describe(method: dict[str, Any]) -> str:
    lines = [fill(f"{method['name']}: {method['summary']}", 116, initial_indent="    ", subsequent_indent=" " * 12)]
    for parameter in method["parameters"]:
        allowed = ", ".join(parameter["choices"]) if "choices" in parameter else "{} to {}".format(*parameter["range"])
        text = f"{parameter['name']}={parameter['default']!r} ({allowed} {parameter['unit']}".rstrip()
        lines.append(fill(f"{text}): {parameter['help']}", 116, initial_indent=" " * 8, subsequent_indent=" " * 12))
    return "\n".join(lines)


despeckle.__doc__ = "\n".join([despeckle.__doc__ or "", *map(describe, methods())])
