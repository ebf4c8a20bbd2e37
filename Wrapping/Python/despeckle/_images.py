"""The kinds of image that come in, and how a result becomes the same kind."""

import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _core
from ._axes import as_named, checked, depth_of, guessed, in_order, unclear
from ._scan import Array, Scan

# The dimensions, the spacing, the origin and the axes.
Place = tuple[int, list[float], list[float], list[list[float]]]
# As the extension module takes an image: the pixels by slice, row, column and channel; how many slices are one
# frame; the hints; and the place.
Packed = tuple[Array, int, object, Place | None]

# Under which PLUS says whether an image is B-mode or raw echoes, in MetaImage and in NRRD.
IMAGE_TYPE_KEYS = ("UltrasoundImageType", "ultrasound image type")


def packed_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """That of a complex number is the type of its two parts."""
    dtype = np.empty(0, dtype).real.dtype if dtype.kind == "c" else dtype
    if dtype.kind not in "uif" or dtype.itemsize > 8:
        raise TypeError(f"pixels of the type {dtype} cannot be filtered")
    return np.dtype(np.float32) if dtype.char == "e" else dtype.newbyteorder("=")


def packed_slices(array: Array) -> Array:
    """In the machine's byte order, with all axes before the last three as one. I and Q become two channels."""
    if array.dtype.kind == "c":
        array = np.concatenate([array.real, array.imag], -1)
    return np.require(array, packed_type(array.dtype), ["C", "A", "E"]).reshape(-1, *array.shape[-3:])


def place_of(spacing: Any, origin: Any, direction: Any) -> Place:
    count = len(spacing)
    kept = min(count, 3)
    axes = np.eye(3)
    axes[:kept, :kept] = np.reshape(direction, (count, count))[:kept, :kept].T
    return kept, [*spacing, 1.0][:3], [*origin, 0.0][:3], axes.tolist()


def unchanged(result: Array, _is_b_mode: bool) -> Array:
    return result


@dataclass
class Unpacked:
    array: Any
    # Empty while nothing has named them.
    axes: str = ""
    # It is told whether raw echoes have become B-mode.
    rebuild: Callable[[Array, bool], Any] = unchanged
    hints: object = None
    place: Place | None = None
    is_guess: bool = False

    def ordered(self) -> Any:
        if self.array.size == 0:
            raise ValueError(f"an image of the shape {self.array.shape} has no pixels")
        return in_order(self.array, self.axes)

    def batch(self, frames: bool | None) -> list[Packed]:
        ordered = self.ordered()
        hints = _core.hints_for(b"", True) if ordered.dtype.kind == "c" else self.hints
        return [(packed_slices(one), depth_of(ordered.shape, frames), hints, self.place) for one in ordered]

    def picture_shape(self) -> tuple[int, ...]:
        """Of the batch, times, slices, rows and columns, once PLUS's pairs of I and Q are one pixel each."""
        shape = self.ordered().shape
        return (*shape[:3], *_core.b_mode_size(self.hints, *shape[3:5]))

    def single(self, frames: bool | None) -> Packed:
        image, *others = self.batch(frames)
        if others:
            raise ValueError(f"this takes one scan, not a batch of {1 + len(others)}")
        return image

    def like_original(self, result: Array, is_b_mode: bool) -> Any:
        result = result.reshape(*self.ordered().shape[:3], *result.shape[1:])
        if self.array.dtype.kind == "c" and not is_b_mode:
            result = (result[..., :1] + 1j * result[..., 1:]).astype(self.array.dtype)
        array = as_named(result, self.axes_of_result(is_b_mode))
        dtype = result.dtype if is_b_mode else self.array.dtype
        return self.rebuild(array.astype(dtype, order="C", copy=False), is_b_mode)

    def mask_like_original(self, mask: Array) -> Any:
        flags = as_named(mask.reshape(*self.picture_shape(), 1), self.axes.removesuffix("C"))
        return self.rebuild(flags.astype(bool, order="C"), False)

    def axes_of_result(self, is_b_mode: bool) -> str:
        """A last axis of I and Q is gone."""
        return self.axes.removesuffix("C") if is_b_mode and self.array.shape[-1] == 2 else self.axes


