"""A model reader: the channelised Hotelling observer, the area under its ROC curve, and spots that stand out."""

from typing import NamedTuple

import numpy as np
from metaimage import Array
from scipy import ndimage, stats

# The deviations of the channels' Gaussians, in pixels, half an octave apart.
CHANNEL_WIDTHS = 0.75 * np.sqrt(2) ** np.arange(9)
SURROUNDINGS = 10
STANDING_OUT = 4


def channels(side: int) -> Array:
    """Differences of Gaussians about the middle of a site, one to a row: round ones, and ones twice as wide as deep."""
    y, x = np.mgrid[:side, :side].reshape(2, -1) - side // 2
    bands = []
    for stretch in (1, 2):
        bells = np.exp(-(stretch * y**2 + x**2 / stretch) / (2 * CHANNEL_WIDTHS[:, None] ** 2))
        bands.append(np.diff(bells / bells.sum(axis=1, keepdims=True), axis=0))
    return np.concatenate(bands)


def responses(picture: Array, side: int) -> Array:
    """Of each square site of a picture, row by row, in each channel."""
    sites = picture.reshape(-1, side, picture.shape[1] // side, side).swapaxes(1, 2).reshape(-1, side * side)
    return np.asarray(sites @ channels(side).T)


def hotelling_template(seen: Array, present: Array) -> Array:
    """The weights of the channels. `seen` holds responses, and `present` says which sites had the signal."""
    covariance = (np.cov(seen[present].T) + np.cov(seen[~present].T)) / 2
    return np.asarray(np.linalg.solve(covariance, seen[present].mean(axis=0) - seen[~present].mean(axis=0)))


class Area(NamedTuple):
    """The area under an ROC curve, as each site's share of the other kind that it is rightly ranked against.

    The spread of those shares gives DeLong's interval, also for the difference of two areas on the same sites.
    """

    with_signal: Array
    without: Array

    @classmethod
    def of(cls, ratings: Array, present: Array) -> "Area":
        ranks = stats.rankdata(ratings)
        below_signal, below_blank = (ranks[kind] - stats.rankdata(ratings[kind]) for kind in (present, ~present))
        return cls(below_signal / len(below_blank), 1 - below_blank / len(below_signal))

    def minus(self, other: "Area") -> "Area":
        return Area(self.with_signal - other.with_signal, self.without - other.without)

    @property
    def value(self) -> float:
        return float(self.with_signal.mean())

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval."""
        return float(stats.norm.ppf(0.975) * np.sqrt(sum(shares.var(ddof=1) / len(shares) for shares in self)))


def standing_spots(picture: Array) -> tuple[Array, Array]:
    """The heights of the bright spots, and the depths of the dark, that stand out of the picture's own texture.

    The threshold follows the texture, so a loss of contrast hides none, and a spot on a smoothed ground counts.
    """
    heights = picture - ndimage.gaussian_filter(picture.astype(float), SURROUNDINGS)
    heights -= np.median(heights)
    threshold = STANDING_OUT * stats.median_abs_deviation(heights, axis=None, scale="normal")

    def peaks(signed: Array) -> Array:
        labels, count = ndimage.label(signed > threshold, np.ones((3, 3)))
        highest = np.zeros(count)
        np.maximum.at(highest, labels[labels > 0] - 1, signed[labels > 0])
        return highest

    return peaks(heights), peaks(-heights)
