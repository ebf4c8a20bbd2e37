"""Real scans, lightly despeckled, to stand as the truth under new speckle."""

import numpy as np
from finder.chance import Levels
from finder.sampling import blurred, positions, sampled
from PIL import Image

# How far the speckle's correlation takes to halve down a picture, in pixels, for which the widths below are made.
GRAIN = 1.7


def with_fine_speckle(picture: Levels) -> Levels:
    """Shrinks a picture whose speckle is coarser, since its blobs would stay and pass for anatomy."""
    texture = picture - blurred(picture, 6, 6)
    correlations = np.array([np.mean(texture[lag:] * texture[: len(texture) - lag]) for lag in range(6)])
    grain = np.interp(-correlations[0] / 2, -np.minimum.accumulate(correlations), range(6))
    size = [round(length / max(float(grain) / GRAIN, 1)) for length in picture.shape[::-1]]
    return np.asarray(Image.fromarray(picture).resize((size[0], size[1]), Image.Resampling.BICUBIC))


def along_fibres(picture: Levels) -> Levels:
    """Smooths in the direction in which the picture changes least, or all ways where it has no such direction."""
    down, across = np.gradient(blurred(picture, 1.2, 1.2))
    sine, cosine, total = (blurred(p, 7, 7) for p in (-2 * down * across, down**2 - across**2, down**2 + across**2))
    angle, coherence = np.arctan2(sine, cosine) / 2, np.hypot(sine, cosine) / (total + 1e-6)
    fine, even = blurred(picture, 0.6, 0.9), blurred(picture, 1.8, 2.4)
    x, y = positions(*picture.shape)
    weights = {-6: 0.05, -4: 0.12, -2: 0.21, 0: 0.24, 2: 0.21, 4: 0.12, 6: 0.05}
    along = sum(
        weight * sampled(fine, x + step * np.cos(angle), y + step * np.sin(angle), "bilinear")
        for step, weight in weights.items()
    )
    return np.asarray(even + np.clip(2.5 * coherence - 1, 0, 1) * (along - even))


def lightly_despeckled(picture: Levels) -> Levels:
    """The speckle goes, and so does mottle where there is nothing else. No filter of ours has a hand in it."""
    picture = with_fine_speckle(picture)
    wide = blurred(picture, 4, 6)
    detail = along_fibres(picture) - wide
    # Scanners show the speckle of dark tissue weaker.
    energy = (blurred(detail**2, 3, 5) / np.clip(wide, 15, 90)) ** 2
    return np.asarray(wide + detail * energy / (energy + 4 * np.quantile(energy, 0.3) + 1e-9), np.float32)


def packed(pictures: list[Levels]) -> bytes:
    """As WriteExamples reads them."""
    return b"".join(np.array(picture.shape, np.float32).tobytes() + picture.tobytes() for picture in pictures)