def toolkit_axes(array: Array, image: Any, keys: Iterable[str], value_of: Callable[[str], str]) -> str:
    """Of an ITK or SimpleITK image, whose dictionary has these keys."""
    spacing, origin = tuple(image.GetSpacing()), tuple(image.GetOrigin())
    if len(spacing) > 4:
        raise unclear(array.shape)
    # A header need not be UTF-8.
    names = [key.encode(errors="replace") for key in keys]
    is_clip = len(spacing) == 3 and _core.third_axis_is_time(
        names, lambda key: str(value_of(key)).encode(errors="replace"), spacing[2], origin[2]
    )
    return ("TYX" if is_clip else "TZYX"[-len(spacing) :]) + "C" * (array.ndim > len(spacing))


def hints_in(keys: Iterable[str], value_of: Callable[[str], str]) -> object:
    types = [str(value_of(key)).encode(errors="replace") for key in keys if key in IMAGE_TYPE_KEYS]
    return _core.hints_for(types[0], False) if types else None


def b_mode_entries(keys: Iterable[str]) -> dict[str, str]:
    return dict.fromkeys([key for key in keys if key in IMAGE_TYPE_KEYS] or IMAGE_TYPE_KEYS[:1], "BRIGHTNESS")


def pixels_in_itk(image: Any) -> Array:
    itk = sys.modules["itk"]
    if itk.template(image)[1][0] not in itk.complex.values():
        return np.asarray(itk.array_view_from_image(image))
    # It has no view of complex pixels.
    parts = itk.complex_to_real_image_filter(image), itk.complex_to_imaginary_image_filter(image)
    return np.asarray(itk.array_from_image(parts[0]) + 1j * itk.array_from_image(parts[1]))


def unpack_itk(image: Any) -> Unpacked:
    itk = sys.modules["itk"]
    image = itk.output(image)

    def rebuild(array: Array, is_b_mode: bool) -> Any:
        if array.dtype.kind == "c":
            # Strength 0 has left it as it is.
            return image
        result = (type(image) if array.dtype == pixels.dtype else itk.Image[itk.UC, array.ndim]).New()
        result.CopyInformation(image)
        region = itk.ImageRegion[image.GetImageDimension()](image.GetBufferedRegion())
        if is_b_mode and array.shape != pixels.shape[: array.ndim]:
            region.SetSize(array.shape[::-1])
            result.SetLargestPossibleRegion(region)
        result.SetBufferedRegion(region)
        result.SetRequestedRegion(region)
        result.SetMetaDataDictionary(dictionary)
        for key, value in b_mode_entries(dictionary.GetKeys()).items() if is_b_mode else ():
            result.GetMetaDataDictionary()[key] = value
        result.Allocate()
        itk.array_view_from_image(result)[...] = array
        return result

    pixels = pixels_in_itk(image)
    corner = image.TransformIndexToPhysicalPoint(image.GetBufferedRegion().GetIndex())
    place = place_of(image.GetSpacing(), corner, itk.array_from_matrix(image.GetDirection()))
    dictionary = image.GetMetaDataDictionary()
    keys, value_of = dictionary.GetKeys(), dictionary.__getitem__
    return Unpacked(pixels, toolkit_axes(pixels, image, keys, value_of), rebuild, hints_in(keys, value_of), place)


def unpack_simple_itk(image: Any) -> Unpacked:
    sitk = sys.modules["SimpleITK"]
    pixels = sitk.GetArrayViewFromImage(image)

    keys, value_of = image.GetMetaDataKeys(), image.GetMetaData

    def rebuild(array: Array, is_b_mode: bool) -> Any:
        array = array.view(np.uint8) if array.dtype == bool else array
        result = sitk.GetImageFromArray(array, isVector=array.ndim > image.GetDimension())
        result.SetSpacing(image.GetSpacing())
        result.SetOrigin(image.GetOrigin())
        result.SetDirection(image.GetDirection())
        for key, value in ({key: value_of(key) for key in keys} | (b_mode_entries(keys) if is_b_mode else {})).items():
            result.SetMetaData(key, value)
        return result

    place = place_of(image.GetSpacing(), image.GetOrigin(), image.GetDirection())
    return Unpacked(pixels, toolkit_axes(pixels, image, keys, value_of), rebuild, hints_in(keys, value_of), place)


def place_of_scan(scan: Scan) -> Place:
    return 2 if scan.kind == "picture" else 3, list(scan.spacing), list(scan.origin), [list(axis) for axis in scan.axes]


