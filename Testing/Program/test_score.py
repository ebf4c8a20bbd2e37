"""The measures, against scikit-image, their formulas and analytic cases."""

import metaimage
import numpy as np
import pytest
from program import ROOT, despeckle, filtered, refusal, report, simulated
from scipy import ndimage, optimize, special
from skimage import measure, metrics

NOISY, TRUTH = simulated("--width=400", "--height=300", "--linear", "--bare")
SMOOTH = filtered(NOISY, "llmmse")
WANG = {"gaussian_weights": True, "use_sample_covariance": False}


@pytest.fixture
def score(tmp_path):
    def of(result, *flags, **images):
        named = [f"--{name}={metaimage.write(tmp_path / f'{name}.mha', image)}" for name, image in images.items()]
        return report("score", metaimage.write(tmp_path / "result.mha", result), *flags, *named)

    return of


@pytest.mark.parametrize(
    ("dtype", "gain", "peak"), [(np.uint8, 1, 255), (np.uint16, 200, 65535), (np.float32, 0.01, None)]
)
@pytest.mark.parametrize("result", [NOISY, SMOOTH], ids=["noisy", "smooth"])
def test_psnr_and_ssim_match_scikit_image(score, result, dtype, gain, peak):
    result, truth = (image.astype(dtype) * dtype(gain) for image in (result, TRUTH))
    scores, peak = score(result, reference=truth), peak or np.ptp(truth)
    assert scores["psnr"] == pytest.approx(metrics.peak_signal_noise_ratio(truth, result, data_range=peak), abs=1e-4)
    assert scores["ssim"] == pytest.approx(
        metrics.structural_similarity(truth, result, data_range=peak, **WANG), abs=1e-4
    )


def test_a_volume_has_a_window_in_3d(score, volume):
    smooth = ndimage.uniform_filter(volume, 3)
    assert score(volume, reference=smooth)["ssim"] == pytest.approx(
        metrics.structural_similarity(smooth, volume, **WANG), abs=1e-4
    )


def test_the_formulas_within_a_mask(score):
    mask = np.zeros_like(TRUTH)
    mask[20:250, 30:300] = 1
    scores, inside = score(NOISY, reference=TRUTH, mask=mask), mask > 0
    a, b = NOISY.astype(float), TRUTH.astype(float)
    error = np.mean((a - b)[inside] ** 2)
    ma, mb, aa, bb, ab = (
        ndimage.uniform_filter(values, 8, origin=-1)[inside] for values in (a, b, a * a, b * b, a * b)
    )
    expected = {
        "rmse": np.sqrt(error),
        "snr": 10 * np.log10(b[inside].var() / error),
        "ncc": np.sum((a * b)[inside]) / np.linalg.norm(a[inside]) / np.linalg.norm(b[inside]),
        "beta": np.corrcoef(ndimage.laplace(a)[inside], ndimage.laplace(b)[inside])[0, 1],
        "iqi": np.mean(4 * (ab - ma * mb) * ma * mb / ((aa + bb - ma**2 - mb**2) * (ma**2 + mb**2))),
    }
    assert {name: scores[name] for name in expected} == pytest.approx(expected, abs=1e-4)


def test_the_truth_scores_best(score):
    scores = score(TRUTH, reference=TRUTH, input=TRUTH)
    assert [scores[name] for name in ("ssim", "beta", "fom", "ncc", "iqi", "edge_strength", "ssi")] == pytest.approx(
        [1] * 7
    )
    assert (scores["rmse"], scores["removed_structure"], scores["psnr"]) == (0, 0, None)


def edge(blur, place=60.3):
    return np.tile(100 + 50 * special.erf((np.arange(120) - place) / blur / np.sqrt(2)), (80, 1)).astype(np.float32)


@pytest.mark.parametrize("blur", [1.5, 3])
def test_a_gaussian_edge(score, blur):
    scores = score(edge(blur), reference=edge(0.8), input=edge(0.8))
    assert scores["edge_width"] == pytest.approx(2.56 * blur, rel=0.05)
    # A central difference adds a third to the variance of a blur.
    assert scores["edge_strength"] == pytest.approx(np.sqrt((0.64 + 4 / 3) / (blur**2 + 4 / 3)), rel=0.03)
    assert 1 - scores["removed_structure"] == pytest.approx(np.sqrt((0.64 + 28 / 3) / (blur**2 + 28 / 3)), rel=0.01)


def test_pratts_merit_of_an_edge_out_of_place(score):
    assert score(edge(1, 62.3), reference=edge(1))["fom"] == pytest.approx(1 / (1 + 2**2 / 9))


def test_regions_of_rayleigh_speckle(score):
    noise = np.random.default_rng(1).rayleigh(100, (300, 400)).astype(np.float32)
    assert score(noise)["enl"] == pytest.approx(np.pi / (4 - np.pi), rel=0.03)
    noise[:, 200:] /= 2
    scores = score(noise / 2 + noise.mean(0) / 2, "--background=0,0,200,300", input=noise)
    assert scores["ssi"] == pytest.approx(0.5, rel=0.02)
    scores = score(noise, "--background=0,0,200,300", "--target=200,0,400,300")
    assert scores["cnr"] == pytest.approx(np.sqrt(np.pi / (4 - np.pi) / 5), rel=0.02)
    assert scores["gcnr"] == pytest.approx(4 ** (-1 / 3) - 4 ** (-4 / 3), abs=0.01)


