"""Layers of raw speckle, over time as an M-mode shows them and side by side as a scan does.

Both come from one kind of speckle, so that only the shape of the layers tells them apart.
"""

import numpy as np

from finder.chance import Chance, Levels
from finder.sampling import blurred, positions, sampled


def beats(width: int, period: float, chance: Chance) -> Levels:
    """A row of values from -1 to 1 that repeat with the heart."""
    phase = positions(1, width)[0] / period + chance.random()
    wave = np.zeros_like(phase)
    for _ in range(chance.randint(1, 5)):
        distance = (phase + chance.random()) % 1 - 0.5
        wave += chance.uniform(-0.7, 1) * np.exp(-0.5 * (distance / chance.scale(0.02, 0.16)) ** 2)
    return np.asarray(wave / (np.abs(wave).max() + 1e-6) * chance.choice((-1, 1)))


class Layers:
    """The echoes' power, laid down from the top."""

    def __init__(self, height: int, width: int, grain: float, chance: Chance) -> None:
        self.chance, self.grain = chance, grain
        self.x, self.y = positions(height, width)
        self.power = np.zeros((height, width), np.float32)

    def speckle(self, follows: Levels, length: float) -> Levels:
        fields = (self.chance.noise(len(self.y), self.x.size, self.grain, length) for _ in range(2))
        return np.asarray(sum(sampled(field, self.x, self.y - follows, "bilinear") ** 2 for field in fields))

    def add(self, top: Levels, power: Levels) -> None:
        chance = self.chance
        below = 1 / (1 + np.exp(np.clip((top - self.y) / chance.scale(0.5, 3), -30, 30)))
        self.power += below * (power - self.power)
        if chance.happens(0.55):
            waning = chance.uniform(0, 0.5) * chance.noise(1, self.x.size, 1, chance.scale(15, 100))
            glint = 10 ** (chance.uniform(-1.5, 0.6) + waning)
            self.power += glint * np.exp(-(((self.y - top) / (self.grain * chance.scale(0.5, 2))) ** 2))

    def levels(self) -> Levels:
        chance = self.chance
        floor = chance.uniform(-4.5, -2.5)
        power = self.power * 10 ** (-chance.uniform(0, 1.5) * self.y / len(self.y))
        power += 10**floor * self.speckle(0 * self.x, chance.scale(1, 2.5))
        if chance.happens(0.5):
            power = blurred(power, chance.scale(0.3, 1.2), chance.scale(0.3, 2.5))
        black = floor + chance.uniform(-0.6, 1.4)
        levels = 255 * (np.log10(np.maximum(power, 1e-9)) - black) / (chance.uniform(0.5, 2.2) - black)
        return np.asarray(levels, np.float32)


def layers_over_time(height: int, width: int, chance: Chance) -> Levels:
    """A resting chest wall, then walls that beat or breathe, with blood or lung between them.

    Speckle follows its layer, and lasts the longer the stiller that layer is.
    """
    layers = Layers(height, width, chance.scale(1.1, 4), chance)
    period = min(chance.scale(45, 420), 0.6 * width)
    contraction = np.sin(np.pi * ((layers.x / period + chance.random()) % 1) ** chance.scale(0.5, 1)) ** 2
    pulse = contraction ** chance.scale(0.6, 3) - 0.4 + chance.uniform(0, 0.5) * beats(width, period, chance)
    pulse = pulse + 0.05 * chance.noise(1, width, 1, period / 3)
    is_lung = chance.happens(0.08)
    resting = height * (chance.uniform(0.3, 0.55) if is_lung else chance.uniform(0.05, 0.45))
    count, swing = (1, 1.0) if is_lung else (chance.randint(3, 7), height * chance.scale(0.04, 0.2))

    top = chance.choice((0, 0, swing / 4)) * pulse
    wall = layers.speckle(top, chance.scale(300 if is_lung else 40, 900))
    # Even a resting wall is pushed in and out of the beam.
    throb = chance.noise(height, 1, 12) * beats(width, period, chance) * chance.choice((0, chance.uniform(0, 0.7)))
    layers.power += wall * 10 ** (chance.uniform(-1.8, 0.3) + 0.5 * chance.noise(height, 1, 12) + throb)
    is_wall = is_lung or chance.happens(0.8)
    for depth in (resting, *sorted(chance.uniform(resting, height) for _ in range(count - 1))):
        own = pulse if chance.happens(0.75) else beats(width, period, chance)
        moved = depth + swing * min(3 * depth / height, 1) * chance.choice((-1, 1)) * chance.uniform(0.3, 1) * own
        if is_wall:
            top = moved
            power = layers.speckle(top, chance.scale(4, 12) if is_lung else chance.scale(8, 90))
            layers.add(top, power * 10 ** chance.uniform(-1.8, 0))
        else:
            # A wall's two sides move together, and it thickens as it does.
            top = 0.4 * moved + 0.6 * (top - top.mean() + depth)
            layers.add(top, layers.speckle(top, chance.scale(1.1, 7)) * 10 ** chance.uniform(-5, -2.2))
        is_wall = not is_wall or chance.happens(0.3)
    return layers.levels()


def layers_in_a_scan(height: int, width: int, chance: Chance) -> Levels:
    """A phantom, a vessel along its length, or muscles with their slanted fascicles."""
    layers = Layers(height, width, chance.scale(1.1, 5), chance)
    length, slope = layers.grain * chance.scale(0.8, 7), chance.gauss(0, 0.07)
    is_muscle = chance.happens(0.35)
    layers.power += layers.speckle(0 * layers.x, length) * 10 ** chance.uniform(-1.5, 0)
    for depth in sorted(chance.uniform(0, height) for _ in range(chance.choice((0, 2, 3, 5, 8)) + 2 * is_muscle)):
        bend = chance.scale(1, 20) * chance.noise(1, width, 1, width * chance.uniform(0.4, 1.5))
        top = depth + (slope + chance.gauss(0, 0.05)) * (layers.x - width / 2) + bend
        power = layers.speckle(np.zeros_like(top), length) * 10 ** chance.choice((-3.5, *[chance.uniform(-2, 0)] * 4))
        if is_muscle or chance.happens(0.3):
            slant = chance.choice((-1, 1)) * chance.uniform(0.06, 0.6) * is_muscle
            fascicles = layers.speckle(top + slant * layers.x, chance.scale(12, 90))
            power = power * (0.1 + fascicles) ** chance.uniform(0.7, 2) / 3
        layers.add(top, power)
    layers.power *= 10 ** (chance.uniform(0, 0.4) * chance.noise(height, width, 40, chance.scale(40, 200)))
    return layers.levels()
