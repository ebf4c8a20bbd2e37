"""Simulated training examples, and random batches cut from them."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from learned_filter.network import INPUTS, OUTPUTS

CHANNELS = INPUTS + OUTPUTS + 1
MIRRORED_CHANNELS = [1, 0, 3, 2, 4, 5, 6, 7, 9, 8, 11, 10, 12]


def read_examples(program: Path, first_seed: int, count: int) -> list[Tensor]:
    examples = []
    with subprocess.Popen([program, str(first_seed), str(count)], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        while size := process.stdout.read(8):
            height, width = np.frombuffer(size, np.float32).astype(int)
            values = np.frombuffer(process.stdout.read(4 * height * width * CHANNELS), np.float32)
            examples.append(torch.from_numpy(values.reshape(height, width, CHANNELS).astype(np.float16)))
    if process.returncode:
        raise RuntimeError(f"{program} failed")
    return examples


def simulate(program: Path, seed: int, count: int, workers: int) -> list[Tensor]:
    """The examples depend on the seed and the count alone."""
    bounds = [seed * 1_000_000 + count * worker // workers for worker in range(workers + 1)]
    with ThreadPoolExecutor(workers) as pool:
        parts = pool.map(lambda first, end: read_examples(program, first, end - first), bounds, bounds[1:])
        return [example for part in parts for example in part]


def cut_batch(examples: list[Tensor], size: int, side: int, random: np.random.Generator) -> Tensor:
    crops: list[Tensor] = []
    while len(crops) < size:
        example = examples[random.integers(len(examples))]
        if min(example.shape[:2]) < side:
            continue
        top, left = (random.integers(length - side + 1) for length in example.shape[:2])
        crop = example[top : top + side, left : left + side]
        if crop[side // 2, side // 2, -1]:
            crops.append(crop.flip(1)[..., MIRRORED_CHANNELS] if random.random() < 0.5 else crop)
    return torch.stack(crops).float().permute(0, 3, 1, 2)
