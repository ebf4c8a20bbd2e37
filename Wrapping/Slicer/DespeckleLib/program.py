"""Finds and runs the command-line module, DespeckleUltrasound."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Generator, Mapping
from pathlib import Path

import slicer

from .scan import DespeckleError

NAME = "DespeckleUltrasound"
NO_CONSOLE: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def find() -> Path:
    """Beside this module; or where Slicer found it, since an extension has a folder for each kind of module."""
    beside = Path(__file__).parents[1] / (f"{NAME}.exe" if os.name == "nt" else NAME)
    if beside.is_file():
        return beside
    if loaded := getattr(getattr(slicer, "modules", None), NAME.lower(), None):
        return Path(loaded.path)
    raise DespeckleError(f"{beside}: no such file; give Slicer the folder that the build made, not that of the source")


def describe(program: Path) -> bytes:
    return subprocess.run([program, "--xml"], capture_output=True, check=True, creationflags=NO_CONSOLE).stdout


def words_for(flags: Mapping[str, object]) -> list[str]:
    words = []
    for flag, value in flags.items():
        if value is not None and value is not False:
            words += [f"--{flag}"] if value is True else [f"--{flag}", str(value)]
    return words


def run(words: list[str], folder: Path, notes: list[str]) -> Generator[float, None, None]:
    """Yields the share that is done for as long as it runs, and then adds its notes. Closing this ends the process."""
    # Files, since a pipe cannot be read without waiting on every system.
    printed, errors = folder / "printed", folder / "errors"
    with printed.open("wb") as out, errors.open("wb") as err:
        process = subprocess.Popen(
            words, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err, creationflags=NO_CONSOLE
        )
    try:
        while process.poll() is None:
            yield max(map(float, re.findall(rb"<filter-progress>([^<]+)<", printed.read_bytes())), default=0)
    finally:
        process.kill()
        process.wait()
    if process.returncode != 0:
        cause = errors.read_text("utf-8", "replace").strip()
        raise DespeckleError(cause or f"{NAME} was ended with the status {process.returncode}")
    notes += [note for note in re.findall("(?m)^Note: (.*)$", printed.read_text("utf-8")) if note not in notes]
