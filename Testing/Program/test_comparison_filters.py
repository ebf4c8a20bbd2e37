"""Each comparison filter against SciPy, scikit-image, Orfeo, or its equations in NumPy."""

import shutil

import metaimage
import numpy as np
import pytest
import pywt
from program import despeckle, filtered, report, run, simulated
from scipy import fft, ndimage, signal, special
from skimage import io, restoration

METHODS = {entry["name"]: entry for entry in report("methods")}
SMOOTHING = [name for name, entry in METHODS.items() if not entry["reads_rf"]]


def speckled(*shape):
    steps = 80 + 70 * (np.indices(shape).sum(axis=0) % 40 > 22)
    return (steps * np.random.default_rng(1).gamma(20, 1 / 20, shape)).astype(np.float32)


PICTURE, VOLUME = speckled(64, 72), speckled(18, 20, 24)
BOTH = pytest.mark.parametrize("pixels", [PICTURE, VOLUME], ids=["2D", "3D"])


def padded(reference, pixels, margin):
    """The product mirrors its borders, and the references each do otherwise."""
    return reference(np.pad(pixels.astype(float), margin, "symmetric"))[(slice(margin, -margin),) * pixels.ndim]


def assert_matches(method, expected, pixels=PICTURE, tolerance=0.01, **parameters):
    np.testing.assert_allclose(filtered(pixels, method, **parameters), expected, atol=tolerance)
    assert np.abs(expected - pixels).mean() > 1


def model_of(pixels, folder):
    return report("inspect", metaimage.write(folder / "in.mha", pixels), "--mask=none")["views"][0]["speckle"]


def windows(pixels, radius):
    return np.lib.stride_tricks.sliding_window_view(
        np.pad(pixels.astype(float), radius, "symmetric"), (2 * radius + 1,) * 2
    )


def distances(radius):
    return np.hypot(*np.mgrid[-radius : radius + 1, -radius : radius + 1])


@pytest.mark.parametrize(
    ("method", "theirs", "ours"),
    [
        ("lee", "nblooks 16", {"contrast": 0.25}),
        ("kuan", "nblooks 16", {"contrast": 0.25}),
        ("frost", "deramp 4", {"damping": 4}),
    ],
)
@pytest.mark.skipif(not shutil.which("otbcli_Despeckle"), reason="Orfeo ToolBox is not installed")
def test_against_orfeo(method, theirs, ours, tmp_path):
    def orfeo(pixels):
        io.imsave(tmp_path / "in.tif", pixels.astype(np.float32), check_contrast=False)
        flags = f"-filter {method} -filter.{method}.rad 3 -filter.{method}.{theirs}".split()
        run("otbcli_Despeckle", "-in", tmp_path / "in.tif", "-out", tmp_path / "out.tif", *flags)
        return io.imread(tmp_path / "out.tif")

    assert_matches(method, padded(orfeo, PICTURE, 3), radius=3, **ours)


@BOTH
def test_wiener_and_median(pixels):
    assert_matches(
        "wiener", padded(lambda values: signal.wiener(values, 5, 20**2), pixels, 2), pixels, radius=2, deviation=20
    )
    assert_matches("median", ndimage.median_filter(pixels, 5), pixels, 0, radius=2)


@BOTH
def test_gaussian(pixels):
    # ITK's kernel is the discrete analogue of the Gaussian.
    expected = pixels.astype(float)
    for axis in range(pixels.ndim):
        expected = ndimage.convolve1d(expected, special.ive(np.arange(-12, 13), 4), axis)
    assert_matches("gaussian", expected, pixels, 0.1, sigma=2)


@BOTH
def test_total_variation(pixels):
    expected = padded(lambda values: restoration.denoise_tv_chambolle(values, 30, 0, 9), pixels, 10)
    assert_matches("tv", expected, pixels, weight=30, iterations=8)


