"""Raw speckle is told from what a scanner has left of it, and less is done where there is less to do.

The scans are made in NumPy, apart from the simulator that the learned filter was trained on.
"""

import metaimage
import numpy as np
import pytest
from program import despeckle, filtered, report, simulated
from scipy import ndimage

SHAPE = (320, 384)
PLAIN = np.s_[200:300, 30:350]


def scene(seed):
    """In dB: fascicles above, and plain tissue below."""
    random = np.random.default_rng(seed)
    fibres = ndimage.rotate(ndimage.gaussian_filter(random.normal(size=SHAPE), (1.5, 14)), 15, reshape=False)
    return 7 * np.clip(fibres / fibres.std() - 0.3, 0, None) * (np.arange(SHAPE[0]) < 170)[:, None]


def scan_of(seed, looks=1, pulse=1.0, gamma=1.0, reduction=0.0):
    """With its truth. `reduction` is the share of the speckle that the scanner takes."""
    random, beam = np.random.default_rng(seed + 100), (pulse, 2 * pulse)
    decibels = 10 * np.log10(ndimage.gaussian_filter(10 ** (scene(seed) / 10), pulse))
    fields = ndimage.gaussian_filter(random.normal(size=(looks, 2, *SHAPE)), (0, 0, *beam))
    fading = (10 * np.log10(np.square(fields).mean(1) / fields.var()) + 2.507).mean(0)
    return tuple(
        np.rint(255 * np.clip((decibels + share * fading + 30) / 60, 0, 1) ** gamma).astype(np.uint8)
        for share in (1 - reduction, 0)
    )


def modern(seed):
    return scan_of(seed, looks=5, pulse=1.2, reduction=0.5)


def speckle_of(pixels, folder):
    return report("inspect", metaimage.write(folder / "in.mha", pixels), "--mask=none")["views"][0]["speckle"]


def distance(first, second):
    return np.sqrt(np.mean(np.square(first.astype(float) - second)))


def methods():
    return [entry["name"] for entry in report("methods") if not entry["reads_rf"]]


@pytest.mark.parametrize("seed", range(8))
def test_speckle_is_raw_whatever_its_size_and_grey_map(seed, tmp_path):
    random = np.random.default_rng(seed)
    scan = scan_of(seed, pulse=random.uniform(0.6, 3), gamma=random.uniform(0.8, 1.9))[0]
    assert speckle_of(scan, tmp_path)["state"] == "raw"
    assert speckle_of(scan.astype(np.uint16) * 257, tmp_path)["state"] == "raw"


def test_each_step_of_a_scanner_lowers_the_rawness_and_inspect_says_so(tmp_path):
    steps = [scan_of(1)[0], scan_of(1, looks=5)[0], modern(1)[0], simulated("--linear", "--bare")[1]]
    models = [speckle_of(scan, tmp_path) for scan in steps]
    assert (np.diff([model["rawness"] for model in models]) < 0).all()
    assert [models[k]["state"] for k in (0, 2, 3)] == ["raw", "smoothed", "none"]
    assert "smoothed by the scanner" in despeckle("inspect", metaimage.write(tmp_path / "in.mha", steps[2])).stdout


def test_every_method_gives_back_a_picture_with_no_speckle():
    truth = simulated("--width=320", "--height=240", "--linear", "--bare")[1]
    for method in methods():
        assert distance(filtered(truth, method), truth) < 0.3, method


def test_a_comparison_filter_with_a_parameter_does_as_it_is_told():
    scan = modern(1)[0]
    expected = ndimage.median_filter(scan, 5)
    np.testing.assert_array_equal(filtered(scan, "median", radius=2)[4:-4, 4:-4], expected[4:-4, 4:-4])


@pytest.mark.parametrize("method", ["learned", "llmmse", "gaussian"])
def test_a_smoothed_scan_keeps_an_even_share_of_its_texture(method):
    def shares(scan, truth, *flags):
        before, after = ((own - truth.astype(float))[PLAIN] for own in (scan, filtered(scan, method, *flags)))
        return [a.std() / b.std() for a, b in zip(np.hsplit(after, 5), np.hsplit(before, 5), strict=True)]

    kept = shares(*modern(2))
    assert 0.25 < min(kept) < max(kept) < min(kept) + 0.12 < 0.75
    assert np.mean(shares(*scan_of(2))) < np.mean(kept) > np.mean(shares(*modern(2), "--strength=2"))


@pytest.mark.parametrize("seed", [1, 2])
def test_fascicles_stay_and_a_second_pass_does_little(seed):
    scan, truth = modern(seed)
    result = filtered(scan, "learned")
    assert distance(result, truth) < 0.7 * distance(scan, truth)
    true, kept = ((own - ndimage.gaussian_filter(own.astype(float), 4))[10:160] for own in (truth, result))
    assert (true * kept).sum() / (true * true).sum() > 0.9
    assert distance(filtered(result, "learned"), result) < 0.4 * distance(result, scan)


@pytest.mark.parametrize("seed", range(4))
def test_bytes_words_and_fractions_give_one_result(seed):
    scan = (modern if seed % 2 else scan_of)(seed)[0]
    expected = filtered(scan.astype("f4"), "learned")
    np.testing.assert_allclose(filtered(scan.astype("u2") * 257, "learned") / 257, expected, atol=0.003)
    # Fractions are not exact, and can tip a cell's place in the model's grey curve.
    np.testing.assert_allclose(filtered(scan.astype("f4") / 255, "learned") * 255, expected, atol=1)


def test_a_saved_model_holds_the_rawness(tmp_path):
    scan = modern(1)[0]
    despeckle("inspect", metaimage.write(tmp_path / "in.mha", scan), "--mask=none", "--save-model", tmp_path / "m")
    np.testing.assert_array_equal(filtered(scan, "llmmse", f"--model={tmp_path / 'm'}"), filtered(scan, "llmmse"))
