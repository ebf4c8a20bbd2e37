"""What a user can choose, in the form that the extension module reads."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ._core import DespeckleError

FilePath = str | os.PathLike[str]
Value = str | int | float
Look = Literal["clean", "natural"]


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    strength: float = 1.0
    parameters: Mapping[str, str] = field(default_factory=dict)
    as_published: bool = False
    model: str | None = None
    # Where the model came from, which no result may replace.
    model_file: FilePath | None = None
    look: str = "clean"
    neighbours: int | None = None
    frames: bool | None = None
    mask: FilePath = "auto"
    compress: str | None = None
    overwrite: bool = False


def options_of(
    method: str,
    strength: float,
    *,
    look: str = "clean",
    neighbours: int | None = None,
    as_published: bool = False,
    model: FilePath | None = None,
    **parameters: Value,
) -> Options:
    """From the arguments that all ways to despeckle share."""
    texts = {name: str(value) for name, value in parameters.items()}
    return Options(
        method, strength, texts, as_published, model_text(model), model_path(model), look=look, neighbours=neighbours
    )


def model_path(model: FilePath | None) -> Path | None:
    """A model comes as the text that measure() gives, or as the path of a saved one."""
    return None if model is None or (isinstance(model, str) and "\n" in model) else Path(model).absolute()


def model_text(model: FilePath | None) -> str | None:
    if (path := model_path(model)) is None:
        return None if model is None else str(model)
    try:
        return path.read_text("utf-8", "replace")
    except OSError as error:
        raise DespeckleError(f"{model}: {error.strerror}") from error


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= 1024:
        raise ValueError(f"threads is {threads}, but must be from 1 to 1024")
    return threads or 0
