"""Each published mode against its paper's equations in NumPy and PyWavelets."""

import numpy as np
import pytest
import pywt
from program import filtered
from scipy import ndimage

SIDE = 128


def speckled(deviation=0.15):
    y, x = np.mgrid[:SIDE, :SIDE]
    scene = 90 + 60 * (np.hypot(x - 70, y - 50) < 30) + 50 * (x % 16 < 2) * (y > 80) + 20 * np.sin(x / 9 + y / 20)
    return (scene * (1 + deviation * np.random.default_rng(1).normal(size=x.shape))).astype(np.float32)


NOISY = speckled()


def published(method, pixels=NOISY, **parameters):
    return filtered(pixels, method, "--as-published", **parameters)


def mirrored(pixels):
    """Twice the size, so that a periodic transform sees mirrored borders."""
    return np.pad(pixels.astype(float), (0, SIDE), "symmetric")


def own(band):
    return band[: len(band) // 2, : len(band) // 2]


def assert_close(result, expected, tolerance=0.01):
    """A coefficient that lies on a threshold may fall either way, so a few pixels may differ more."""
    assert np.quantile(np.abs(result - expected[:SIDE, :SIDE]), 0.97) < tolerance
    assert np.abs(result - NOISY).mean() > 5 * tolerance


@pytest.mark.parametrize("wavelet", ["haar", "db2"])
@pytest.mark.parametrize(("gamma", "sigma_u"), [(0.5, 1.5), (1, 0.15)])
def test_argenti(wavelet, gamma, sigma_u):
    g = mirrored(NOISY)
    impulse = np.zeros_like(g)
    impulse[0, 0] = 1
    moment = ndimage.uniform_filter(g if gamma == 0.5 else g**2 / (1 + sigma_u**2), 5, mode="wrap")
    low, *levels = pywt.swt2(g, wavelet, 3, trim_approx=True, norm=True)
    filters = pywt.swt2(impulse, wavelet, 3, trim_approx=True, norm=True)[1:]

    def estimate(band, equivalent, step):
        noise = sigma_u**2 * np.fft.ifft2(np.fft.fft2(moment) * np.fft.fft2(equivalent**2)).real
        shifts = range(-2 * step, 3 * step, step)
        variance = np.mean([np.roll(band**2, (y, x), (0, 1)) for y in shifts for x in shifts], axis=0)
        return band * np.maximum(1 - noise / variance, 0)

    scaled = [tuple(map(estimate, *pair, [step] * 3)) for *pair, step in zip(levels, filters, (4, 2, 1), strict=True)]
    expected = pywt.iswt2([low, *scaled], wavelet, norm=True)
    assert_close(published("llmmse", wavelet=wavelet, levels=3, gamma=gamma, sigma_u=sigma_u), expected)


def decimated(pixels, wavelet, depth, shrink, smooth_low=lambda low: low):
    low, *levels = pywt.wavedec2(mirrored(pixels), wavelet, "periodization", depth)
    sigma = np.median(np.abs(own(levels[-1][2]))) / 0.6745
    shrunk = [[shrink(band, depth - k, sigma) for band in bands] for k, bands in enumerate(levels)]
    return pywt.waverec2([smooth_low(low), *shrunk], wavelet, "periodization")


def threshold_of(rule, band, level, sigma):
    universal, values = sigma * np.sqrt(2 * np.log(SIDE**2)), np.sort(np.abs(own(band)).ravel())
    if rule == "sure":
        below = np.arange(1, len(values) + 1)
        risks = np.cumsum(values**2) + (len(values) - below) * values**2 - 2 * sigma**2 * below
        return min(values[np.argmin(risks)], universal)
    if rule == "bayes":
        return sigma**2 / np.sqrt(max(np.mean(values**2) - sigma**2, 1e-12))
    return np.sqrt(np.log(len(values) / 3) / np.mean(values**2)) * sigma**2 if rule == "normal" else universal


@pytest.mark.parametrize(
    ("rule", "operator", "megahertz", "k", "n"),
    [
        ("universal", "exponential", 13, (3.2, 2, 1.5), (3, 2, 0.5)),
        ("universal", "exponential", 7, (3.2, 2.6, 2), (3, 2, 0.75)),
        *((rule, "soft", 0, None, None) for rule in ("universal", "sure", "bayes", "normal")),
        *(("universal", operator, 0, None, None) for operator in ("hard", "polynomial")),
    ],
)
def test_andria(rule, operator, megahertz, k, n):
    def shrink(x, level, sigma):
        t = threshold_of(rule, x, level, sigma)
        if operator == "exponential":
            return x * np.exp(n[level - 1] * np.minimum(np.abs(x) - k[level - 1] * t, 0))
        if operator == "polynomial":
            return np.where(np.abs(x) < t, x**3 / (3 * t**2), x - np.sign(x) * 2 * t / 3)
        return pywt.threshold(x, t, operator)

    offset = NOISY.max() / 255
    expected = np.exp(decimated(np.log(NOISY + offset), "sym7", 3, shrink)) - offset
    result = published("wavelet-shrinkage", threshold_rule=rule, shrink_operator=operator, probe_frequency=megahertz)
    # The product finds medians and risks from a histogram, whose bins are 0.4% wide.
    assert_close(result, expected, 0.5 if rule == "sure" else 0.15)


@pytest.mark.parametrize(("bilateral", "tolerance"), [("off", 0.1), ("exact", 0.1), ("grid", 1.2)])
def test_zhang(bilateral, tolerance):
    def shrink(f, level, sigma):
        threshold = sigma * np.sqrt(2 * np.log(own(f).size)) / np.log(level + 1)
        s = np.sqrt(max(np.mean(own(f) ** 2) - sigma**2, 1e-12) / 2)
        return np.where(np.abs(f) > threshold, pywt.threshold(f, sigma**2 / s), 0)

    def smooth(low):
        # Two orthonormal levels multiply the low band by 4.
        offsets, sigma_r = [(y, x) for y in range(-8, 9) for x in range(-8, 9)], 4 * 0.045 * np.ptp(NOISY)
        others = np.array([np.roll(low, offset, (0, 1)) for offset in offsets])
        far = np.square(offsets).sum(axis=1)[:, None, None] / 2.5**2
        return (
            np.average(others, 0, np.exp(-(far + ((others - low) / sigma_r) ** 2) / 2)) if bilateral != "off" else low
        )

    assert_close(
        published("wavelet-bilateral", bilateral=bilateral), decimated(NOISY, "db2", 2, shrink, smooth), tolerance
    )


RULES = ["max-max", "min-max", "max-min", "min-min", "original-max", "original-min", "denoised-max", "denoised-min"]
CHOICES = [(0.955, 4, 1), (0.855, 5, 1), (0.755, 6, 2), (0.655, 7, 2), (0.555, 3, 3), (0.455, 3, 4), (0, 3, 5)]


def thresholded(block, kind):
    low, bands = pywt.dwt2(block, "haar")
    if kind == "hard":
        # Equation 4 sums orthonormal coefficients, and compares such.
        limits = [np.abs(band).sum() / 256 for band in bands]
    else:
        limits = [np.median(np.abs(band)) / 0.6745 * np.sqrt(2 * np.log(SIDE**2)) for band in bands]
    return pywt.idwt2((low, list(map(pywt.threshold, bands, limits, [kind] * 3))), "haar")


def fused(original, denoised, rule, level):
    first, second = (
        pywt.wavedec2(block, "haar", level=min(level, int(np.log2(len(block))))) for block in (original, denoised)
    )
    low_rule, detail_rule = rule.split("-")
    lows = {
        "max": np.maximum(first[0], second[0]),
        "min": np.minimum(first[0], second[0]),
        "original": first[0],
        "denoised": second[0],
    }
    pairs = zip(map(np.array, first[1:]), map(np.array, second[1:]), strict=True)
    details = [tuple(np.where((np.abs(a) >= np.abs(b)) == (detail_rule == "max"), a, b)) for a, b in pairs]
    return pywt.waverec2([lows[low_rule], *details], "haar")


def adaptive_choice(top, left, size):
    padded = np.pad(NOISY, size + 1, "symmetric")
    dx, dy = (padded[1:-1, 2:] - padded[1:-1, :-2]), (padded[2:, 1:-1] - padded[:-2, 1:-1])
    bins = [
        np.minimum(np.hypot(dx, dy) * 32 / np.ptp(NOISY), 15).astype(int),
        4 * (dx < 0) + 2 * (dy < 0) + (abs(dx) < abs(dy)),
    ]

    def histograms(y, x):
        return np.concatenate([np.bincount(part[y : y + size, x : x + size].ravel(), minlength=16) for part in bins])

    around = [histograms(top + y * size, left + x * size) for y in range(3) for x in range(3)]
    score = max(np.abs(other - around[4]).sum() for other in around) / (4 * size**2)
    return next((RULES[rule], level) for lowest, rule, level in CHOICES if score >= lowest)


@pytest.mark.parametrize(
    ("kind", "size", "rule", "level"),
    [
        *(("soft", 32, rule, 1 + number % 5) for number, rule in enumerate(RULES) if rule != "original-max"),
        *((kind, size, "none", 0) for kind, size in (("soft", 8), ("hard", 64))),
        *((kind, size, "adaptive", 0) for kind, size in (("soft", 8), ("hard", 32))),
    ],
)
def test_kishore(kind, size, rule, level):
    expected = np.zeros((SIDE, SIDE))
    for top, left in np.mgrid[:SIDE:size, :SIDE:size].reshape(2, -1).T:
        block = NOISY[top : top + size, left : left + size].astype(float)
        result = thresholded(block, kind)
        if rule != "none":
            result = fused(block, result, *(adaptive_choice(top, left, size) if rule == "adaptive" else (rule, level)))
        expected[top : top + size, left : left + size] = result
    result = published("block-fusion", threshold=kind, block_size=size, fusion_rule=rule, fusion_level=level)
    np.testing.assert_allclose(result, expected, atol=0.01)


def test_kishores_rule_of_the_larger_details_restores_the_original():
    result = published("block-fusion", fusion_rule="original-max", fusion_level=1)
    np.testing.assert_allclose(result, NOISY, atol=0.01)
