"""Scenes and speckle made in NumPy, independently of the simulator that the learned filter was trained on."""

import numpy as np
from metaimage import Array
from scipy import ndimage


def echoes(decibels: Array, pulse: float, random: np.random.Generator, points: Array | float = 0) -> Array:
    """The envelope of scatterers under a Gaussian beam. Tissue at 0 dB has a mean square of 1."""
    scatterers = 10 ** (decibels / 20) * (random.normal(size=decibels.shape) + 1j * random.normal(size=decibels.shape))
    beam = (pulse, 2 * pulse)
    impulse = np.pad([[1.0]], int(9 * pulse))
    spread = ndimage.gaussian_filter(impulse, beam)
    field = ndimage.gaussian_filter(
        scatterers / np.sqrt(2 * np.sum(spread**2)) + points / spread.max(), beam, mode="wrap"
    )
    return np.asarray(
        np.abs(field + 0.03 * (random.normal(size=decibels.shape) + 1j * random.normal(size=decibels.shape)))
    )


def displayed(envelope: Array) -> Array:
    """60 dB, with white 32 dB over the tissue."""
    return np.asarray(np.rint(np.clip(255 * (1 + (20 * np.log10(envelope) - 32) / 60), 0, 255)), np.uint8)


def shapes(side: int) -> Array:
    """Flat shapes, bars and dots."""
    y, x = np.mgrid[:side, :side] / side
    picture = np.full((side, side), 100.0)
    picture[np.hypot(x - 0.3, y - 0.3) < 0.18] = 170
    picture[(abs(x - 0.72) < 0.15) & (abs(y - 0.3) < 0.13)] = 45
    picture[(y > 0.6) & (y < 0.9) & (abs(x - 0.28) < (y - 0.6) * 0.6)] = 140
    picture[(y > 0.6) & (y < 0.78) & (x > 0.55) & (x < 0.92) & (np.sin(60 * x**2) > 0.3)] = 190
    picture[np.hypot((x % 0.08) - 0.04, y - 0.94) < 0.012] = 220
    return picture


def textured(side: int) -> Array:
    """The shapes under a texture whose amplitude falls with frequency, as in a photograph."""
    frequencies = np.hypot(*np.meshgrid(*[np.fft.fftfreq(side, 1)] * 2)) + 1 / side
    texture = np.fft.ifft2(np.fft.fft2(np.random.default_rng(1).normal(size=(side, side))) / frequencies**1.4).real
    return np.asarray(
        np.clip(ndimage.gaussian_filter(shapes(side), 0.8) + 25 * (texture - texture.mean()) / texture.std(), 15, 240)
    )


def scatter_field(shape: tuple[int, ...], beam: tuple[float, ...], random: np.random.Generator) -> Array:
    """Complex speckle with a mean square of 1."""
    field = ndimage.gaussian_filter(random.normal(size=shape) + 1j * random.normal(size=shape), beam, mode="wrap")
    return np.asarray(field / field.std())


def with_truth(decibels: Array, field: Array, beam: tuple[float, ...]) -> tuple[Array, Array]:
    """The mean of a logarithm of speckle lies Euler's constant under that of its power. Little of it is clipped."""
    amplitude = np.sqrt(ndimage.gaussian_filter(10 ** (decibels / 10), np.divide(beam, np.sqrt(2))))
    return displayed(amplitude * np.abs(field)), 255 * (1 + (20 * np.log10(amplitude) - 2.507 - 32) / 60)


def beating(pulse: float, persistence: float, random: np.random.Generator) -> tuple[Array, Array, Array]:
    """A chamber with a leaflet that flaps, in layered tissue. So much of the speckle lasts from frame to frame."""
    y, x = np.mgrid[-128:128, -160:160].astype(float)
    beam = (pulse, 2 * pulse)
    field, frames = scatter_field(y.shape, beam, random), []
    for frame in range(25):
        phase = np.sin(frame / 3.5)
        swell = 1 + 0.14 * phase / (1 + (x**2 + y**2) / 110**2)
        down, across = y * swell, x * swell + 0.7 * frame
        radius = np.hypot(down, across / 1.3)
        decibels = np.select([radius < 48, radius < 66], [-12, 14], 6 + 3 * np.sin(down / 9 + np.sin(across / 40)))
        from_leaflet = np.where(abs(across + 25) < 32, abs(down - 0.6 * np.sin(frame / 2) * (across + 57)), 99)
        field = np.sqrt(persistence) * field + np.sqrt(1 - persistence) * scatter_field(y.shape, beam, random)
        moved = ndimage.map_coordinates(field, [down + 128, across + 160], mode="grid-wrap")
        frames.append((*with_truth(np.where(from_leaflet < 1.6, 10, decibels), moved, beam), from_leaflet < 8))
    speckled, truth, valve = map(np.array, zip(*frames, strict=True))
    return speckled, truth, valve


def organ(pulse: float, every: int, random: np.random.Generator) -> tuple[Array, Array, Array]:
    """A shell, a coiled vessel and nodules, in every so many slices."""
    z, y, x = np.mgrid[-48:48, -56:56, -64:64].astype(float)
    shell = abs(np.sqrt(x**2 + 1.4 * y**2 + 1.8 * z**2) - 52) < 1.3
    vessel = np.hypot(y - 18 * np.sin(x / 14), z - 18 * np.cos(x / 14)) < 3.5
    decibels = 8 - 0.08 * y + 10 * shell
    for place in random.uniform(-45, 45, (30, 3)):
        inside = np.sqrt((z - place[0]) ** 2 + (y - place[1]) ** 2 + (x - place[2]) ** 2) < random.uniform(3, 9)
        decibels += inside * random.choice([-8, 7])
    beam = (2 * pulse, pulse, 1.6 * pulse)
    speckled, truth = with_truth(np.where(vessel, -12, decibels), scatter_field(z.shape, beam, random), beam)
    return speckled[::every], truth[::every], ndimage.binary_dilation(shell | vessel, iterations=2)[::every]
