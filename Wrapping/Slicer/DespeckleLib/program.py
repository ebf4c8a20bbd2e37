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


def start(words: list[str], folder: Path, stdin: int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    # Files, since a pipe cannot be read without waiting on every system.
    with (folder / "printed").open("wb") as out, (folder / "errors").open("wb") as err:
        return subprocess.Popen(
            words, bufsize=0, cwd=folder, stdin=stdin, stdout=out, stderr=err, creationflags=NO_CONSOLE
        )


def failure_of(process: subprocess.Popen[bytes], folder: Path, name: str) -> DespeckleError:
    """The name is the one by which the user knows the input."""
    cause = (folder / "errors").read_text("utf-8", "replace").strip().removeprefix("input.nrrd: ")
    return DespeckleError(f"{name}: {cause or f'{NAME} was ended with the status {process.returncode}'}")


def run(words: list[str], folder: Path, name: str, notes: list[str]) -> Generator[float, None, None]:
    """Yields the share that is done for as long as it runs, and then adds its notes. Closing this ends the process."""
    printed, process = folder / "printed", start(words, folder)
    try:
        while process.poll() is None:
            yield max(map(float, re.findall(rb"<filter-progress>([^<]+)<", printed.read_bytes())), default=0)
    finally:
        process.kill()
        process.wait()
    if process.returncode != 0:
        raise failure_of(process, folder, name)
    notes += [note for note in re.findall("(?m)^Note: (.*)$", printed.read_text("utf-8")) if note not in notes]
