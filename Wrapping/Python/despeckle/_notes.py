"""What the program prints as notes, as Python's warnings."""

import inspect
import sys
import warnings
from collections.abc import Iterable, Sequence


class DespeckleWarning(UserWarning):
    """What a user should know of a result, such as that no tissue was found and the pixels are unchanged."""


def warn(notes: Iterable[str]) -> None:
    """Each is blamed on the first caller outside this package."""
    for note in notes:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(note, DespeckleWarning, stacklevel=level)


def warn_from_task(notes: Iterable[str]) -> None:
    """A worker of a Dask cluster sends them on to the client."""
    if distributed := sys.modules.get("distributed"):
        for note in notes:
            distributed.warn(note, DespeckleWarning)
    else:
        warn(notes)


def numbered(notes: Sequence[Sequence[str]], first: int = 0) -> list[str]:
    """From those of each scan in a batch."""
    return [f"number {number} of the batch: {note}" for number, own in enumerate(notes, first) for note in own]
