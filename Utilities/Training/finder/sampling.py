"""Pictures between their pixels."""

import numpy as np
import torch
from torch.nn import functional

from finder.chance import Levels


def sampled(picture: Levels, x: Levels, y: Levels, mode: str = "bicubic") -> Levels:
    """The picture is mirrored about its edges."""
    height, width = picture.shape
    grid = np.stack(np.broadcast_arrays((2 * x + 1) / width - 1, (2 * y + 1) / height - 1), -1).astype(np.float32)
    source = torch.from_numpy(np.ascontiguousarray(picture, np.float32))[None, None]
    result = functional.grid_sample(source, torch.from_numpy(grid)[None], mode, "reflection", align_corners=False)
    return np.asarray(result[0, 0].numpy())


def blurred(picture: Levels, down: float, across: float) -> Levels:
    for deviation in (down, across):
        reach = int(2.5 * deviation + 0.5)
        taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(deviation, 0.1)) ** 2)
        padded = np.pad(picture, ((reach, reach), (0, 0)), "edge")
        terms = (float(tap) * padded[k : k + len(picture)] for k, tap in enumerate(taps / taps.sum()))
        picture = np.asarray(sum(terms)).T
    return picture


def positions(height: int, width: int) -> tuple[Levels, Levels]:
    return np.arange(width, dtype=np.float32)[None], np.arange(height, dtype=np.float32)[:, None]
