"""Simulated raw echoes, with a line in each row."""

import numpy as np
from metaimage import Array

CENTRE = 0.15


def rf_lines(seed: int = 1, lines: int = 64, samples: int = 600) -> Array:
    """Tissue with a dark cyst in the middle."""
    line, sample = np.indices((lines, samples))
    cyst = np.hypot(2 * line / lines - 1, 2 * sample / samples - 1) < 0.35
    scatterers = np.random.default_rng(seed).normal(0, 1500, (lines, samples)) * np.where(cyst, 0.1, 1)
    # The pulse along the lines, and the beam across them.
    pulse = np.exp(-(((np.fft.rfftfreq(samples, 1) - CENTRE) / 0.04) ** 2) / 2)
    beam = np.exp(-((np.fft.fftfreq(lines, 1) / 0.16) ** 2) / 2)
    return np.asarray(np.fft.irfft2(np.fft.rfft2(3 * scatterers) * pulse * beam[:, None], (lines, samples)), np.float32)


def baseband(lines: Array) -> Array:
    """I and Q, as a scanner demodulates them."""
    carrier = np.exp(-2j * np.pi * CENTRE * np.arange(lines.shape[-1]))
    analytic = np.fft.ifft(2 * np.fft.rfft(lines), lines.shape[-1])
    return np.asarray(analytic * carrier, np.complex64)


def as_plus_stores(iq: Array, image_type: str) -> Array:
    *frames, lines, samples = iq.shape
    if image_type == "RF_IQ_LINE":
        return np.asarray(np.stack([iq.real, iq.imag], -1).reshape(*frames, lines, 2 * samples))
    return np.asarray(np.stack([iq.real, iq.imag], -2).reshape(*frames, 2 * lines, samples))


def levels_of(envelope: Array) -> Array:
    """Over 60 dB, with the brightest thousandth white."""
    return np.asarray(np.clip(255 * (1 + 20 * np.log10(envelope / np.quantile(envelope, 0.999)) / 60), 0, 255))
