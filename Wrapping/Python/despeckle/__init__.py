"""Removes speckle from medical ultrasound, with no tuning. Not clinically validated."""

from pathlib import Path as _Path

from . import _core
from ._core import DespeckleError
from ._files import process, simulate
from ._filter import despeckle, methods
from ._masks import tissue
from ._measures import measure, score
from ._notes import DespeckleWarning
from ._scan import Scan, read
from ._stream import Stream
from ._transform import Transform
from ._writing import write

__all__ = [
    "DespeckleError",
    "DespeckleWarning",
    "Scan",
    "Stream",
    "Transform",
    "despeckle",
    "measure",
    "methods",
    "process",
    "read",
    "score",
    "simulate",
    "tissue",
    "write",
]
__version__ = _core.release

_core.use_dictionary(_Path(__file__).parent / "dicom.dic")
