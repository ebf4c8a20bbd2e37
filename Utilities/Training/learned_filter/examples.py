"""Simulated training examples."""

import os
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# By (z,) y, x and channel: the inputs and the targets.
Example = tuple[NDArray[np.uint8], NDArray[np.float16]]


@dataclass(frozen=True)
class Shape:
    """Of what a simulator writes. Each half of the inputs has a place's samples, three values, and one per axis."""

    dimensions: int
    inputs: int

    @property
    def samples(self) -> int:
        return int(2**self.dimensions)


PICTURES, VOLUMES = Shape(2, 16), Shape(3, 28)


def read_examples(program: Path, shape: Shape, anatomies: bytes, first_seed: int, count: int) -> list[Example]:
    examples = []
    command = [str(program), str(first_seed), str(count)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        process.stdin.write(anatomies)
        process.stdin.close()
        while header := process.stdout.read(12):
            size = np.frombuffer(header, np.int32)[-shape.dimensions :]
            inputs = np.frombuffer(process.stdout.read(size.prod() * shape.inputs), np.uint8)
            targets = np.frombuffer(process.stdout.read(4 * size.prod() * (shape.samples + 2)), np.float32)
            halves = targets.clip(-100, 100).astype(np.float16)
            examples.append((inputs.reshape(*size, -1).copy(), halves.reshape(*size, -1)))
    if process.returncode:
        raise RuntimeError(f"{program} failed")
    return examples


def simulate(program: Path, shape: Shape, anatomies: bytes, seed: int, count: int) -> list[Example]:
    """Each has a seed of its own, so the number of processors makes no difference."""
    if not program.is_file():
        raise SystemExit(f"{program} is not built; run Utilities/test -R test_training, or give --programs")
    bounds = np.linspace(0, count, min(os.cpu_count() or 1, 16) + 1, dtype=int).tolist()
    with ThreadPoolExecutor(len(bounds)) as pool:
        parts = pool.map(
            lambda first, end: read_examples(program, shape, anatomies, seed * 1_000_000 + first, end - first),
            bounds,
            bounds[1:],
        )
        return [example for part in parts for example in part]


def checksum_of(examples: list[Example]) -> int:
    return zlib.crc32(b"".join(zlib.crc32(inputs.data).to_bytes(4, "big") for inputs, _ in examples))
