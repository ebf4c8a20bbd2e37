"""Other people's filters, each with the help of the truth. Each yields its results, to have the best one taken."""

import time
from collections.abc import Callable, Iterator
from itertools import product

import bm3d
import cv2
import itk
import numpy as np
from metaimage import Array
from scipy import ndimage

# A result, and the seconds that it took.
Trial = tuple[Array, float]


def timed(function: Callable[..., Array], *arguments: object, **settings: float) -> Trial:
    start = time.perf_counter()
    return function(*arguments, **settings), time.perf_counter() - start


def non_local_means(noisy: Array, noise: Array) -> Iterator[Trial]:
    cv2.setNumThreads(1)
    for strength, side in product((12, 16, 20, 25, 30, 36, 44), (5, 7, 11)):
        yield timed(cv2.fastNlMeansDenoising, noisy, None, strength, side, 21)


def correlated_bm3d(noisy: Array, noise: Array) -> Iterator[Trial]:
    """`noise` is NaN outside the scan area."""
    periodogram = np.abs(np.fft.fft2(np.nan_to_num(noise))) ** 2 / np.isfinite(noise).mean()
    profile = bm3d.BM3DProfile()
    profile.num_threads = 1
    yield timed(bm3d.bm3d, noisy.astype(float), ndimage.gaussian_filter(periodogram, 3, mode="wrap"), profile)


def srad(noisy: Array, noise: Array) -> Iterator[Trial]:
    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(1)
    diffuse = itk.speckle_reducing_anisotropic_diffusion_image_filter
    for q0 in (0.15, 0.22, 0.32):
        # It divides by the level, and does not cap its conductance, so a longer step diverges.
        image, total, step = itk.image_from_array(noisy.astype(np.float32) + 1), 0.0, q0**2 / (1 + q0**2)
        for _ in range(12):
            image, seconds = timed(diffuse, image, q0=q0, rho=0, time_step=step, number_of_iterations=10)
            total += seconds
            yield itk.array_from_image(image) - 1, total


PEERS = {
    "OpenCV non-local means, tuned on the truth": non_local_means,
    "BM3D for correlated noise, given its true spectrum": correlated_bm3d,
    "ITKUltrasound SRAD, tuned on the truth": srad,
}
