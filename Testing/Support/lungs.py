"""A sliding lung for tests, which shares nothing with the network's training."""

import numpy as np
from metaimage import Array
from scipy import ndimage
from screens import fan, speckle

SIZE = (300, 400)


def sliding_lung(frames: int = 8, b_lines: bool = False) -> Array:
    """Two ribs and their shadows, the pleura, and its A-lines. Only the speckle below the pleura changes."""
    y, x = np.indices(SIZE)
    below, across = y - 30 + 50 * np.cos(0.6), x - SIZE[1] / 2
    angle, depth = np.arctan2(across, below), y - 30.0
    pleura, is_lung = 55, depth > 55
    random = np.random.default_rng(1)
    fascia = ndimage.gaussian_filter(random.normal(size=SIZE), (1.5, 25))
    decibels = np.where(is_lung, -(depth - pleura) / 11, 4 * fascia / fascia.std())
    for repeat in range(1, 2 if b_lines else 5):
        decibels = decibels + (26 - 4 * repeat) * np.exp(-(((depth - repeat * pleura) / 3.5) ** 2))
    for beam in (-0.1, 0.12) * b_lines:
        decibels = decibels + 16 * is_lung * np.exp(-(((angle - beam) / 0.035) ** 2))
    ribs = (abs(abs(angle) - 0.42) < 0.13) & (depth > 42)
    gain = 10 ** ((decibels - 25 * ndimage.gaussian_filter(1.0 * ribs, 4)) / 20)
    wall = speckle(*SIZE, 99, gain=gain)
    clip = np.stack([np.where(is_lung, speckle(*SIZE, seed, gain=gain), wall) for seed in range(frames)])
    return np.asarray(clip * fan(*SIZE), np.uint8)
