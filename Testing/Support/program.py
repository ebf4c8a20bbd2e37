"""Runs the built programs, for the tests and the benchmarks."""

import json
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import metaimage
from metaimage import Array

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DESPECKLE_BUILD", ROOT / "build"))
BIN = BUILD / "bin"
DESPECKLE = BIN / "despeckle"
# So that results can be compared byte for byte.
os.environ["SOURCE_DATE_EPOCH"] = "1700000000"


def run(*words: object, status: int = 0, **options: Any) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False, **options)
    if done.returncode != status:
        raise AssertionError(f"{words} ended with {done.returncode}, not {status}:\n{done.stdout}{done.stderr}")
    return done


def despeckle(*words: object, status: int = 0, **options: Any) -> subprocess.CompletedProcess[str]:
    return run(DESPECKLE, *words, status=status, **options)


def report(*words: object) -> Any:
    return json.loads(despeckle(*words, "--json").stdout)


def records(*words: object, status: int = 0) -> dict[str, Any]:
    """The record of each file, by its name."""
    lines = despeckle(*words, "--json", status=status).stdout.splitlines()
    return {Path(record["input"]).name: record for record in map(json.loads, lines)}


def refusal(*words: object, status: int = 1, **options: Any) -> str:
    """The one line that a failing call prints."""
    (line,) = despeckle(*words, status=status, **options).stderr.splitlines()
    return line


def settings(method: str, **parameters: object) -> list[str]:
    return ["--method", method, *(f"--set={name}={value}" for name, value in parameters.items())]


def filtered(pixels: Array, method: str, *flags: str, **parameters: object) -> Array:
    """Every pixel counts as tissue, unless a flag says otherwise."""
    flags = flags if "--mask=auto" in flags else ("--mask=none", *flags)
    with TemporaryDirectory() as folder:
        source, result = metaimage.write(Path(folder, "in.mha"), pixels), Path(folder, "out.mha")
        despeckle(source, result, *flags, *settings(method, **parameters))
        return metaimage.read(result)


def simulated(*flags: object) -> tuple[Array, Array]:
    """A phantom scan and its truth."""
    with TemporaryDirectory() as folder:
        despeckle("simulate", Path(folder, "scan.mha"), *flags)
        return metaimage.read(Path(folder, "scan.mha")), metaimage.read(Path(folder, "scan_truth.mha"))