def unpack_scan(scan: Scan) -> Unpacked:
    # A file that cannot say where it lies has ITK's defaults.
    says_place = any(scan.origin) or set(scan.spacing) != {1}

    def rebuild(array: Array, is_b_mode: bool) -> Any:
        if array.dtype == bool:
            return array
        if is_b_mode:
            return replace(scan, pixels=array, _hints=None, _file=scan._file and replace(scan._file, is_b_mode=True))
        return replace(scan, pixels=array)

    axes = checked(scan.axis_names, scan.pixels.shape)
    return Unpacked(scan.pixels, axes, rebuild, scan._hints, place_of_scan(scan) if says_place else None)


def unpack_tensor(tensor: Any) -> Unpacked:
    torch = sys.modules["torch"]
    plain = tensor.detach().as_subclass(torch.Tensor).cpu()
    # NumPy has no bfloat16.
    pixels = (plain.float() if plain.dtype == torch.bfloat16 else plain).numpy()

    def rebuild(array: Array, is_b_mode: bool) -> Any:
        values = torch.from_numpy(array)
        if is_b_mode or array.dtype != pixels.dtype:
            return values.to(tensor.device)
        # A copy keeps the device, the subclass and what that knows, such as the affine of MONAI's.
        result = tensor.detach().clone(memory_format=torch.contiguous_format)
        result.as_subclass(torch.Tensor).copy_(values)
        return result

    return Unpacked(pixels, rebuild=rebuild)


def unpack_picture(picture: Any) -> Unpacked:
    """Of PIL. The indices of a palette, or inks, are no levels, so those become RGB."""
    mode = picture.mode
    if mode not in ("1", "L", "I", "F", "RGB", "RGBA") and not mode.startswith("I;16"):
        picture = picture.convert("RGBA" if "A" in mode[1:] or "transparency" in picture.info else "RGB")

    def rebuild(array: Array, _is_b_mode: bool) -> Any:
        result = sys.modules["PIL.Image"].fromarray(array)
        result.info.update(picture.info)
        return result.convert("LA") if mode == "LA" and array.ndim == 3 else result

    pixels = np.asarray(picture)
    return Unpacked(pixels, "YXC"[: pixels.ndim], rebuild)


def is_a(image: object, module: str, name: str) -> bool:
    """So that no package is imported for the sake of a test."""
    return isinstance(image, getattr(sys.modules.get(module), name, ()))


def is_tensor(image: object) -> bool:
    return is_a(image, "torch", "Tensor")


def is_picture(image: object) -> bool:
    return is_a(image, "PIL.Image", "Image")


def is_lazy(image: object) -> bool:
    return is_a(image, "dask.array", "Array")


def unpack_any(image: Any) -> Unpacked:
    package = type(image).__module__.partition(".")[0]
    if isinstance(image, Scan):
        return unpack_scan(image)
    if package == "itk" and not isinstance(image, np.ndarray):
        return unpack_itk(image)
    if package == "SimpleITK":
        return unpack_simple_itk(image)
    if is_tensor(image):
        return unpack_tensor(image)
    if is_picture(image):
        return unpack_picture(image)
    if isinstance(image, str | os.PathLike):
        raise TypeError("an image is wanted, not a path: read() gives one, and process() takes files")
    return Unpacked(np.asarray(image))


def unpack(image: Any, axes: str | None = None, frames: bool | None = None, *, lazily: bool = False) -> Unpacked:
    """`lazily` leaves a Dask array as it is."""
    if axes is not None and frames is not None:
        raise ValueError("give axes or frames, not both: T names the frames")
    unpacked = Unpacked(image) if lazily and is_lazy(image) else unpack_any(image)
    shape = unpacked.array.shape
    if axes is None:
        rebuild = unchanged if is_tensor(image) or is_picture(image) else unpacked.rebuild
        is_guess = not unpacked.axes and frames is None
        return replace(unpacked, axes=unpacked.axes or guessed(shape), rebuild=rebuild, is_guess=is_guess)
    # One data set has pictures of several modes, and each knows its own.
    if is_picture(image) and axes.upper() in ("YX", "YXC"):
        return unpacked
    axes = checked(axes, shape)
    # MONAI's tensors know their spacing, which tells how far apart a volume's slices are.
    if is_tensor(image) and sorted(axes) == sorted("CXYZ") and axes[0] == "C" and hasattr(image, "pixdim"):
        spacing = [float(image.pixdim[axes.index(name) - 1]) for name in "XYZ"]
        unpacked.place = place_of(spacing, (0, 0, 0), np.eye(3))
    return replace(unpacked, axes=axes)
