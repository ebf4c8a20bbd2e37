"""Seeded choices."""

import math
import random

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

Levels = NDArray[np.float32]
Flags = NDArray[np.bool_]
# Left, top, right and bottom.
Box = tuple[int, int, int, int]


class Chance(random.Random):
    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.arrays = np.random.default_rng(seed)

    def happens(self, share: float) -> bool:
        return self.random() < share

    def scale(self, lowest: float, highest: float) -> float:
        return math.exp(self.uniform(math.log(lowest), math.log(highest)))

    def noise(self, height: int, width: int, down: float = 1, across: float = 1) -> Levels:
        """Of deviation near 1, and smooth over so many pixels."""
        white = self.arrays.standard_normal((int(height / down) + 2, int(width / across) + 2), np.float32)
        if down == across == 1:
            return white[:height, :width]
        smooth = functional.interpolate(torch.from_numpy(white)[None, None], (height, width), mode="bicubic")
        return np.asarray(smooth[0, 0].numpy())
