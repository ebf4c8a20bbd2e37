"""Other people's filters, each with the help of the truth. Each yields its results, to have the best one taken."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import bm3d
import cv2
import itk
import numpy as np
from metaimage import Array
from scipy import ndimage

# A setting, ready to run.
Trial = Callable[[], Array]


def non_local_means(noisy: Array, noise: Array) -> Iterator[Trial]:
    cv2.setNumThreads(1)
    for strength, side in product((12, 16, 20, 25, 30, 36, 44), (5, 7, 11)):
        yield partial(cv2.fastNlMeansDenoising, noisy, None, strength, side, 21)


def correlated_bm3d(noisy: Array, noise: Array) -> Iterator[Trial]:
    """`noise` is NaN outside the scan area."""
    periodogram = np.abs(np.fft.fft2(np.nan_to_num(noise))) ** 2 / np.isfinite(noise).mean()
    profile = bm3d.BM3DProfile()
    profile.num_threads = 1
    yield partial(bm3d.bm3d, noisy.astype(float), ndimage.gaussian_filter(periodogram, 3, mode="wrap"), profile)


def srad(noisy: Array, noise: Array) -> Iterator[Trial]:
    def diffused(contrast: float, steps: int) -> Array:
        # It divides by the level.
        image = itk.image_from_array(noisy.astype(np.float32) + 1)
        settings = {"q0": contrast, "rho": 0, "time_step": 0.5, "number_of_iterations": steps}
        return np.asarray(itk.speckle_reducing_anisotropic_diffusion_image_filter(image, **settings)) - 1

    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(1)
    for contrast, steps in product((0.05, 0.1, 0.2), (20, 40, 80)):
        yield partial(diffused, contrast, steps)


PEERS = {
    "OpenCV non-local means, tuned on the truth": non_local_means,
    "BM3D for correlated noise, given its true spectrum": correlated_bm3d,
    "ITKUltrasound SRAD, tuned on the truth": srad,
}