def test_adaptive_weighted_median():
    values = windows(PICTURE, 2).reshape(*PICTURE.shape, -1)
    slopes = 2 * values.var(axis=2, ddof=1, keepdims=True) / values.mean(axis=2, keepdims=True)
    weights = np.maximum(np.floor(99.5 - slopes * distances(2).ravel()), 0).astype(int)
    repeated = [np.sort(np.repeat(*pair)) for pair in zip(values.reshape(-1, 25), weights.reshape(-1, 25), strict=True)]
    expected = np.reshape([own[(len(own) - 1) // 2] for own in repeated], PICTURE.shape)
    assert (filtered(PICTURE, "awmf", radius=2, scale=2) == expected).mean() > 0.999


def test_speckle_reducing_bilateral():
    values = windows(PICTURE, 3)
    alpha_squared = (values**2).mean(axis=(2, 3), keepdims=True) / 2
    weights = (
        values / alpha_squared * np.exp(-(values**2) / (2 * alpha_squared)) * np.exp(-((distances(3) / 1.5) ** 2) / 2)
    )
    assert_matches("srbf", np.average(values, (2, 3), weights), radius=3)


def by_response(response):
    # The cosine transform is the Fourier transform of the mirrored picture.
    frequencies = np.hypot(*np.meshgrid(*(np.arange(size) / (2 * size) for size in PICTURE.shape), indexing="ij"))
    return fft.idctn(fft.dctn(PICTURE.astype(float)) * response(frequencies))


def test_bandpass(tmp_path):
    expected = by_response(lambda d: np.exp(-(d**2) / (2 * 0.1**2)) - np.exp(-(d**2) / (2 * 0.02**2)))
    level = model_of(PICTURE, tmp_path)["typical_level"]
    assert_matches("bandpass", expected + level, high_cutoff=0.1, low_cutoff=0.02, low_gain=0, tolerance=0.02)


@pytest.mark.parametrize(("order", "low", "high"), [(2, 1, 0), (4, 1, 0), (1, 0.5, 1.5)])
def test_butterworth(order, low, high):
    expected = by_response(lambda d: high + (low - high) / (1 + (d / 0.08) ** (2 * order)))
    assert_matches("butterworth", expected, tolerance=0.3, cutoff=0.08, order=order, low_gain=low, high_gain=high)


@BOTH
def test_perona_malik(pixels):
    def diffuse(u):
        axes = range(u.ndim)
        for _ in range(4):
            centred = [(np.roll(u, -1, axis) - np.roll(u, 1, axis)) / 2 for axis in axes]
            change = 0
            for axis in axes:
                step = np.roll(u, -1, axis) - u
                across = sum(
                    ((centred[other] + np.roll(centred[other], -1, axis)) / 2) ** 2 for other in axes if other != axis
                )
                flux = step * np.exp(-(step**2 + across) / (2 * 30**2))
                change = change + flux - np.roll(flux, 1, axis)
            u = u + change / 2 ** (u.ndim + 1)
        return u

    assert_matches("diffusion", padded(diffuse, pixels, 5), pixels, iterations=4, conductance=30)


@BOTH
@pytest.mark.parametrize("method", ["srad", "dpad"])
def test_speckle_diffusion(method, pixels):
    def diffuse(u):
        for step in range(4):
            q0 = (0.2 * np.exp(-0.5 * step / 6)) ** 2
            if method == "srad":
                around = np.array([np.roll(u, shift, axis) for shift in (-1, 1) for axis in range(u.ndim)])
                c = 1 / (1 + (around.var(axis=0) / around.mean(axis=0) ** 2 - q0) / (q0 * (1 + q0)))
            else:
                mean, count = ndimage.uniform_filter(u, 3), 3**u.ndim
                q = (ndimage.uniform_filter(u**2, 3) / mean**2 - 1) * count / (count - 1)
                c = (1 + 1 / q) / (1 + 1 / q0)
            fluxes = [np.minimum(c, 1) * (u - np.roll(u, 1, axis)) for axis in range(u.ndim)]
            u = u + 0.5 / (2 * u.ndim) * sum(np.roll(flux, -1, axis) - flux for axis, flux in enumerate(fluxes))
        return u

    assert_matches(method, padded(diffuse, pixels, 10), pixels, iterations=4, time_step=0.5, contrast=0.2)


def test_wavelet_linear():
    def smooth(pixels):
        low, (horizontal, *others) = pywt.dwt2(pixels, "db2", "periodization")
        return pywt.idwt2(
            (low, (horizontal, *(ndimage.gaussian_filter(band, 1) for band in others))), "db2", "periodization"
        )

    parameters = {"wavelet": "db2", "levels": 1, "sigma": 1, "bands": "vertical-diagonal", "logarithm": "off"}
    assert_matches("wavelet-linear", padded(smooth, PICTURE, 16).clip(PICTURE.min(), PICTURE.max()), **parameters)


def test_empirical_modes():
    residue = PICTURE.astype(float)
    for side in (3, 5):
        residue = (
            ndimage.uniform_filter(ndimage.maximum_filter(residue, side) + ndimage.minimum_filter(residue, side), side)
            / 2
        )
    assert_matches("emd", residue, modes=2)


@pytest.mark.skipif("obnlm" not in METHODS, reason="built without Despeckle_USE_OBNLM")
def test_obnlm():
    def restore(u):
        blocks = np.lib.stride_tricks.sliding_window_view(u, (3, 3))
        result = np.zeros_like(u)
        for y, x in np.ndindex(blocks.shape[0] - 4, blocks.shape[1] - 4):
            own, others = blocks[y + 2, x + 2], blocks[y : y + 5, x : x + 5].reshape(-1, 3, 3)
            alike = np.abs(np.log(others.mean(axis=(1, 2)) / own.mean())) <= -np.log(0.9)
            weights = alike * np.exp(-((own - others) ** 2 / others).mean(axis=(1, 2)) / 3**2)
            result[y + 2 : y + 5, x + 2 : x + 5] += np.average(others, 0, weights) / 9
        return result

    parameters = {"patch_radius": 1, "search_radius": 2, "search_step": 1, "smoothing": 3, "mean_ratio": 0.9}
    assert_matches("obnlm", padded(restore, PICTURE, 4), **parameters)


def undecimated_llmmse(group, variance):
    low, *levels = pywt.swtn(group, "haar", 3, trim_approx=True, norm=True)
    impulse = np.zeros_like(group)
    impulse[0, 0, 0] = 1
    unit_low, *units = pywt.swtn(impulse, "haar", 3, trim_approx=True, norm=True)
    for bands, unit in zip(levels, units, strict=True):
        for key, band in bands.items():
            gain = max(1 - variance * np.sum(unit[key] ** 2) / np.mean(band**2), 0)
            bands[key], unit[key] = gain * band, gain * unit[key]
    response = pywt.iswtn([unit_low, *units], "haar", norm=True)
    return pywt.iswtn([low, *levels], "haar", norm=True), 1 / np.sum(response**2)


def wiener_by_estimate(group, basic, variance):
    haar = np.hstack(pywt.wavedec(np.eye(16), "haar"))
    noisy, signal_only = (
        np.tensordot(haar.T, fft.dctn(values, axes=(1, 2), norm="ortho"), 1) for values in (group, basic)
    )
    gains = signal_only**2 / (signal_only**2 + variance)
    gains[0, 0, 0] = 1
    return fft.idctn(np.tensordot(haar, gains * noisy, 1), axes=(1, 2), norm="ortho"), 1 / np.sum(gains**2)


def test_sar_bm3d(tmp_path):
    lift = model_of(PICTURE, tmp_path)["typical_level"] / 4

    def step(noisy, basic):
        sums, weights = np.zeros_like(noisy), np.full_like(noisy, 1e-30)
        for top, left in np.mgrid[4 : len(noisy) - 10 : 4, 4 : noisy.shape[1] - 10 : 4].reshape(2, -1).T:
            places = [np.s_[top + y - 2 : top + y + 6, left + x - 2 : left + x + 6] for y, x in np.ndindex(5, 5)]
            z, x = (
                np.array([image[place] for place in places]) + lift
                for image in (noisy, noisy if basic is None else basic)
            )
            unlike = np.log(z / z[12] + z[12] / z) + (0 if basic is None else (x - x[12]) ** 2 / (x * x[12]))
            nearest = np.argsort(unlike.sum(axis=(1, 2)), kind="stable")[:16]
            z, x, variance = z[nearest] - lift, x[nearest] - lift, (0.22 * (z[12].mean() - lift)) ** 2
            blocks, weight = undecimated_llmmse(z, variance) if basic is None else wiener_by_estimate(z, x, variance)
            for number, block in zip(nearest, blocks, strict=True):
                sums[places[number]] += weight * block
                weights[places[number]] += weight
        return sums / weights

    noisy, inner = PICTURE.astype(float), np.s_[24:-26, 24:-26]
    result = filtered(PICTURE, "sar-bm3d", search_radius=2, contrast=0.22)
    np.testing.assert_allclose(result[inner], step(noisy, step(noisy, None))[inner], atol=0.05)


@pytest.mark.parametrize("method", SMOOTHING)
def test_defaults_gain_three_decibels(method):
    scan, truth = simulated("--width=200", "--height=160", "--linear", "--bare")
    assert np.mean((filtered(scan, method) - truth.astype(float)) ** 2) < np.mean((scan - truth.astype(float)) ** 2) / 2


@pytest.mark.parametrize("method", SMOOTHING)
def test_a_mask_holds_and_tiles_do_not_show(method, tmp_path):
    pixels, mask = speckled(150, 90), np.ones((150, 90), np.uint8)
    mask[60:70, 20:50], pixels[5, 5] = 0, np.nan
    metaimage.write(tmp_path / "mask.mha", mask)

    def masked(hidden, threads):
        source = metaimage.write(tmp_path / "in.mha", np.where(mask, pixels, np.float32(hidden)))
        despeckle(
            source, tmp_path / "out.mha", "--method", method, "--mask", tmp_path / "mask.mha", "--overwrite", threads
        )
        return metaimage.read(tmp_path / "out.mha")

    first, second = masked(0, "--threads=1"), masked(1e4, "--threads=4")
    np.testing.assert_array_equal(first[mask > 0], second[mask > 0])
    assert (second[mask == 0] == 1e4).all()
    assert np.isnan(first).sum() == 1


@pytest.mark.parametrize("method", SMOOTHING)
def test_tiny_and_flat_images_pass(method):
    for pixels in (np.full((1, 1), 7, np.uint8), np.zeros((40, 30), np.uint8), np.full((3, 9, 8), -5, np.int16)):
        np.testing.assert_array_equal(filtered(pixels, method), pixels)
