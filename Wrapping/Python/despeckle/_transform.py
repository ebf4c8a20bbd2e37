"""Despeckling as a step of torchvision's or MONAI's Compose."""

import random
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._axes import MOST_CHANNELS, unclear
from ._filter import despeckle
from ._images import unpack_any
from ._options import options_of, shows_options


def _axes_of(image: Any) -> str:
    unpacked = unpack_any(image)
    shape = unpacked.array.shape
    if unpacked.axes or len(shape) == 2:
        return unpacked.axes or "YX"
    # MONAI's own tensors have the channel first, and those that it read from a file go on with x.
    if isinstance(meta := getattr(image, "meta", None), Mapping) and len(shape) <= 4 and shape[0] <= MOST_CHANNELS:
        return "CXYZ"[: len(shape)] if "filename_or_obj" in meta else f"C{'ZYX'[1 - len(shape) :]}"
    for axes in ("CYX", "YXC", "NCYX", "CZYX"):
        if len(axes) == len(shape) and shape[axes.index("C")] <= MOST_CHANNELS:
            return axes
    raise unclear(shape)


def _uniform() -> float:
    """From PyTorch if it is in use, whose seed then holds, and differs in each of a loader's workers."""
    torch = sys.modules.get("torch")
    return float(torch.rand(())) if torch else random.random()


class Transform:
    """A picklable step for a data pipeline, which returns each image as the kind that it was.

    strength: a number, or the lowest and the highest, between which one is drawn for each sample.
    axes: by default the image's own, or else CYX, YXC, NCYX or CZYX, whichever first has up to 4 channels.
    keys: the entries of a dictionary to despeckle. Of several arguments, or a tuple, it takes the first.
        Labels, and all else, pass untouched.

    The other arguments are those of despeckle(). It takes one thread, since a loader's workers use the cores.
    """

    @shows_options
    def __init__(
        self,
        method: str = "auto",
        strength: float | tuple[float, float] = 1.0,
        *,
        axes: str | None = None,
        keys: str | Sequence[str] = "image",
        threads: int | None = 1,
        **options: Any,
    ) -> None:
        self._lowest, self._highest = strength if isinstance(strength, Sequence) else (strength, strength)
        self._axes = axes
        self._keys = (keys,) if isinstance(keys, str) else tuple(keys)
        self._options: dict[str, Any] = {"method": method, "threads": threads, **options}
        # A wrong setting is told here, and not from inside a worker.
        settings = {name: value for name, value in self._options.items() if name not in ("mask", "threads")}
        for end in (self._lowest, self._highest):
            _core.verify(options_of(strength=end, **settings))

    def __call__(self, sample: Any, *others: Any) -> Any:
        if others:
            return self(sample), *others
        if type(sample) in (tuple, list):
            return type(sample)([self(sample[0]), *sample[1:]])
        spread = self._highest - self._lowest
        strength = self._lowest + spread * _uniform() if spread else self._lowest

        def apply(image: Any) -> Any:
            return despeckle(image, strength=strength, axes=self._axes or _axes_of(image), **self._options)

        if isinstance(sample, Mapping):
            return {**sample, **{key: apply(sample[key]) for key in self._keys}}
        return apply(sample)

    def __repr__(self) -> str:
        return f"Transform({self._options['method']!r}, strength=({self._lowest}, {self._highest}))"
