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
