"""Despeckling frames as they come."""

from dataclasses import replace
from typing import Any, TypeVar, cast

from . import _core
from ._images import Unpacked, unpack
from ._masks import mask_option, packed_masks
from ._notes import warn
from ._options import options_of, shows_options, thread_count

Image = TypeVar("Image")


class Stream:
    """Removes speckle from live ultrasound, a frame at a time: `result = stream(frame)`.

    Each frame comes back at once, averaged with the `neighbours` before it where they agree. The stream measures the
    speckle on the first frame, and then follows a change of gain, depth or size. It needs no length, and its memory
    does not grow. A frame that equals the last one gets the same result.

    The arguments are those of despeckle(). A frame is a picture, or a volume, which is filtered on its own. A note
    is a DespeckleWarning at the first of the frames that have it.
    """

    @shows_options
    def __init__(
        self,
        method: str = "auto",
        strength: float = 1.0,
        mask: Any = None,
        *,
        axes: str | None = None,
        threads: int | None = None,
        **keywords: Any,
    ) -> None:
        if mask_option(mask) not in ("auto", "none"):
            raise ValueError('the mask of a stream is an image, None or "none"')
        options = options_of(method=method, strength=strength, **keywords)
        self._notes: list[str] = []
        self._last: Unpacked | None = None
        self._mask, self._axes = mask, axes
        self._live = _core.LiveStream(replace(options, mask=mask_option(mask)), thread_count(threads))

    def __call__(self, frame: Image, mask: Any = None) -> Image:
        """Return an image of the frame's kind, type and geometry. `mask` is an image, for this frame alone."""
        if mask_option(mask) != "auto":
            raise ValueError("the mask of a frame is an image")
        unpacked = unpack(frame, self._axes)
        masks = packed_masks(self._mask if mask is None else mask, unpacked)
        result, notes, is_b_mode = self._live.push(unpacked.single(frames=None), masks[0])
        told, self._notes, self._last = self._notes, notes, unpacked
        warn(note for note in notes if note not in told)
        return cast(Image, unpacked.like_original(result, is_b_mode))

    def reset(self) -> None:
        """Take the next frame as the first, such as for another patient. The options stay."""
        self._live.reset()
        self._notes, self._last = [], None

    @property
    def notes(self) -> list[str]:
        """What a user should be told of the last frame, such as that it is of a lung and was left as it is."""
        return list(self._notes)

    @property
    def tissue(self) -> Any:
        """Where the last frame was open to change, in the form that find_tissue() gives. None before the first."""
        mask = self._live.tissue()
        return None if mask is None or self._last is None else self._last.mask_like_original(mask)
