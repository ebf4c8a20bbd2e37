"""Files and studies."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from . import _core
from ._options import FilePath, options_of, shows_options, thread_count


@shows_options
def process(
    input: FilePath,
    output: FilePath,
    method: str = "auto",
    strength: float = 1.0,
    mask: FilePath | None = None,
    *,
    progress: Callable[[float], object] | None = None,
    frames: bool | None = None,
    compress: Literal["same", "jpeg", "rle", "jpeg-ls"] | None = None,
    overwrite: bool = False,
    again: bool = False,
    threads: int | None = None,
    **keywords: Any,
) -> list[dict[str, Any]]:
    """Despeckle a file to a file, or a study to a folder, as the program does, and return a record for each file.

    `progress` is told the share that is done, on the calling thread. An exception from it stops the work.
    A single file that fails raises DespeckleError. In a study it gets the status "failed", and the rest go on.
    One that is despeckled already is copied, unless `again` is set. The other arguments are those of despeckle().
    """
    options = options_of(method=method, strength=strength, **keywords)
    options = replace(options, frames=frames, mask=mask or "auto", compress=compress, overwrite=overwrite, again=again)
    records, is_study = _core.process(input, output, options, thread_count(threads), progress)
    if not is_study and records[0]["status"] == "failed":
        raise _core.DespeckleError(records[0]["reason"])
    return records


def simulate(
    output: FilePath,
    *,
    width: int = 640,
    height: int = 480,
    frames: int | None = None,
    seed: int = 1,
    linear: bool = False,
    colour: bool = False,
    bare: bool = False,
    overwrite: bool = False,
) -> list[Path]:
    """Write a phantom as `despeckle simulate` does, and return the paths: each scan, and after it its truth."""
    if min(width, height, frames or 0, seed) < 0:
        raise ValueError("the width, the height, the frames and the seed must not be negative")
    return _core.simulate(output, (width, height, frames or 0, seed), (linear, colour, bare, overwrite))
