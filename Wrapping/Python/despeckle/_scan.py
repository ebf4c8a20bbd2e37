"""A file's pixels with its header."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._notes import warn
from ._options import FilePath, Options

Array = NDArray[Any]
Kind = Literal["picture", "clip", "volume", "4d"]


@dataclass(frozen=True)
class Origin:
    """What write() needs to know of the file that a Scan came from."""

    path: Path
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    # As the extension module reads and writes it.
    header: object
    filtered_with: Options | None = None
    # The file holds raw echoes, and the pixels their envelope.
    is_b_mode: bool = False


@dataclass(frozen=True, eq=False)
class Scan:
    """A file's pixels, and what its header says of them.

    `axis_names` names the axes of the pixels, as despeckle() takes them in `axes=`. The spacing, the origin and the
    direction of each of the `axes` go x first, as in ITK. `times` are those of the frames, in seconds.
    """

    pixels: Array
    kind: Kind
    spacing: tuple[float, ...]
    origin: tuple[float, ...]
    axes: tuple[tuple[float, ...], ...]
    _hints: tuple[object, ...] | None = field(default=None, repr=False)
    times: tuple[float, ...] | None = None
    _file: Origin | None = field(default=None, repr=False)

    @property
    def axis_names(self) -> str:
        names = {"picture": "YX", "clip": "TYX", "volume": "ZYX", "4d": "TZYX"}[self.kind]
        return names + "C" * (self.pixels.ndim > len(names))

    def frame(self, number: int) -> "Scan":
        """Return one time of a clip or of 4D, with the scanner's regions. Any other scan has only the frame 0."""
        if "T" not in self.axis_names:
            return [self][number]
        return replace(self, pixels=self.pixels[number], kind="volume" if self.kind == "4d" else "picture", times=None)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)


def read(path: FilePath) -> Scan:
    """Read a picture, a clip, a volume or 4D, in any format that the program reads. Raises DespeckleError."""
    (pixels, depth, hints, (_, spacing, origin, axes)), times, header, notes = _core.read(path)
    warn(notes)
    frames, channels = len(pixels) // depth, pixels.shape[-1]
    kinds: tuple[Kind, ...] = ("picture", "clip", "volume", "4d")
    kind = kinds[(frames > 1) + 2 * (depth > 1)]
    pixels = pixels.reshape([size for size in (frames, depth) if size > 1] + [*pixels.shape[1 : 3 + (channels > 1)]])
    file = Origin(Path(path).absolute(), pixels.shape, pixels.dtype, header)
    return Scan(pixels, kind, tuple(spacing), tuple(origin), tuple(map(tuple, axes)), hints, tuple(times) or None, file)
