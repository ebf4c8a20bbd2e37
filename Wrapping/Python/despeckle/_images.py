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
# The dimensions, the spacing, the origin and the axes.
Place = tuple[int, list[float], list[float], list[list[float]]]
# As the extension module takes an image: the pixels, whether they are a volume, the hints and the place.
Packed = tuple[Array, bool, object, Place | None]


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
    _hints: tuple[object, ...] | None = field(default=None, repr=False)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)


def read(path: FilePath) -> Scan:
    """Read a picture, a clip or a volume, in any format that the program reads. Raises DespeckleError."""
    pixels, kind, spacing, origin, axes, hints = _core.read(path)
    pixels = pixels[0] if kind == "picture" else pixels
    pixels = pixels[..., 0] if pixels.shape[-1] == 1 else pixels
    return Scan(pixels, kind, tuple(spacing), tuple(origin), tuple(map(tuple, axes)), hints)


def packed_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind not in "uif" or dtype.itemsize > 8:
        raise TypeError(f"pixels of the type {dtype} cannot be filtered")
    return np.dtype(np.float32) if dtype.char == "e" else dtype.newbyteorder("=")


def like(original: np.dtype[Any], result: np.dtype[Any]) -> np.dtype[Any]:
    """The original's own type, unless the method chose another."""
    return original if result == packed_type(original) else result


def place_of(spacing: Any, origin: Any, direction: Any) -> Place:
    count = len(spacing)
    axes = np.eye(3)
    axes[:count, :count] = np.reshape(direction, (count, count)).T
    return count, [*spacing, 1.0][:3], [*origin, 0.0][:3], axes.tolist()


@dataclass
class Unpacked:
    array: Array
    has_channels: bool
    rebuild: Callable[[Array], Any]
    is_clip: bool = False
    hints: object = None
    place: Place | None = None

    def packed(self) -> Array:
        """By slice, row, column and channel, in the machine's byte order."""
        array = self.array if self.has_channels else self.array[..., None]
        dtype = packed_type(array.dtype)
        if array.ndim not in (3, 4) or array.size == 0:
            raise ValueError(f"an image of the shape {self.array.shape} is no picture, clip or volume")
        return np.require(array[None] if array.ndim == 3 else array, dtype, ["C", "A"])

    def is_volume(self, frames: bool | None) -> bool:
        return not (self.is_clip if frames is None else frames)

    def described(self, frames: bool | None) -> Packed:
        return self.packed(), self.is_volume(frames), self.hints, self.place

    def like_original(self, result: Array) -> Any:
        return self.rebuild(result.reshape(self.array.shape).astype(like(self.array.dtype, result.dtype), copy=False))


def unpack_itk(image: Any) -> Unpacked:
    itk = sys.modules["itk"]
    image = itk.output(image)

    def rebuild(array: Array) -> Any:
        result = (type(image) if array.dtype == pixels.dtype else itk.Image[itk.UC, array.ndim]).New()
        result.CopyInformation(image)
        result.SetBufferedRegion(image.GetBufferedRegion())
        result.SetRequestedRegion(image.GetBufferedRegion())
        result.SetMetaDataDictionary(image.GetMetaDataDictionary())
        result.Allocate()
        itk.array_view_from_image(result)[...] = array
        return result

    pixels = np.asarray(itk.array_view_from_image(image))
    corner = image.TransformIndexToPhysicalPoint(image.GetBufferedRegion().GetIndex())
    direction = itk.array_from_matrix(image.GetDirection())
    place = place_of(image.GetSpacing(), corner, direction) if len(direction) <= 3 else None
    return Unpacked(pixels, pixels.ndim > image.GetImageDimension(), rebuild, place=place)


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

    place = place_of(image.GetSpacing(), image.GetOrigin(), image.GetDirection()) if image.GetDimension() <= 3 else None
    return Unpacked(array, has_channels, rebuild, place=place)


def unpack_scan(scan: Scan) -> Unpacked:
    dimensions = 2 if scan.kind == "picture" else 3
    place = dimensions, list(scan.spacing), list(scan.origin), [list(axis) for axis in scan.axes]
    # A file that cannot say where it lies has ITK's defaults.
    says_place = any(scan.origin) or set(scan.spacing) != {1}
    # A Scan that the first release pickled lacks the last two hints.
    hints = scan._hints and (*scan._hints, 0, None)[:6]
    return Unpacked(
        scan.pixels,
        scan.pixels.ndim > dimensions,
        lambda array: replace(scan, pixels=array),
        scan.kind != "volume",
        hints,
        place if says_place else None,
    )


def package_of(image: object) -> str:
    """By name, so that no package is imported for the sake of a test."""
    return type(image).__module__.partition(".")[0]


def unpack(image: Any) -> Unpacked:
    if isinstance(image, Scan):
        return unpack_scan(image)
    if package_of(image) == "itk" and not isinstance(image, np.ndarray):
        return unpack_itk(image)
    if package_of(image) == "SimpleITK":
        return unpack_simple_itk(image)
    if isinstance(image, str | os.PathLike):
        raise TypeError("an image is wanted, not a path: read() gives one, and process() takes files")
    array = np.asarray(image)
    has_channels = array.ndim == 4 or (array.ndim == 3 and array.shape[-1] in (1, 3, 4))
    return Unpacked(array, has_channels, lambda result: result)


def broadcast_mask(mask: Array, pixels: Array) -> Array:
    """A byte for every pixel."""
    if mask.shape not in (pixels.shape[:3], pixels.shape[1:3]):
        raise ValueError(f"the mask has the shape {mask.shape}, but the image has {pixels.shape[:3]}")
    return np.ascontiguousarray(np.broadcast_to(mask != 0, pixels.shape[:3])[..., None], np.uint8)


def packed_mask(mask: Any, image: Packed) -> Packed | None:
    """None for a mask that is a word or a path, which the options carry."""
    if mask is None or isinstance(mask, str | os.PathLike):
        return None
    unpacked = unpack(mask)
    if unpacked.place and image[3]:
        return replace(unpacked, array=(unpacked.array != 0).astype(np.uint8)).described(frames=False)
    return broadcast_mask(unpacked.array, image[0]), True, None, None


def mask_option(mask: Any) -> FilePath:
    return mask if isinstance(mask, str | os.PathLike) else "auto"
