"""Spectral Doppler and M-mode, which have speckle but are no picture of tissue."""

import numpy as np

from finder.chance import Chance, Levels
from finder.echoes import Echoes, blurred, positions, sampled, through_grey_map


def beats(width: int, period: float, chance: Chance) -> Levels:
    """A row of values from -1 to 1 that repeat with the heart."""
    phase = positions(1, width)[0] / period + chance.random()
    wave = np.zeros_like(phase)
    for _ in range(chance.randint(1, 5)):
        distance = (phase + chance.random()) % 1 - 0.5
        wave += chance.uniform(-0.7, 1) * np.exp(-0.5 * (distance / chance.scale(0.02, 0.16)) ** 2)
    return np.asarray(wave / (np.abs(wave).max() + 1e-6) * chance.choice((-1, 1)))


def spectrum(height: int, width: int, chance: Chance) -> tuple[Levels, int]:
    """The levels, and the row of the baseline."""
    baseline = int(height * chance.uniform(0.15, 0.85))
    speed = (baseline - positions(height, width)[1]) / height
    peak = beats(width, chance.scale(50, 330), chance) * chance.scale(0.12, 0.7)
    peak = peak + chance.choice((0, 0, chance.uniform(-0.25, 0.25)))
    peak = peak + chance.scale(0.003, 0.03) * chance.noise(1, width, 1, chance.scale(1.5, 14))
    # Turbulent flow fills its envelope, laminar flow leaves a window, and moving tissue draws a narrow band.
    slowest = peak * chance.choice((0, chance.uniform(0.2, 0.8), chance.uniform(0.7, 1)))
    beyond = np.maximum(speed - np.maximum(peak, slowest), np.minimum(peak, slowest) - speed)
    power = np.exp(-0.5 * (np.maximum(beyond, 0) / chance.scale(0.008, 0.05)) ** 2)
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


def layers_over_time(height: int, width: int, chance: Chance) -> Levels:
    """A resting chest wall, then walls that beat or breathe, with blood or lung between them.

    Speckle follows its layer, and lasts the longer the stiller that layer is.
    """
    x, y = positions(height, width)
    period = min(chance.scale(60, 420), 0.65 * width)
    contraction = np.sin(np.pi * ((x / period + chance.random()) % 1) ** chance.scale(0.5, 1)) ** 2
    pulse = contraction ** chance.scale(0.6, 3) - 0.4 + chance.uniform(0, 0.5) * beats(width, period, chance)
    pulse = pulse + 0.05 * chance.noise(1, width, 1, period / 3)
    is_lung = chance.happens(0.08)
    resting = height * (chance.uniform(0.25, 0.55) if is_lung else chance.uniform(0.02, 0.4))
    count, swing = (1, 1.0) if is_lung else (chance.randint(3, 7), height * chance.scale(0.03, 0.2))
    depths = [resting, *sorted(chance.uniform(resting, height) for _ in range(count - 1))]
    grain = chance.scale(1.1, 4)

    def speckle(top: Levels, lasts: float) -> Levels:
        fields = (chance.noise(height, width, grain, lasts) for _ in range(2))
        return np.asarray(sum(sampled(field, x + 0 * y, y - top, "bilinear") ** 2 for field in fields))

    top = chance.choice((0, 0, swing / 4)) * pulse
    power = speckle(top, chance.scale(300 if is_lung else 25, 900))
    power = power * 10 ** (chance.uniform(-1.8, 0.3) + 0.5 * chance.noise(height, 1, 12))
    is_wall = is_lung or chance.happens(0.8)
    for depth in depths:
        own = pulse if chance.happens(0.75) else beats(width, period, chance)
        before, top = (
            top,
            depth + swing * min(3 * depth / height, 1) * chance.choice((-1, 1)) * chance.uniform(0.3, 1) * own,
        )
        # A wall's two sides move together, and it thickens as it does.
        top = top if is_wall else 0.4 * top + 0.6 * (before - before.mean() + depth)
        lasts, level = (
            (chance.scale(4, 12 if is_lung else 90), chance.uniform(-1.8, 0))
            if is_wall
            else (chance.scale(1.1, 7), -5.0)
        )
        level = level if is_wall or chance.happens(0.6) else chance.uniform(-3, -1)
        below = 1 / (1 + np.exp(np.clip((top - y) / chance.scale(0.5, 3), -30, 30)))
        power += below * (speckle(top, lasts) * 10**level - power)
        if chance.happens(0.55):
            glint = 10 ** (chance.uniform(-1.5, 0.6) + chance.uniform(0, 0.5) * chance.noise(1, width, 1, period / 4))
            power += glint * np.exp(-(((y - top) / (grain * chance.scale(0.5, 2))) ** 2))
        is_wall = not is_wall or chance.happens(0.3)
    power *= 10 ** (-chance.uniform(0, 1.5) * y / height)
    floor = chance.uniform(-4.5, -2.5)
    power += 10**floor * speckle(0 * x, chance.scale(1, 2.5))
    if chance.happens(0.5):
        power = blurred(power, chance.scale(0.3, 1.2), chance.scale(0.3, 2.5))
    black = floor + chance.uniform(-0.6, 1.2)
    levels = 255 * (np.log10(np.maximum(power, 1e-9)) - black) / (chance.uniform(0.8, 2.8) - black)
    return through_grey_map(np.asarray(levels, np.float32), chance)


def motion_mode(height: int, width: int, echoes: Echoes, chance: Chance) -> Levels:
    if chance.happens(0.65):
        return layers_over_time(height, width, chance)
    return line_over_time(height, width, echoes, chance)
