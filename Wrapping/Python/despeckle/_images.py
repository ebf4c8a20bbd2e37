"""The kinds of image that come in, and how a result becomes the same kind."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._options import FilePath

Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Scan:
    """A file's pixels, and what its header says of them.

    The pixels are indexed by slice (unless it is a picture), row, column and channel (if it has colour).
    The spacing, the origin and the axes go x first, as in ITK.
    """

    pixels: Array
    kind: Literal["picture", "clip", "volume"]
    spacing: tuple[float, ...]
    origin: tuple[float, ...]
    axes: tuple[tuple[float, ...], ...]
    _hints: object = field(default=None, repr=False)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)


def read(path: FilePath) -> Scan:
    """Read a DICOM, PNG, JPEG, TIFF, NRRD, MetaImage or NIfTI file. Raises DespeckleError."""
    pixels, kind, spacing, origin, axes, hints = _core.read(path)
    pixels = pixels[0] if kind == "picture" else pixels
    pixels = pixels[..., 0] if pixels.shape[-1] == 1 else pixels
    return Scan(pixels, kind, tuple(spacing), tuple(origin), tuple(map(tuple, axes)), hints)


@dataclass
class Unpacked:
    array: Array
    has_channels: bool
    rebuild: Callable[[Array], Any]
    is_clip: bool = False
    hints: object = None

    def packed(self) -> Array:
        """By slice, row, column and channel, in the machine's byte order."""
        array = self.array if self.has_channels else self.array[..., None]
        if array.dtype.kind not in "uif" or array.itemsize > 8:
            raise TypeError(f"pixels of the type {array.dtype} cannot be filtered")
        if array.ndim not in (3, 4) or array.size == 0:
            raise ValueError(f"an image of the shape {self.array.shape} is no picture, clip or volume")
        dtype = np.dtype(np.float32) if array.dtype.char == "e" else array.dtype.newbyteorder("=")
        return np.require(array[None] if array.ndim == 3 else array, dtype, ["C", "A"])

    def is_volume(self, frames: bool | None) -> bool:
        return not (self.is_clip if frames is None else frames)

    def like_original(self, result: Array) -> Any:
        return self.rebuild(result.reshape(self.array.shape).astype(self.array.dtype, copy=False))


def unpack_itk(image: Any) -> Unpacked:
    itk = sys.modules["itk"]
    image = itk.output(image)

    def rebuild(array: Array) -> Any:
        result = type(image).New()
        result.CopyInformation(image)
        result.SetBufferedRegion(image.GetBufferedRegion())
        result.SetRequestedRegion(image.GetBufferedRegion())
        result.SetMetaDataDictionary(image.GetMetaDataDictionary())
        result.Allocate()
        itk.array_view_from_image(result)[...] = array
        return result

    array = np.asarray(itk.array_view_from_image(image))
    return Unpacked(array, array.ndim > image.GetImageDimension(), rebuild)


def unpack_simple_itk(image: Any) -> Unpacked:
    sitk = sys.modules["SimpleITK"]
    array = sitk.GetArrayViewFromImage(image)
    has_channels = array.ndim > image.GetDimension()

    def rebuild(array: Array) -> Any:
        result = sitk.GetImageFromArray(array, isVector=has_channels)
        result.CopyInformation(image)
        for key in image.GetMetaDataKeys():
            result.SetMetaData(key, image.GetMetaData(key))
        return result

    return Unpacked(array, has_channels, rebuild)


def package_of(image: object) -> str:
    """By name, so that no package is imported for the sake of a test."""
    return type(image).__module__.partition(".")[0]


def unpack(image: Any) -> Unpacked:
    if isinstance(image, Scan):
        has_channels = image.pixels.ndim > (2 if image.kind == "picture" else 3)
        return Unpacked(
            image.pixels, has_channels, lambda array: replace(image, pixels=array), image.kind != "volume", image._hints
        )
    if package_of(image) == "itk" and not isinstance(image, np.ndarray):
        return unpack_itk(image)
    if package_of(image) == "SimpleITK":
        return unpack_simple_itk(image)
    if isinstance(image, str | os.PathLike):
        raise TypeError("an image is wanted, not a path: read() gives one, and process() takes files")
    array = np.asarray(image)
    has_channels = array.ndim == 4 or (array.ndim == 3 and array.shape[-1] in (1, 3, 4))
    return Unpacked(array, has_channels, lambda result: result)


def packed_mask(mask: Any, pixels: Array) -> Array | None:
    """Bytes for every pixel; or None for a mask that is a word or a path, which the options carry."""
    if mask is None or isinstance(mask, str | os.PathLike):
        return None
    flags = unpack(mask).array != 0
    if flags.shape not in (pixels.shape[:3], pixels.shape[1:3]):
        raise ValueError(f"the mask has the shape {flags.shape}, but the image has {pixels.shape[:3]}")
    return np.ascontiguousarray(np.broadcast_to(flags, pixels.shape[:3])[..., None], np.uint8)


def mask_option(mask: Any) -> FilePath:
    return mask if isinstance(mask, str | os.PathLike) else "auto"
