"""Simulated training examples, and random batches cut from them."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

INPUTS, TARGETS = 16, 6
# By y, x and channel: the inputs and the targets.
Example = tuple[Tensor, Tensor]
# Where the four samples of a square go when it is mirrored from side to side, and from top to bottom.
MIRRORED = {1: [1, 0, 3, 2], 0: [2, 3, 0, 1]}


def read_examples(program: Path, anatomies: bytes, first_seed: int, count: int) -> list[Example]:
    examples = []
    command = [str(program), str(first_seed), str(count)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        process.stdin.write(anatomies)
        process.stdin.close()
        while size := process.stdout.read(8):
            height, width = np.frombuffer(size, np.int32)
            inputs = np.frombuffer(process.stdout.read(height * width * INPUTS), np.uint8).copy()
            targets = np.frombuffer(process.stdout.read(4 * height * width * TARGETS), np.float32)
            halves = targets.clip(-100, 100).astype(np.float16)
            examples.append(
                (torch.from_numpy(inputs).view(height, width, -1), torch.from_numpy(halves).view(height, width, -1))
            )
    if process.returncode:
        raise RuntimeError(f"{program} failed")
    return examples


def simulate(program: Path, anatomies: bytes, seed: int, count: int, workers: int) -> list[Example]:
    """The examples do not depend on the workers."""
    bounds = [seed * 1_000_000 + count * worker // workers for worker in range(workers + 1)]
    with ThreadPoolExecutor(workers) as pool:
        parts = pool.map(lambda first, end: read_examples(program, anatomies, first, end - first), bounds, bounds[1:])
        return [example for part in parts for example in part]


def mirrored(example: Example, axis: int) -> Example:
    inputs, targets = example
    half = [*MIRRORED[axis], 4, 5, 6, 7]
    return inputs.flip(axis)[..., half + [8 + k for k in half]], targets.flip(axis)[..., half[:TARGETS]]


def cut_batch(examples: list[Example], size: int, side: int, random: np.random.Generator) -> tuple[Tensor, Tensor]:
    crops: list[Example] = []
    while len(crops) < size:
        inputs, targets = examples[random.integers(len(examples))]
        if min(inputs.shape[:2]) < side:
            continue
        top, left = (random.integers(length - side + 1) for length in inputs.shape[:2])
        if targets[top + side // 2, left + side // 2, 4]:
            crop = inputs[top : top + side, left : left + side], targets[top : top + side, left : left + side]
            for axis, chance in ((1, 0.5), (0, 0.25)):
                crop = mirrored(crop, axis) if random.random() < chance else crop
            crops.append(crop)
    inputs, targets = (torch.stack(part).float().permute(0, 3, 1, 2) for part in zip(*crops, strict=True))
    return inputs, targets
