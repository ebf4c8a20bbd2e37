"""Speckle and shapes for the finder's tests, which share nothing with its training."""

import io

import numpy as np
from metaimage import Array
from PIL import Image, ImageDraw
from scipy import ndimage


def speckle(
    height: int, width: int, seed: int = 0, speckle_size: tuple[float, float] = (1, 1.8), gain: Array | None = None
) -> Array:
    """Log-compressed. `gain` scales the envelope."""
    random = np.random.default_rng(seed)
    envelope = np.hypot(*(ndimage.gaussian_filter(random.normal(size=(height, width)), speckle_size) for _ in range(2)))
    envelope *= (1 if gain is None else gain) / envelope.mean()
    return np.asarray(np.clip(105 + 70 * np.log10(envelope + 1e-6), 0, 255), np.uint8)


def fan(height: int, width: int, half_angle: float = 0.6, face: int = 50, top: int = 30) -> Array:
    y, x = np.indices((height, width))
    below, across = y - top + face * np.cos(half_angle), x - width / 2
    radius = np.hypot(below, across)
    deepest = min(height - top - 12 + face * np.cos(half_angle), (width / 2 - 6) / np.sin(half_angle))
    return np.asarray((abs(np.arctan2(across, below)) < half_angle) & (radius > face) & (radius < deepest))


def cross(picture: Array, x: int, y: int, level: int = 245) -> None:
    picture[y, x - 5 : x + 6] = picture[y - 5 : y + 6, x] = level


def roughness(pixels: Array) -> float:
    return float(np.abs(np.diff(pixels.astype(float), 2, axis=0)).mean())


def raw_patches(before: Array, after: Array) -> Array:
    """The middles of 3x3 pixels of speckle that came back untouched."""
    return np.asarray(ndimage.minimum_filter(before == after, 3) & (ndimage.morphological_gradient(before, 3) >= 8))


def stroke(height: int, width: int, start: tuple[float, float], end: tuple[float, float]) -> Array:
    """The share of each pixel that an anti-aliased line covers, from one (x, y) to another."""
    y, x = np.indices((height, width))
    across, down = end[0] - start[0], end[1] - start[1]
    along = np.clip(((x - start[0]) * across + (y - start[1]) * down) / (across**2 + down**2), 0, 1)
    return np.asarray(np.clip(1.1 - np.hypot(x - start[0] - along * across, y - start[1] - along * down), 0, 1))


def lettering(height: int, width: int, corner: tuple[int, int], text: str) -> Array:
    picture = Image.new("1", (width, height))
    ImageDraw.Draw(picture).text(corner, text, 1)
    return np.asarray(picture)


def through_jpeg(picture: Array, quality: int = 85) -> Array:
    file = io.BytesIO()
    Image.fromarray(picture).save(file, "JPEG", quality=quality)
    return np.asarray(Image.open(file))
