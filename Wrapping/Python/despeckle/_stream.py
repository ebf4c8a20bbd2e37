"""Despeckling frames as they come."""

from typing import Any, TypeVar, cast

from . import _core
from ._images import mask_option, packed_mask, unpack
from ._options import FilePath, Look, Options, Value, as_texts, model_text, thread_count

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
        look: Look = "clean",
        neighbours: int | None = None,
        as_published: bool = False,
        model: FilePath | None = None,
        threads: int | None = None,
        **parameters: Value,
    ) -> None:
        if mask_option(mask) not in ("auto", "none"):
            raise ValueError('the mask of a stream is an image, None or "none"')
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
        self._mask = mask
        self._live = _core.LiveStream(options, thread_count(threads))

    def __call__(self, frame: Image, mask: Any = None) -> Image:
        """Return an image of the frame's kind, type and geometry. `mask` is an image, for this frame alone."""
        if mask_option(mask) != "auto":
            raise ValueError("the mask of a frame is an image")
        unpacked = unpack(frame)
        packed = unpacked.described(frames=None)
        result = self._live.push(packed, packed_mask(self._mask if mask is None else mask, packed))
        return cast(Image, unpacked.like_original(result))
