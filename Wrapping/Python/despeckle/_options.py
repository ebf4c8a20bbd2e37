"""What a user can choose, in the form that the extension module reads. The keywords follow from its description."""

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from . import _core

FilePath = str | os.PathLike[str]
Function = TypeVar("Function", bound=Callable[..., Any])

DESCRIPTIONS = {option["name"]: option for option in _core.options()}


@dataclass(frozen=True)
class Options:
    # The options, and then the method's parameters, as a user would type them.
    settings: Mapping[str, str] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)
    # For each option that is a file: its path, which no result may replace, and its contents, which workers need.
    files: Mapping[str, tuple[Path | None, bytes]] = field(default_factory=dict, repr=False)
    frames: bool | None = None
    mask: FilePath = "auto"
    compress: str | None = None
    overwrite: bool = False
    again: bool = False


def file_of(value: FilePath) -> tuple[Path | None, bytes]:
    """A model may also come as the text that measure() gives."""
    if isinstance(value, str) and "\n" in value:
        return None, value.encode()
    return Path(value).absolute(), _core.read_option_file(value)


def text_of(value: Any, kind: str) -> str:
    if isinstance(value, str):
        return value
    if kind == "flag":
        return "true" if value else "false"
    return repr(float(value)) if kind == "number" else str(value)


def options_of(**keywords: Any) -> Options:
    """None leaves an option at its default. A keyword that is no option is a parameter of the method."""
    settings, parameters, files = {}, {}, {}
    for name, value in keywords.items():
        kind = DESCRIPTIONS[name]["type"] if name in DESCRIPTIONS else None
        if kind is None:
            parameters[name] = str(value)
        elif value is not None and kind == "file":
            files[name] = file_of(value)
        elif value is not None:
            settings[name] = text_of(value, kind)
    return Options(settings, parameters, files)


def with_third_axis(options: Options, axes: str | None, frames: bool | None) -> Options:
    """Only where neither is given do the pixels tell a clip from a volume."""
    return replace(options, frames=frames if axes is None else "Z" not in axes.upper())


def shows_options(function: Function) -> Function:
    """Puts the options into the signature that help() and editors show. They arrive among the other keywords."""
    signature = inspect.signature(function)
    *named, others = signature.parameters.values()
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option["default"])
        for name, option in DESCRIPTIONS.items()
        if name not in signature.parameters
    ]
    function.__dict__["__signature__"] = signature.replace(parameters=[*named, *added, others])
    return function


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= 1024:
        raise ValueError(f"threads is {threads}, but must be from 1 to 1024")
    return threads or 0
