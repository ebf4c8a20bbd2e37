"""The speckle of an image, and the quality of a result."""

import os
from collections.abc import Sequence
from typing import Any

from . import _core
from ._images import Unpacked, mask_option, packed_mask, read, unpack
from ._options import FilePath, Options


def measure(image: Any, mask: Any = None, *, frames: bool | None = None) -> dict[str, Any]:
    """Return what `despeckle inspect --json` prints of a file or an image, and under "model" its speckle model."""
    options = Options(mask=mask_option(mask), frames=frames)
    if isinstance(image, str | os.PathLike) and isinstance(mask, str | os.PathLike | None):
        return _core.measure_file(image, options)
    packed = opened(image).described(frames)
    return _core.measure_array(packed, packed_mask(mask, packed), options)


def opened(image: Any) -> Unpacked:
    return unpack(read(image) if isinstance(image, str | os.PathLike) else image)


def score(
    result: Any,
    reference: Any = None,
    input: Any = None,
    mask: Any = None,
    *,
    background: Sequence[int] | None = None,
    target: Sequence[int] | None = None,
    peak: float | None = None,
    niqe_model: FilePath | None = None,
    frames: bool | None = None,
) -> dict[str, Any]:
    """Return what `despeckle score --json` prints. Each image may be a path.

    With no mask all pixels count, and "auto" takes the tissue. A region is (x0, y0, x1, y1).
    """
    images = [None if image is None else opened(image) for image in (result, reference, input)]
    source = (images[2] or opened(result)).described(frames)
    is_word = isinstance(mask, str) and mask in ("auto", "none")
    if mask is None or (is_word and mask == "none"):
        flags = None
    else:
        given = read(mask) if isinstance(mask, str | os.PathLike) and not is_word else mask
        flags = _core.find_tissue(source, packed_mask(given, source))
    arrays = [None if image is None else image.packed() for image in images]
    return _core.score([*arrays, flags], source[1], peak or 0, background, target, niqe_model)
