"""Removes speckle from medical ultrasound, with no tuning. Not clinically validated."""

from pathlib import Path as _Path

from . import _core
from ._core import DespeckleError
from ._files import process, simulate
from ._filter import despeckle, methods
from ._images import Scan, read
from ._measures import measure, score
from ._stream import Stream

__all__ = [
    "DespeckleError",
    "Scan",
    "Stream",
    "despeckle",
    "measure",
    "methods",
    "process",
    "read",
    "score",
    "simulate",
]
__version__ = _core.release

_core.use_dictionary(_Path(__file__).parent / "libraries" / "dicom.dic")
