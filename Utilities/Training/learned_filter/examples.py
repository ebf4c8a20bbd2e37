"""Simulated training examples, and random batches cut from them."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

# By (z,) y, x and channel: the inputs and the targets.
Example = tuple[Tensor, Tensor]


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
            inputs = np.frombuffer(process.stdout.read(size.prod() * shape.inputs), np.uint8).copy()
            targets = np.frombuffer(process.stdout.read(4 * size.prod() * (shape.samples + 2)), np.float32)
            halves = targets.clip(-100, 100).astype(np.float16)
            examples.append((torch.from_numpy(inputs).view(*size, -1), torch.from_numpy(halves).view(*size, -1)))
    if process.returncode:
        raise RuntimeError(f"{program} failed")
    return examples


def simulate(program: Path, shape: Shape, anatomies: bytes, seed: int, count: int) -> list[Example]:
    middle = count // 2
    with ThreadPoolExecutor(2) as pool:
        parts = pool.map(
            lambda first, end: read_examples(program, shape, anatomies, seed * 1_000_000 + first, end - first),
            (0, middle),
            (middle, count),
        )
        return [example for part in parts for example in part]


def turned(example: Example, order: list[int], mirrored: list[int]) -> Example:
    """Mirrors these axes, and then puts the axes in this order."""
    inputs, targets = example
    dimensions = len(order)
    corners = torch.arange(2**dimensions).view([2] * dimensions).flip(mirrored).permute(order).flatten().tolist()
    half = list(range(inputs.shape[-1] // 2))
    half[: len(corners)] = corners
    if order != sorted(order):
        # The channels count the axes from x.
        half[-dimensions:] = [half[-1] - axis for axis in reversed(order)]
    return (
        inputs.flip(mirrored).permute(*order, -1)[..., half + [len(half) + k for k in half]],
        targets.flip(mirrored).permute(*order, -1)[..., [*corners, -2, -1]],
    )


def cut_batch(examples: list[Example], size: int, side: int, random: np.random.Generator) -> tuple[Tensor, Tensor]:
    """A picture's beam mostly runs down, and a volume's along any axis."""
    crops: list[Example] = []
    while len(crops) < size:
        inputs, targets = examples[random.integers(len(examples))]
        if min(inputs.shape[:-1]) < side:
            continue
        corner = [int(random.integers(length - side + 1)) for length in inputs.shape[:-1]]
        if targets[tuple(first + side // 2 for first in corner)][-2]:
            crop = tuple(slice(first, first + side) for first in corner)
            is_volume = len(corner) == 3
            order = random.permutation(3).tolist() if is_volume else [0, 1]
            chances = (0.5, 0.5, 0.5) if is_volume else (0.25, 0.5)
            mirrored = [axis for axis, chance in enumerate(chances) if random.random() < chance]
            crops.append(turned((inputs[crop], targets[crop]), order, mirrored))
    inputs, targets = (torch.stack(part).float().movedim(-1, 1) for part in zip(*crops, strict=True))
    return inputs, targets