def test_blur_wins_the_smoothing_and_loses_the_resolution(score, tmp_path):
    blurred, kept = score(filtered(NOISY, "gaussian", sigma=6), input=NOISY), score(SMOOTH, input=NOISY)
    assert min(blurred["enl"], kept["enl"]) > 10 * score(NOISY)["enl"]
    assert blurred["edge_width"] > 1.5 * kept["edge_width"]
    assert blurred["removed_structure"] > 2 * kept["removed_structure"]
    assert [line.split()[0] for line in despeckle("score", tmp_path / "result.mha").stdout.splitlines()] == [
        "enl",
        "edge_width",
    ]


def gaussian_shape(ratio):
    def excess(shape):
        return special.gamma(2 / shape) ** 2 / special.gamma(1 / shape) / special.gamma(3 / shape) - ratio

    return 10 if excess(10) < 0 else optimize.brentq(excess, 0.2, 10)


def niqe_features(levels, side):
    """Mittal's equations 1 to 8: 18 numbers for each patch."""
    mean, square = (ndimage.gaussian_filter(levels**power, 7 / 6, truncate=2.5) for power in (1, 2))
    normalised = np.pad((levels - mean) / (np.sqrt(np.abs(square - mean**2)) + 1), 1, "symmetric")
    for top, left in side * np.array(list(np.ndindex(*np.array(levels.shape) // side))) + 1:
        own, *neighbours = (
            normalised[top + down :, left + across :][:side, :side]
            for down, across in ((0, 0), (0, 1), (1, 0), (1, 1), (1, -1))
        )
        features = [gaussian_shape(np.abs(own).mean() ** 2 / np.mean(own**2)), np.mean(own**2)]
        for products in (own * other for other in neighbours):
            low, high = (np.sqrt(np.mean(products[half] ** 2)) for half in (products < 0, products >= 0))
            skew = low / high
            ratio = np.abs(products).mean() ** 2 / np.mean(products**2)
            shape = gaussian_shape(ratio * (skew**3 + 1) * (skew + 1) / (skew**2 + 1) ** 2)
            first, second, third = special.gamma(np.arange(1, 4) / shape)
            features += [shape, (high - low) * np.sqrt(first / third) * second / first, low**2, high**2]
        yield features


def test_niqe_matches_its_equations(score, tmp_path):
    def statistics(image):
        halved = measure.block_reduce(image.astype(float), 2, np.mean)
        features = np.hstack([list(niqe_features(image.astype(float), 48)), list(niqe_features(halved, 24))])
        return features.mean(axis=0), np.cov(features.T)

    random = np.random.default_rng(5)
    good, other = (
        np.uint8(np.clip(128 + 90 * ndimage.gaussian_filter(random.normal(size=(384, 480)), speckle_size), 0, 255))
        for speckle_size in (1, (0.8, 1.5))
    )
    despeckle(
        "fit-niqe", metaimage.write(tmp_path / "good.mha", good), "--mask=none", "--save-model", tmp_path / "model"
    )
    (first, first_spread), (second, second_spread) = statistics(good), statistics(other)
    distance = np.sqrt((first - second) @ np.linalg.solve((first_spread + second_spread) / 2, first - second))
    assert score(other, "--niqe-model", tmp_path / "model")["niqe"] == pytest.approx(distance, rel=0.005)


def test_niqe_is_low_for_pictures_like_the_models(score, tmp_path):
    good = [
        metaimage.write(tmp_path / f"{seed}.mha", simulated("--linear", "--bare", f"--seed={seed}")[0])
        for seed in (2, 3)
    ]
    despeckle("fit-niqe", *good, "--save-model", tmp_path / "model")
    for model in (tmp_path / "model", ROOT / "Testing/Formats/version1.niqe"):
        assert 3 * score(NOISY, "--niqe-model", model)["niqe"] < score(SMOOTH, "--niqe-model", model)["niqe"]
    assert "line 1: not a NIQE model" in refusal("score", good[0], "--niqe-model", good[1])
    small = metaimage.write(tmp_path / "small.mha", NOISY[:100])
    assert "16 textured patches" in refusal("fit-niqe", small, "--mask=none", "--save-model", tmp_path / "few")


def test_bad_input_is_named(tmp_path):
    whole, part = metaimage.write(tmp_path / "whole.mha", NOISY), metaimage.write(tmp_path / "part.mha", NOISY[:9])
    assert "part.mha: its size is 400x9x1" in refusal("score", whole, "--reference", part)
    assert "outside" in refusal("score", whole, "--background=0,0,500,20", status=2)
    assert "background" in refusal("score", whole, "--target=0,0,5,5", status=2)
