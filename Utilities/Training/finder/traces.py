"""Spectral Doppler and M-mode, which have speckle but are no picture of tissue."""

import numpy as np

from finder.chance import Chance, Levels
from finder.echoes import Echoes, through_grey_map
from finder.layers import beats, layers_over_time
from finder.sampling import positions, sampled


def spectrum(height: int, width: int, chance: Chance) -> tuple[Levels, int]:
    """The levels, and the row of the baseline."""
    baseline = int(height * chance.uniform(0.15, 0.85))
    speed = (baseline - positions(height, width)[1]) / height
    peak = beats(width, chance.scale(50, 330), chance) * chance.scale(0.12, 0.7)
    if chance.happens(0.33):
        # A vein's flow hardly pulses.
        peak = peak * chance.choice((1, 0.15)) + chance.choice((-1, 1)) * chance.uniform(0.08, 0.3)
    peak = peak + chance.scale(0.003, 0.03) * chance.noise(1, width, 1, chance.scale(1.5, 14))
    # Turbulent flow fills its envelope, laminar flow leaves a window, and moving tissue draws a narrow band.
    slowest = peak * chance.choice((0, chance.uniform(0.2, 0.8), chance.uniform(0.7, 1)))
    beyond = np.maximum(speed - np.maximum(peak, slowest), np.minimum(peak, slowest) - speed)
    power = np.exp(-0.5 * (np.maximum(beyond, 0) / chance.scale(0.008, 0.05)) ** 2)
    if chance.happens(0.3):
        # In a continuous wave the jet fades towards its peak, and slow flow makes a bright band all the time.
        band = np.exp(-0.5 * (speed / chance.scale(0.03, 0.15)) ** 2)
        power = power * np.exp(-np.abs(speed) * chance.uniform(1, 3)) + band
    power += chance.choice((0, 0, chance.uniform(0, 0.35)))
    power *= 1 + chance.scale(0.05, 0.5) * chance.noise(1, width, 1, chance.scale(2, 30))
    power *= np.abs(speed) > chance.choice((0, chance.uniform(0, 0.04)))
    speckle = chance.noise(height, width, chance.scale(1.2, 14), chance.scale(1.1, 6))
    levels = power * chance.uniform(90, 380) * (1 + chance.uniform(0.1, 0.5) * speckle) - chance.uniform(0, 70)
    return np.asarray(np.clip(levels, 0, chance.choice((255, chance.randint(190, 255))))), baseline


def line_over_time(height: int, width: int, echoes: Echoes, chance: Chance) -> Levels:
    """One line of a picture over time, as its walls move along it and its tissue drifts across it."""
    x, y = positions(height, width)
    period = chance.scale(50, 300)
    depth = y * chance.scale(0.7, 2) + chance.randrange(100)
    for _ in range(2):
        swing = chance.noise(height, 1, chance.scale(30, 120)) * chance.scale(4, 18) * np.minimum(4 * y / height, 1)
        depth = depth + swing * beats(width, period, chance)
    drift = chance.randrange(600) + beats(width, period, chance) * chance.scale(0.5, 10) + x * chance.scale(0.002, 0.04)
    levels = sampled(echoes.picture(chance), drift + 0 * y, depth, "bilinear")
    cavities = np.clip(2 * chance.noise(1024, 2, chance.scale(15, 70)) + chance.uniform(0.3, 3), 0.05, 1)
    levels *= sampled(cavities, 0 * depth, depth, "bilinear")
    levels *= 1 + chance.scale(0.02, 0.25) * chance.noise(height, width, chance.uniform(1.2, 3), chance.scale(1.1, 5))
    return through_grey_map(levels, chance)


def motion_mode(height: int, width: int, echoes: Echoes, chance: Chance) -> Levels:
    if chance.happens(0.65):
        return through_grey_map(layers_over_time(height, width, chance), chance)
    return line_over_time(height, width, echoes, chance)
