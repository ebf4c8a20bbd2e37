"""The logic of the Despeckle module. It needs MRML alone: no application, and no Qt."""

from .logic import DespeckleLogic, Job, Result
from .scan import DespeckleError

__all__ = ["DespeckleError", "DespeckleLogic", "Job", "Result"]
