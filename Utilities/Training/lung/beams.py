"""The shape of a scan, and speckle that follows its beams."""

import math
from dataclasses import dataclass

import numpy as np
from finder.chance import Chance, Flags, Levels
from finder.sampling import sampled

# Scenes are drawn at twice the side of the network's thumbnails.
SIDE = 192


@dataclass
class Beams:
    """For each pixel. Lengths are in depths of the scan."""

    # From the middle of the probe's face.
    x: Levels
    y: Levels
    # From -1 at the first beam to 1 at the last, and from 0 at the face to 1.
    across: Levels
    along: Levels
    inside: Flags

    def noise(self, across: float, along: float, chance: Chance) -> Levels:
        """Of deviation near 1, and smooth over these shares of the scan's width and depth."""
        white = chance.noise(int(1.3 / along) + 2, int(1 / across) + 2)
        return 1.4 * sampled(white, (self.across + 1) / 2 / across, self.along / along, "bilinear")


def linear_beams(chance: Chance) -> Beams:
    across, along = np.meshgrid(np.linspace(-1, 1, SIDE, dtype=np.float32), np.linspace(0, 1, SIDE, dtype=np.float32))
    return Beams(across * chance.uniform(0.3, 0.8), along, across, along, np.ones((SIDE, SIDE), bool))


def fanned_beams(face: float, chance: Chance) -> Beams:
    """`face` is the radius of the probe's face. People often crop the fan's sides and its end."""
    square, half_angle = linear_beams(chance), chance.uniform(0.4, 0.8) - 0.15 * face
    rise = face * (1 - math.cos(half_angle))
    x = square.across * (1 + face) * math.sin(half_angle) * min(chance.uniform(0.6, 1.4), 1)
    y = square.along * (min(chance.uniform(0.8, 1.2), 1) + rise) - rise * min(chance.uniform(0.3, 2), 1)
    across, along = np.arctan2(x, y + face + 1e-3) / half_angle, np.hypot(x, y + face) - face
    return Beams(x, y, across, along, (np.abs(across) <= 1) & (along >= 0) & (along <= 1))


def random_beams(chance: Chance) -> Beams:
    if chance.happens(0.3):
        return linear_beams(chance)
    return fanned_beams(chance.uniform(0, 0.06) if chance.happens(0.3) else chance.scale(0.12, 0.9), chance)


def speckles(beams: Beams, likeness: float, chance: Chance, coarseness: float = 1) -> list[Levels]:
    """Two factors of mean 1, for two frames."""
    along = coarseness * chance.scale(0.004, 0.014)
    across, contrast = along * chance.scale(1.2, 5), coarseness * chance.scale(0.06, 0.3)
    first, fresh = (beams.noise(across, along, chance) for _ in range(2))
    second = likeness * first + math.sqrt(1 - likeness**2) * fresh
    return [np.maximum(1 + contrast * field, 0) for field in (first, second)]


def ramp(distance: Levels, width: float) -> Levels:
    return np.asarray(np.clip(0.5 + distance / width, 0, 1))


def ridge(distance: Levels, width: float) -> Levels:
    return np.asarray(np.exp(-np.minimum((distance / width) ** 2, 30)))
