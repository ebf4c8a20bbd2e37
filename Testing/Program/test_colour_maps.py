"""Tissue in a colour map is filtered along it, and flow in the same colours is not."""

import metaimage
import numpy as np
import pytest
import videos
from colour_maps import MAPS, POWER_DOPPLER, distance_from
from dicom_files import pixels_of, with_palette
from PIL import Image
from program import despeckle, filtered
from scipy import ndimage
from screens import fan, lettering, raw_patches, roughness, speckle, through_jpeg

SIZE = (240, 320)
Y, X = np.indices(SIZE)
FAN = fan(*SIZE)
PLAIN = np.s_[150:205, 115:205]
WHITE, GREEN = lettering(*SIZE, (125, 90), "D1 3.2 cm"), lettering(*SIZE, (120, 115), "RT LOBE 12")


def scan(seed=0):
    return speckle(*SIZE, seed, gain=10 ** (0.7 * np.sin(X / 30) * np.sin(Y / 40))) * FAN


def screen(name, seed=0):
    picture = MAPS[name][scan(seed)]
    picture[WHITE], picture[GREEN] = 255, (0, 255, 0)
    return picture


@pytest.fixture
def result_of(tmp_path):
    def through(picture, *options):
        Image.fromarray(picture).save(tmp_path / "in.png")
        despeckle(tmp_path / "in.png", tmp_path / "out.png", "--overwrite", *options)
        return np.asarray(Image.open(tmp_path / "out.png"))

    return through


@pytest.fixture(scope="module")
def grey_result():
    return filtered(scan(), "auto", "--mask=auto")


@pytest.mark.parametrize("name", MAPS)
def test_the_result_is_the_grey_scans_result_in_the_map(result_of, grey_result, name):
    picture = screen(name)
    result, expected = result_of(picture)[PLAIN], MAPS[name][grey_result][PLAIN]
    assert distance_from(MAPS[name], result).max() <= 3
    assert np.abs(result.astype(int) - expected).mean() < 2
    # One grey may be three levels of a channel.
    assert roughness(result) < roughness(expected) + 1


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("store", [np.asarray, through_jpeg])
def test_text_on_a_map_stays_and_no_speckle_does(result_of, name, store):
    picture = store(screen(name))
    result = result_of(picture)
    np.testing.assert_array_equal(result[WHITE | GREEN], picture[WHITE | GREEN])
    tissue = ndimage.binary_erosion(FAN, iterations=4) & ~ndimage.binary_dilation(WHITE | GREEN, iterations=8)
    assert not (raw_patches(picture.sum(2), result.sum(2)) & (picture == result).all(2))[tissue].any()
    assert roughness(result[PLAIN]) < 0.25 * roughness(picture[PLAIN])
    # JPEG mixes the tints of a steep map, so the map that is learned from one is a little off.
    assert np.quantile(distance_from(MAPS[name], result[PLAIN]), 0.95) <= 15
    brightness = result.sum(2, float)
    assert (brightness - ndimage.median_filter(brightness, 9))[PLAIN].max() < 25


def test_a_blue_symbol_on_a_scan_with_little_bluish_tissue_stays(result_of):
    grey = speckle(*SIZE) * ((abs(Y - 120) < 20) & (abs(X - 160) < 25))
    picture = np.dstack([grey, grey, np.where(grey > 0, np.minimum(grey + 18.0, 255), 0)]).astype(np.uint8)
    level = int(np.median(grey[grey > 0]))
    symbol = (abs(Y - 120) < 9) & (abs(X - 160) < 9)
    picture[symbol] = (level - 28, level + 2, level + 66) + (X[symbol] % 2)[:, None]
    result = result_of(picture)
    assert (result != picture).any()
    np.testing.assert_array_equal(result[symbol], picture[symbol])


def test_no_strength_leaves_the_noise_in_a_map(result_of):
    picture = through_jpeg(screen("hot"))
    np.testing.assert_array_equal(result_of(picture, "--strength=0"), picture)


def test_a_hot_palette_is_filtered_along_it(picture, grey_result, tmp_path):
    source = with_palette(picture, tmp_path / "a.dcm", scan(), MAPS["hot"], SequenceOfUltrasoundRegions=None)
    despeckle(source, tmp_path / "out.dcm")
    assert np.abs(pixels_of(tmp_path / "out.dcm").astype(int) - MAPS["hot"][grey_result])[PLAIN].mean() < 2


def test_a_hot_video_is_filtered_along_its_map(tmp_path):
    source = videos.write(tmp_path / "a.mp4", np.stack([screen("hot", seed) for seed in range(6)]))
    despeckle(source, tmp_path / "plain.mha", "--strength=0")
    despeckle(source, tmp_path / "out.mha")
    for before, after in zip(metaimage.read(tmp_path / "plain.mha"), metaimage.read(tmp_path / "out.mha"), strict=True):
        np.testing.assert_array_equal(after[WHITE | GREEN], before[WHITE | GREEN])
        assert roughness(after[PLAIN]) < 0.25 * roughness(before[PLAIN])
        assert np.quantile(distance_from(MAPS["hot"], after[PLAIN]), 0.95) <= 10


@pytest.mark.parametrize("colours", [POWER_DOPPLER, MAPS["hot"][50:220]], ids=["power", "hot"])
@pytest.mark.parametrize("store", [np.asarray, through_jpeg])
@pytest.mark.parametrize(("share", "grain", "gain"), [(0.3, 6, 1), (0.9, 6, 1), (0.9, 1.5, 1), (0.8, 1.5, 0.25)])
def test_flow_stays_however_much_grey_tissue_it_covers(result_of, colours, store, share, grain, gain):
    random = np.random.default_rng(1)
    place, power = (ndimage.gaussian_filter(random.normal(size=SIZE), width) for width in (10, grain))
    flow = FAN & (place < np.quantile(place[FAN], share))
    picture = np.dstack([(scan() * gain).astype(np.uint8)] * 3)
    picture[flow] = colours[(np.clip(0.5 + 0.2 * power / power.std(), 0, 1) * (len(colours) - 1)).astype(int)][flow]
    picture = store(picture)
    result = result_of(picture)
    np.testing.assert_array_equal(result[flow], picture[flow])


def test_smooth_flow_with_no_tissue_in_sight_stays(result_of):
    power = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=SIZE), 8)
    picture = POWER_DOPPLER[np.clip(128 + 50 * power / power.std(), 0, 255).astype(int)] * FAN[..., None]
    np.testing.assert_array_equal(result_of(picture), picture)
