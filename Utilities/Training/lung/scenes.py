"""Two frames of a simulated lung, heart or other organ, with levels from 0 to about 1.

A lung and an organ lie under the same real body walls, so that no scanner's texture gives the answer away.
"""

import math

import numpy as np
from finder.chance import Chance, Levels
from finder.sampling import sampled

from lung.beams import Beams, fanned_beams, linear_beams, ramp, random_beams, ridge, speckles


def body_wall(beams: Beams, thickness: float, walls: list[Levels], chance: Chance) -> Levels:
    picture = chance.choice(walls)
    height, width = picture.shape
    rows = height * chance.uniform(0.2, 0.6) / max(thickness, 0.15)
    bend = chance.random()
    depth = bend * beams.along + (1 - bend) * np.maximum(beams.y, 0)
    columns = width * (chance.random() + beams.across * chance.uniform(0.25, 0.7))
    levels = sampled(picture, columns, depth * rows, "bilinear")
    return np.asarray(levels / (picture[: height // 2].mean() + 1) * chance.uniform(0.18, 0.55))


def as_scanned(frames: list[Levels], beams: Beams, chance: Chance) -> list[Levels]:
    """With attenuation, poor contact at the ends of the probe, and noise."""
    gain = np.exp(-beams.along * chance.choice((0, chance.uniform(0, 1), chance.uniform(0, 1.8))))
    for side in (-1, 1):
        if chance.happens(0.3):
            gain = gain * (1 - 0.9 * ramp(side * beams.across - chance.uniform(0.4, 1), chance.uniform(0.2, 0.8)))
    floor = chance.scale(0.005, 0.1) * (1 + chance.uniform(-1, 1) * beams.along)
    noises = speckles(beams, 0.3, chance)
    return [
        np.where(beams.inside, np.hypot(frame * gain, floor * noise), 0)
        for frame, noise in zip(frames, noises, strict=True)
    ]


def with_ribs(frames: list[Levels], beams: Beams, depth: Levels, pleura: float, chance: Chance) -> list[Levels]:
    spacing, middle = chance.uniform(0.6, 1.9), chance.uniform(-1, 1)
    half = spacing * chance.uniform(0.12, 0.3)
    beside = ((beams.across - middle + spacing / 2) % spacing - spacing / 2) / half
    below = depth - pleura * (1 - chance.uniform(0.1, 0.35) * (1 - np.minimum(beside**2, 1.5)))
    covered = ramp(1 - np.abs(beside), chance.scale(0.25, 1.5))
    shadow = 1 - chance.uniform(0.55, 1) * covered * ramp(below - 0.02, chance.scale(0.02, 0.12))
    cortex = chance.uniform(0, 0.6) * covered * ridge(below, chance.scale(0.006, 0.02))
    return [frame * shadow + cortex for frame in frames]


def lung(walls: list[Levels], chance: Chance) -> list[Levels]:
    """Below the pleura are only haze, the pleura's repeats (A-lines) and streaks along the beams (B-lines)."""
    beams = random_beams(chance)
    is_linear = bool(beams.inside.all())
    pleura = chance.uniform(0.2, 0.6) if is_linear else chance.scale(0.08, 0.42)
    bend = chance.uniform(-0.3, 0.9)
    depth = bend * beams.along + (1 - bend) * beams.y - chance.gauss(0, 0.14) * beams.x
    depth = depth - chance.uniform(0, 0.4) * beams.x**2 + chance.scale(0.001, 0.012) * beams.noise(0.15, 2, chance)
    below = np.maximum(depth - pleura, 0)
    wall = body_wall(beams, pleura, walls, chance)
    thickness = chance.scale(0.006, 0.022)
    line = chance.scale(0.05, 0.9) * ridge(depth - pleura, thickness) * (1 + 0.25 * beams.noise(0.08, 2, chance))
    haze = chance.uniform(0.15, 0.7) * np.exp(-below / chance.scale(0.12, 2.5))
    haze = haze * np.exp(chance.uniform(0, 0.35) * beams.noise(chance.scale(0.06, 0.4), 2, chance))
    haze = haze * (
        1 + chance.uniform(0, 0.14) * beams.noise(chance.scale(0.15, 0.6), chance.scale(0.012, 0.04), chance)
    )
    # The wall is mirrored in the pleura.
    haze = haze + chance.uniform(0, 0.3) * wall * np.exp(-below / pleura)
    if chance.happens(0.7):
        repeats = ridge((depth + pleura / 2) % pleura - pleura / 2, thickness * chance.uniform(1, 2.5))
        facing = ridge(beams.across - chance.uniform(-0.4, 0.4), chance.scale(0.3, 2))
        haze = haze + chance.uniform(0.08, 0.7) * repeats * facing * chance.uniform(0.4, 0.85) ** (below / pleura)
    slide = chance.gauss(0, 0.1)
    streaks = [
        (chance.uniform(-0.8, 0.8), chance.scale(0.025, 0.25), chance.uniform(0.08, 0.5), chance.scale(0.3, 3))
        for _ in range(chance.choice((0, 0, 0, 1, 2, 3, 6)))
    ]
    pocket = ridge(beams.across - chance.uniform(-0.6, 0.6), chance.scale(0.08, 0.4)) * chance.happens(0.15)
    aerated = ramp(depth - pleura - pocket * chance.uniform(0.03, 0.2), 0.02)
    frames = []
    for time, speckle in enumerate(speckles(beams, chance.uniform(0, 0.95), chance)):
        deep = haze
        for place, width, level, reach in streaks:
            glow = level * chance.uniform(0.6, 1.2) * np.exp(-below / reach)
            deep = deep + glow * ridge(beams.across - place - time * slide, width)
        frames.append(wall * (1 - aerated) + (deep * aerated + line * (1 - pocket)) * speckle)
    return as_scanned(
        with_ribs(frames, beams, depth, pleura, chance) if chance.happens(0.65) else frames, beams, chance
    )


class Body:
    """An ellipse with a wavy outline."""

    def __init__(self, x: float, y: float, radii: tuple[float, float], turn: float, chance: Chance) -> None:
        self.x, self.y, self.radii, self.turn = x, y, radii, turn
        self.wave = (chance.uniform(0, 0.15), chance.randint(2, 4), chance.uniform(0, 7))

    def distance(self, x: Levels, y: Levels) -> Levels:
        """About how far outside it."""
        x, y, cosine, sine = x - self.x, y - self.y, math.cos(self.turn), math.sin(self.turn)
        x, y = (x * cosine + y * sine) / self.radii[0], (y * cosine - x * sine) / self.radii[1]
        wave = self.wave[0] * np.sin(self.wave[1] * np.arctan2(y, x) + self.wave[2])
        return np.asarray((np.hypot(x, y) - 1 + wave) * min(self.radii))


def heart(walls: list[Levels], chance: Chance) -> list[Levels]:
    beams = fanned_beams(chance.uniform(0, 0.08), chance)
    turn = chance.gauss(0, 0.25) if chance.happens(0.5) else chance.uniform(-1.8, 1.8)
    size, middle = chance.uniform(0.7, 1.4), (chance.gauss(0, 0.07), chance.uniform(0.4, 0.65))
    layout = [(0.09, -0.14, 0.12, 0.26), (0.09, 0.25, 0.11, 0.12), (-0.16, -0.08, 0.09, 0.2), (-0.15, 0.25, 0.1, 0.11)]
    if chance.happens(0.2):
        layout = [(0.03, 0, 0.16, 0.17), (-0.24, -0.08, 0.07, 0.2)]
    chambers = []
    for right, down, wide, long in layout[: chance.choice((1, 2, 3, 4, 4))]:
        place = size * complex(right, down) * complex(math.cos(turn), math.sin(turn)) + complex(*middle)
        radii = (size * wide * chance.uniform(0.8, 1.3), size * long * chance.uniform(0.85, 1.15))
        chambers.append((Body(place.real, place.imag, radii, turn, chance), math.copysign(1, -down)))
    patchy = np.exp(
        chance.uniform(0.2, 0.7) * beams.noise(chance.uniform(0.12, 0.3), chance.uniform(0.08, 0.25), chance)
    )
    near = body_wall(beams, 0.15, walls, chance) * np.exp(-beams.along.clip(0) / chance.scale(0.06, 0.3))
    around, blood = chance.scale(0.03, 0.4), chance.scale(0.01, 0.13)
    thickness, soft = size * chance.uniform(0.03, 0.08), chance.scale(0.015, 0.08)
    beat, shift = chance.uniform(-0.05, 0.05), chance.gauss(0, 0.025)
    pericardium = chance.uniform(0, 0.8) * ramp(beams.along - middle[1], 0.3)
    frames = []
    for time, speckle in enumerate(speckles(beams, chance.uniform(0, 0.6), chance, chance.uniform(1.2, 2.2))):
        x, y = beams.x + time * shift * math.sin(turn), beams.y - time * shift * math.cos(turn)
        outside = np.min([body.distance(x, y) + time * beat * phase for body, phase in chambers], 0)
        muscle = ramp(outside, soft) * (0.35 + (around - 0.35) * ramp(outside - thickness, soft))
        tissue = (muscle + pericardium * ridge(outside - thickness, 0.025)) * patchy
        hinge = (middle[0] + chance.gauss(0.05, 0.04), middle[1] + chance.gauss(0.05, 0.04))
        valve = Body(*hinge, (chance.uniform(0.04, 0.12), 0.012), chance.uniform(0, 3), chance)
        frames.append((tissue + blood + chance.uniform(0, 0.6) * ramp(-valve.distance(x, y), 0.02)) * speckle + near)
    return as_scanned(frames, beams, chance)


def organ(walls: list[Levels], chance: Chance) -> list[Levels]:
    """Even tissue with vessels, cysts or capsules; or a phantom, which has no wall."""
    beams, is_phantom = random_beams(chance), chance.happens(0.35)
    thickness = chance.scale(0.06, 0.35)
    wall = body_wall(beams, thickness, walls, chance)
    in_wall = ramp(thickness - beams.along, 0.05) * (not is_phantom)
    level = chance.uniform(0.2, 0.55) * (1 + chance.uniform(0, 0.12) * beams.noise(0.25, 0.2, chance))
    bodies = []
    for _ in range(chance.randint(0 if is_phantom else 2, 8)):
        radius = chance.scale(0.015, 0.25)
        radii = (radius * chance.choice((1, chance.scale(1, 4), chance.scale(1, 12))), radius)
        body = Body(chance.gauss(0, 0.25), chance.uniform(0.15, 1), radii, chance.gauss(0, 0.4), chance)
        factor = chance.choice((0.05, 0.1, chance.scale(0.3, 2), chance.scale(0.3, 2)))
        bodies.append((body, factor, chance.uniform(0, 0.6) * chance.happens(0.2 if is_phantom else 0.6)))
    wires = [(chance.uniform(-0.8, 0.8), chance.random()) for _ in range(chance.choice((0, 0, 9)) * is_phantom)]
    floor = Body(chance.gauss(0, 0.25), 0.25, (chance.uniform(0.4, 1.2), chance.uniform(0.35, 0.7)), 0, chance)
    beyond = chance.uniform(0, 0.8) if chance.happens(0.4) else 1
    shift = (chance.gauss(0, 0.02), chance.gauss(0, 0.015))
    frames = []
    for time, speckle in enumerate(speckles(beams, chance.choice((0, chance.random())), chance, chance.scale(1, 1.8))):
        x, y, tissue = beams.x + time * shift[0], beams.y + time * shift[1], level
        for body, factor, capsule in bodies:
            outside = body.distance(x, y)
            tissue = tissue + (factor * level - tissue) * ramp(-outside, 0.012) + capsule * ridge(outside, 0.009)
        for across, along in wires:
            tissue = tissue + 0.5 * ridge(beams.across - across, 0.03) * ridge(beams.along - along, 0.008)
        if beyond < 1:
            outside, deep = floor.distance(x, y), ramp(y - 0.45, 0.3)
            tissue = tissue * (1 - (1 - beyond) * deep * ramp(outside, 0.04)) + 0.6 * deep * ridge(outside, 0.018)
        frames.append(np.asarray(tissue * speckle * (1 - in_wall) + wall * in_wall, np.float32))
    return as_scanned(frames, beams, chance)


def vessel(walls: list[Levels], chance: Chance) -> list[Levels]:
    """Along its length, where its two walls are like a pleura and its first repeat."""
    beams = linear_beams(chance)
    tissue, middle = body_wall(beams, 1, walls, chance), chance.uniform(0.25, 0.65)
    bend = chance.gauss(0, 0.15) * beams.x + chance.uniform(0, 0.02) * beams.noise(0.6, 2, chance)
    radius, blood, echo = chance.uniform(0.04, 0.18), chance.scale(0.02, 0.2), chance.uniform(0.1, 0.6)
    frames = []
    for speckle in speckles(beams, chance.uniform(0.5, 1), chance):
        outside = np.abs(beams.y - middle - bend) - radius * chance.uniform(0.96, 1.04)
        around = ramp(outside, 0.02)
        frames.append((tissue * around + blood * (1 - around) + echo * ridge(outside - 0.015, 0.016)) * speckle)
    return as_scanned(frames, beams, chance)


def bone(walls: list[Levels], chance: Chance) -> list[Levels]:
    """Under muscle. Unlike a rib it has no pleura beside it, and its shadow is black."""
    beams = linear_beams(chance) if chance.happens(0.7) else random_beams(chance)
    tissue, depth = body_wall(beams, 1, walls, chance), chance.uniform(0.3, 0.75)
    middle, half, dome = chance.uniform(-0.5, 0.5), chance.scale(0.35, 2), chance.uniform(0.05, 0.35)
    waves = chance.scale(0.005, 0.08) * beams.noise(chance.uniform(0.25, 0.7), 2, chance)
    left, echo, thickness = chance.uniform(0, 0.4), chance.uniform(0.4, 1), chance.scale(0.008, 0.025)
    frames = []
    for speckle in speckles(beams, chance.random(), chance):
        beside = np.abs(beams.across - middle + chance.gauss(0, 0.05)) / half
        below = beams.y - depth - waves - dome * (1 - np.sqrt(1 - np.minimum(beside, 1) ** 2)) + chance.gauss(0, 0.02)
        covered = ramp(1 - beside, 0.15)
        shadow = 1 - (1 - left) * covered * ramp(below, 0.05)
        frames.append(tissue * shadow + echo * covered * ridge(below, thickness) * speckle)
    return as_scanned(frames, beams, chance)


def air(chance: Chance) -> list[Levels]:
    """A probe that touches nothing shows its own reverberation."""
    beams = random_beams(chance)
    lines = 1 + chance.uniform(0.1, 0.5) * beams.noise(chance.scale(0.3, 2), chance.scale(0.006, 0.03), chance)
    face = np.where(beams.inside, lines.clip(0) * ridge(beams.along, chance.scale(0.04, 0.2)), 0)
    return [face, face]
