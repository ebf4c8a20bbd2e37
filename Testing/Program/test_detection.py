"""The model observer of the benchmarks, in Gaussian noise, where its answers are known."""

import numpy as np
import pytest
from detection import Area, hotelling_template, responses, standing_spots
from scipy import ndimage, stats

SIDE, ACROSS = 32, 50


@pytest.mark.parametrize("blur", [0, 0.8])
def test_the_observer_reaches_the_ideal_area(blur):
    """A blur of both signal and noise loses nothing, but only an observer that whitens the noise can tell."""
    random = np.random.default_rng(1)
    y, x = np.mgrid[:SIDE, :SIDE] - SIDE // 2
    signal = 0.5 * np.exp(-(x**2 + y**2) / (2 * 1.3**2))
    signal -= signal.mean()

    def sample():
        present = random.random((ACROSS, ACROSS)) < 0.5
        picture = np.kron(present, signal) + random.normal(size=(ACROSS * SIDE,) * 2)
        return responses(ndimage.gaussian_filter(picture, blur), SIDE), present.ravel()

    template, (seen, present) = hotelling_template(*sample()), sample()
    area = Area.of(seen @ template, present)
    assert abs(area.value - stats.norm.cdf(np.linalg.norm(signal) / np.sqrt(2))) < area.margin < 0.02


def test_the_intervals_cover_the_truth_19_times_in_20():
    random, present = np.random.default_rng(1), np.arange(300) < 100
    good, poor = stats.norm.cdf(1.3 / np.sqrt([2, 2.5]))
    covered = []
    for _ in range(1000):
        ratings = 1.3 * present + random.normal(size=300)
        area = Area.of(ratings, present)
        lead = area.minus(Area.of(ratings + 0.5 * random.normal(size=300), present))
        covered.append([abs(area.value - good) < area.margin, abs(lead.value - (good - poor)) < lead.margin])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.02)


def test_a_tie_counts_half():
    assert Area.of(np.array([1, 2, 1, 0]), np.array([True, True, False, False])).value == 3.5 / 4


def test_spots_are_counted_once_and_whatever_the_contrast():
    picture = np.random.default_rng(1).uniform(-1, 1, (200, 200))
    picture[50:53, 50:53] = picture[120, 90] = 9
    picture[150:152, 30:32] = -7
    for contrast in (1, 0.1):
        bright, dark = standing_spots(100 + contrast * picture)
        assert bright / contrast == pytest.approx([9, 9], abs=0.3)
        assert dark / contrast == pytest.approx([7], abs=0.3)


def test_gaussian_noise_has_the_spots_of_its_tails():
    spots = standing_spots(np.random.default_rng(1).normal(size=(1500, 1500)))
    low, high = stats.poisson.interval(0.99, 1500**2 * stats.norm.sf(4))
    assert all(low <= len(heights) <= high for heights in spots)
