"""Simulated training examples, and random batches cut from them."""

import os
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

# By channel, (z,) y and x: the inputs and the targets.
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
            examples.append(
                (
                    inputs.reshape(size.prod(), -1).T.copy().reshape(-1, *size),
                    halves.reshape(size.prod(), -1).T.copy().reshape(-1, *size),
                )
            )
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


def turned(example: Example, order: list[int], mirrored: list[int]) -> Example:
    """Mirrors these axes, and then puts the axes in this order."""
    inputs, targets = example
    dimensions = len(order)
    corners = np.flip(np.arange(2**dimensions).reshape([2] * dimensions), mirrored).transpose(order).ravel().tolist()
    half = list(range(len(inputs) // 2))
    half[: len(corners)] = corners
    if order != sorted(order):
        # The channels count the axes from x.
        half[-dimensions:] = [half[-1] - axis for axis in reversed(order)]
    flipped, axes = [axis + 1 for axis in mirrored], [0, *(axis + 1 for axis in order)]
    return (
        np.flip(inputs, flipped).transpose(axes)[half + [len(half) + k for k in half]],
        np.flip(targets, flipped).transpose(axes)[[*corners, -2, -1]],
    )


def cut_batch(examples: list[Example], size: int, side: int, random: np.random.Generator) -> tuple[Tensor, Tensor]:
    """A picture's beam mostly runs down, and a volume's along any axis."""
    crops: list[Example] = []
    for _ in range(1000 * size):
        inputs, targets = examples[random.integers(len(examples))]
        if min(inputs.shape[1:]) < side:
            continue
        corner = [int(random.integers(length - side + 1)) for length in inputs.shape[1:]]
        if targets[-2][tuple(first + side // 2 for first in corner)]:
            crop = (slice(None), *(slice(first, first + side) for first in corner))
            is_volume = len(corner) == 3
            order = random.permutation(3).tolist() if is_volume else [0, 1]
            chances = (0.5, 0.5, 0.5) if is_volume else (0.25, 0.5)
            mirrored = [axis for axis, chance in enumerate(chances) if random.random() < chance]
            crops.append(turned((inputs[crop], targets[crop]), order, mirrored))
        if len(crops) == size:
            first, second = (torch.from_numpy(np.ascontiguousarray(np.stack(p))) for p in zip(*crops, strict=True))
            return first, second
    raise SystemExit("too few of the simulated scans are large enough; give more --examples")
