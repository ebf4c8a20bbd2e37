"""Tissue to draw on: real pictures and simulated speckle, in the shapes and grey maps that scanners show."""

import io
import math
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

from finder.chance import Chance, Flags, Levels
from finder.layers import layers_in_a_scan
from finder.sampling import blurred, positions, sampled

HELD_OUT_EVERY = 4


def without_black_corners(picture: Levels) -> Levels:
    for _ in range(12):
        if min(picture[:8, :8].mean(), picture[:8, -8:].mean()) > 3 or min(picture.shape) < 128:
            break
        rows, columns = (length // 25 for length in picture.shape)
        picture = picture[rows:-rows, columns:-columns]
    return np.ascontiguousarray(picture[4:-4, 4:-4])


def read_pictures(folder: Path) -> list[Levels]:
    """Scans with nothing drawn on them. Every fourth by name is held out."""
    paths = [path for number, path in enumerate(sorted(folder.glob("*.png")), 1) if number % HELD_OUT_EVERY]
    if not paths:
        raise SystemExit(f"{folder} holds no PNG file")
    return [without_black_corners(np.asarray(Image.open(path).convert("L"), np.float32)) for path in paths]


def simulate_pictures(program: Path, seed: int, count: int, anatomies: bytes = b"") -> list[Levels]:
    command = [str(program), str(seed * 1_000_000), str(count)]
    stream = io.BytesIO(subprocess.run(command, input=anatomies, stdout=subprocess.PIPE, check=True).stdout)
    pictures = []
    while size := stream.read(8):
        height, width = np.frombuffer(size, np.int32)
        pictures.append(np.frombuffer(stream.read(height * width), np.uint8).reshape(height, width).astype(np.float32))
    return pictures


def with_fresh_speckle(picture: Levels, chance: Chance) -> Levels:
    """Down to the finest speckle, as in lines that no scanner has smoothed, and in made-up test pictures."""
    height, width = picture.shape
    scene = blurred(picture, 2, 2) if chance.happens(0.7) else np.full_like(picture, chance.uniform(50, 150))
    down = chance.scale(0.15, 1.5)
    speckle_size = (down, down * chance.scale(0.7, 3.5))
    real, imaginary = (blurred(chance.noise(height, width), *speckle_size) for _ in range(2))
    envelope = np.hypot(real, imaginary)
    envelope /= envelope.mean()
    match chance.randrange(5):
        case 0:
            return np.asarray(scene * envelope ** chance.uniform(0.3, 1) * chance.uniform(0.5, 1.1))
        case 1:
            return np.asarray(scene + real / real.std() * chance.scale(3, 30))
        case _:
            return np.asarray(scene + chance.uniform(14, 55) * np.log(envelope + 0.02))


def with_strong_echoes(picture: Levels, chance: Chance) -> Levels:
    """Stones, wires, needles and walls: bright and small, but blurred by the beam."""
    picture = picture.copy()
    for _ in range(chance.randint(1, 14)):
        top, left = (chance.randrange(length - 16) for length in picture.shape)
        part = picture[top : top + 48, left : left + 128]
        x, y = positions(*part.shape)
        x, y = x - part.shape[1] * chance.uniform(0.4, 0.6), y - part.shape[0] * chance.uniform(0.4, 0.6)
        thickness = chance.scale(0.65, 2.5)
        length = thickness * chance.scale(1.5, 5 if chance.happens(0.7) else 14)
        turn = chance.gauss(0, 0.15) if chance.happens(0.6) else chance.uniform(-1, 1)
        x, y = x * math.cos(turn) + y * math.sin(turn), y * math.cos(turn) - x * math.sin(turn)
        echo = np.exp(-0.5 * ((x / length) ** 2 + (y / thickness) ** 2))
        part += echo * chance.uniform(40, 220) * (1 + 0.15 * chance.noise(len(part), part.shape[1], 2, 5))
    return picture


def with_reverberation(picture: Levels, chance: Chance) -> Levels:
    """The lines that a probe's face leaves at the top."""
    height, width = picture.shape
    fading = np.exp(-positions(height, width)[1] / chance.scale(4, 50))
    lines = chance.uniform(100, 220) + 60 * chance.noise(height, width, chance.uniform(1.2, 4), chance.scale(60, 600))
    return np.asarray(picture + (lines - picture) * np.minimum(1.5 * fading, 1))


def outline(height: int, width: int, chance: Chance) -> tuple[Levels, Levels, Flags]:
    """A scan's shape: each pixel's place across the beams and along them, in pixels, and whether it is scanned."""
    x, y = positions(height, width)
    x = x - width / 2
    kind = chance.random()
    if kind < 0.33 or (width > 2 * height and chance.happens(0.75)):
        slant = chance.uniform(-0.35, 0.35) if chance.happens(0.12) else 0
        across = x - slant * (y - height / 2)
        return across, y + 0 * x, np.abs(across) <= width / 2 - abs(slant) * height / 2
    half_angle = chance.uniform(0.2, 0.85) if chance.happens(0.9) else chance.uniform(0.85, 1.6)
    face = 0 if kind < 0.55 else height * (chance.scale(0.08, 0.8) if kind < 0.88 else chance.uniform(0.6, 2))
    half_angle = min(half_angle, math.atan(0.45 * width / (face + 1)))
    below = y + face * math.cos(half_angle) + 1
    angle, radius = np.arctan2(x, below), np.hypot(x, below)
    deepest = (face * math.cos(half_angle) + height) * (1 if chance.happens(0.7) else chance.uniform(1, 1.3))
    along = radius - face if kind < 0.88 else y + 0 * x
    inside = (np.abs(angle) <= half_angle) & (along >= 0) & (radius <= deepest)
    if chance.happens(0.3):
        return x + 0 * y, y + 0 * x, inside
    return angle * (face + height * chance.uniform(0.3, 0.9)), along, inside


def shaded(levels: Levels, across: Levels, along: Levels, chance: Chance) -> Levels:
    """Lumens, shadows, and the fading with depth."""
    height, width = levels.shape
    loss = np.zeros_like(levels)
    if chance.happens(0.45):
        size = chance.scale(25, 160)
        field = chance.noise(height, width, size, size * chance.uniform(1, 2)) + chance.uniform(-1.1, 0.6)
        loss += np.clip((field + (levels.mean() - levels) / 250) * size / chance.scale(3, 30), 0, 1)
    if chance.happens(0.25):
        sideways = width * chance.uniform(0.03, 0.25) - np.abs(across - width * chance.uniform(-0.4, 0.4))
        down = along - height * chance.uniform(0.02, 0.6)
        loss += np.clip(np.minimum(sideways, down) / chance.scale(3, 25), 0, 1)
    if chance.happens(0.3):
        loss += np.clip((along / height - chance.uniform(0.03, 0.7)) / chance.scale(0.05, 0.7), 0, 1)
    loss = np.minimum(loss, 1)
    if chance.happens(0.5):
        return np.asarray(levels - loss * chance.uniform(80, 260))
    return np.asarray(levels * (1 - loss * min(chance.uniform(0.8, 1.1), 1)))


def through_grey_map(levels: Levels, chance: Chance) -> Levels:
    if chance.happens(0.3):
        levels = levels + chance.scale(0.3, 2) * (levels - blurred(levels, *[chance.uniform(0.8, 2)] * 2))
    if chance.happens(0.3):
        levels = (levels - levels.mean() * chance.uniform(0.2, 1.1)) * chance.uniform(1, 2.5)
    if chance.happens(0.7):
        levels = 255 * (np.maximum(levels, 0) / 255) ** chance.scale(0.6, 1.5) * chance.scale(0.6, 1.7)
    if chance.happens(0.04):
        levels = levels * chance.uniform(0.12, 0.4)
    if chance.happens(0.15):
        levels = levels + chance.noise(*levels.shape) * chance.scale(0.5, 4)
    levels = np.clip(levels, 0, 255 if chance.happens(0.8) else chance.uniform(180, 255))
    step = chance.choice((2, 3, 4, 4, 8)) if chance.happens(0.12) else 1
    return np.asarray(np.round(levels / step) * step, np.float32)


class Echoes:
    def __init__(self, real: list[Levels], simulated: list[Levels]) -> None:
        self.real, self.simulated = real or simulated, simulated

    def picture(self, chance: Chance) -> Levels:
        picture = chance.choice(self.real if chance.happens(0.62) else self.simulated)
        if chance.happens(0.2):
            picture = layers_in_a_scan(384, 448, chance)
        elif chance.happens(0.2):
            picture = with_fresh_speckle(picture[:320, :384], chance)
        if chance.happens(0.3):
            picture = with_strong_echoes(picture, chance)
        return with_reverberation(picture, chance) if chance.happens(0.2) else picture

    def scan(self, height: int, width: int, fills: bool, chance: Chance) -> tuple[Levels, Flags]:
        across, along, inside = outline(height, width, chance)
        if fills or chance.happens(0.15):
            x, y = positions(height, width)
            across, along, inside = x - width // 2 + 0 * y, y + 0 * x, inside | fills
        picture = self.picture(chance)
        zoom = 1 if chance.happens(0.45) else chance.scale(0.55, 1.8 if chance.happens(0.8) else 4)
        stretch = zoom * (1 if chance.happens(0.55) else chance.scale(0.6, 3.2))
        turn = chance.uniform(-1.6, 1.6) if chance.happens(0.1) else 0
        x = (across * math.cos(turn) + along * math.sin(turn)) / stretch + chance.randrange(2 * picture.shape[1])
        y = (along * math.cos(turn) - across * math.sin(turn)) / zoom + chance.choice((0, chance.randrange(300)))
        levels = sampled(picture, x, y, chance.choices(("bicubic", "bilinear", "nearest"), (8, 11, 1))[0])
        levels = through_grey_map(shaded(levels, across, along, chance), chance)
        if chance.happens(0.07):
            return levels[::-1], inside[::-1]
        if height == width or not chance.happens(0.06):
            return levels, inside
        levels, inside = self.scan(width, height, fills, chance)
        return levels.T, inside.T
