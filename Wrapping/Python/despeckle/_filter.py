"""Despeckling an image in memory."""

from textwrap import fill
from typing import Any, TypeVar, cast

from . import _core
from ._images import mask_option, package_of, packed_mask, unpack
from ._options import FilePath, Look, Options, Value, as_texts, model_text, thread_count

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
    look: Look = "clean",
    frames: bool | None = None,
    neighbours: int | None = None,
    as_published: bool = False,
    model: FilePath | None = None,
    threads: int | None = None,
    **parameters: Value,
) -> Image:
    """Remove the speckle, and return an image of the same kind, type and geometry.

    image: a NumPy or Dask array, an itk.Image, a SimpleITK.Image or a Scan. An array is indexed by slice (if it has
        any), row and column; a last axis of 3 or 4 is colour. What is made of RF lines has 8 bits.
    strength: 0 returns the input, 1 is the measured optimum, and up to 2 smooths more.
    mask: None finds the tissue, "none" takes all pixels, and an image takes those where it is not 0. If both
        have a geometry, it may be a part of the image's grid.
    look: "clean" is for algorithms and rendering. "natural", for people to read, keeps some texture and every echo
        that stands out.
    frames: True if the slices are a clip's frames. By default they are a volume, unless a Scan says otherwise.
    neighbours: how many frames on each side a clip's frame is averaged with, along the motion and where they agree.
        By default 4 for "auto", and 0 for a named method.
    as_published: follow the method's paper, which assumes white noise.
    model: the "model" of measure(), or the path of a saved one, in place of measuring the speckle.
    threads: by default, one for each core.

    A wrong setting raises ValueError, and pixels that cannot be despeckled raise DespeckleError.

    The methods, and their parameters with the defaults:
    """
    options = Options(
        method,
        strength,
        as_texts(parameters),
        as_published,
        model_text(model),
        mask=mask_option(mask),
        look=look,
        neighbours=neighbours,
    )
    if package_of(image) == "dask":
        from ._chunks import despeckle_by_chunks

        return cast(Image, despeckle_by_chunks(image, options, mask, is_volume=not frames))
    unpacked = unpack(image)
    packed = unpacked.described(frames)
    result = _core.despeckle(packed, packed_mask(mask, packed), options, thread_count(threads))
    return cast(Image, unpacked.like_original(result))


def describe(method: dict[str, Any]) -> str:
    lines = [fill(f"{method['name']}: {method['summary']}", 116, initial_indent="    ", subsequent_indent=" " * 12)]
    for parameter in method["parameters"]:
        allowed = ", ".join(parameter["choices"]) if "choices" in parameter else "{} to {}".format(*parameter["range"])
        text = f"{parameter['name']}={parameter['default']!r} ({allowed} {parameter['unit']}".rstrip()
        lines.append(fill(f"{text}): {parameter['help']}", 116, initial_indent=" " * 8, subsequent_indent=" " * 12))
    return "\n".join(lines)


despeckle.__doc__ = "\n".join([despeckle.__doc__ or "", *map(describe, methods())])
