"""Despeckling frames as they come."""

from dataclasses import replace
from typing import Any, TypeVar, cast

from . import _core
from ._images import unpack
from ._masks import mask_option, packed_masks
from ._options import FilePath, Look, Value, options_of, thread_count

Image = TypeVar("Image")


class Stream:
    """Removes speckle from live ultrasound, a frame at a time: `result = stream(frame)`.

    Each frame comes back at once, averaged with the `neighbours` before it where they agree. The stream measures the
    speckle on the first frame, and then follows a change of gain, depth or size. It needs no length, and its memory
    does not grow. A frame that equals the last one gets the same result.

    The arguments are those of despeckle(). A frame is a picture, or a volume, which is filtered on its own.
    """

    def __init__(
        self,
        method: str = "auto",
        strength: float = 1.0,
        mask: Any = None,
        *,
        axes: str | None = None,
        look: Look = "clean",
        neighbours: int | None = None,
        as_published: bool = False,
        model: FilePath | None = None,
        threads: int | None = None,
        **parameters: Value,
    ) -> None:
        if mask_option(mask) not in ("auto", "none"):
            raise ValueError('the mask of a stream is an image, None or "none"')
        options = options_of(
            method, strength, look=look, neighbours=neighbours, as_published=as_published, model=model, **parameters
        )
        self._mask, self._axes = mask, axes
        self._live = _core.LiveStream(replace(options, mask=mask_option(mask)), thread_count(threads))

    def __call__(self, frame: Image, mask: Any = None) -> Image:
        """Return an image of the frame's kind, type and geometry. `mask` is an image, for this frame alone."""
        if mask_option(mask) != "auto":
            raise ValueError("the mask of a frame is an image")
        unpacked = unpack(frame, self._axes)
        masks = packed_masks(self._mask if mask is None else mask, unpacked)
        result = self._live.push(unpacked.single(frames=None), masks[0])
        return cast(Image, unpacked.like_original(result))
