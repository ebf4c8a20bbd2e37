"""The scan area of a picture and of a clip, where no header says anything."""

import metaimage
import numpy as np
import pytest
from PIL import Image
from program import despeckle, report
from scipy import ndimage
from screens import cross, fan, lettering, raw_patches, roughness, speckle

SIZE = (360, 480)
FAN = fan(*SIZE)
INNER = ndimage.binary_erosion(FAN, iterations=3)
Y, X = np.indices(SIZE)


@pytest.fixture
def filtered(tmp_path):
    def through(pixels, *options):
        metaimage.write(tmp_path / "in.mha", pixels)
        despeckle(
            tmp_path / "in.mha", tmp_path / "out.mha", "--overwrite", *["--frames"] * (pixels.ndim == 3), *options
        )
        return metaimage.read(tmp_path / "out.mha")

    return through


@pytest.fixture
def area(tmp_path):
    def of(pixels):
        Image.fromarray(pixels).save(tmp_path / "in.png")
        despeckle("inspect", tmp_path / "in.png", "--overlay", tmp_path / "overlay.png", "--overwrite")
        overlay = np.asarray(Image.open(tmp_path / "overlay.png"))
        return overlay[..., 1] > overlay[..., 0]

    return of


def lettered(pixels, corner, text, level):
    return np.where(lettering(*pixels.shape, corner, text), np.uint8(level), pixels)


@pytest.mark.parametrize("speckle_size", [(0.6, 1.2), (1, 1.8), (2, 5)])
def test_bright_echoes_are_no_annotation(area, speckle_size):
    points = ndimage.gaussian_filter(((Y % 60 == 30) & (X % 60 == 30)).astype(float), speckle_size)
    assert area(speckle(*SIZE, speckle_size=speckle_size, gain=1 + 30 * points / points.max())).all()


@pytest.mark.parametrize("size", [(16, 16), (17, 33), (30, 900)])
def test_a_small_picture_of_plain_noise_is_tissue(area, size):
    assert area(np.random.default_rng(1).integers(0, 255, size, np.uint8)).mean() > 0.9


def test_a_scan_is_a_shape_with_its_lumens_and_shadows(area, filtered):
    lumen = np.hypot(Y - 170, (X - 200) / 1.5) < 35
    shadow = (abs(X - 300) < 22) & (Y > 200)
    picture = speckle(*SIZE, gain=10 ** (-3 * ndimage.gaussian_filter((lumen | shadow).astype(float), 4))) * FAN
    found = area(picture)
    assert (picture[lumen | shadow] == 0).mean() > 0.7
    assert found[INNER].all()
    assert not found[~FAN].any()
    assert not filtered(picture)[~FAN].any()


@pytest.mark.parametrize("background", [0, 16, 50])
def test_grey_text_in_a_banner_that_the_fan_touches_stays(filtered, background):
    picture = np.where(fan(*SIZE, top=10), speckle(*SIZE), background).astype(np.uint8)
    picture[:34] = 28
    picture = lettered(picture, (170, 20), "Phantom 12345 Gen 01/02/03", 120)
    result = filtered(picture)
    np.testing.assert_array_equal(result[:34], picture[:34])
    assert roughness(result[150:280, 180:300]) < 0.3 * roughness(picture[150:280, 180:300])


def test_text_keeps_a_margin_of_two_pixels_and_no_annotation_more(area):
    bare = speckle(*SIZE) * FAN
    picture = lettered(bare, (190, 250), "RT KIDNEY 4.25 cm", 230)
    text = picture != bare
    for x in (180, 290):
        cross(picture, x, 180)
    picture[180, 192:280:7] = 245
    annotation, found = picture != bare, area(picture)
    assert not found[annotation | ndimage.binary_dilation(text, iterations=2)].any()
    assert found[INNER & ~ndimage.binary_dilation(annotation, iterations=4)].all()


def test_dark_text_on_a_bright_label_stays(filtered):
    picture = speckle(*SIZE) * FAN
    picture[200:218, 200:270] = 215
    picture = lettered(picture, (204, 203), "D1 3.2 cm", 10)
    np.testing.assert_array_equal(filtered(picture)[201:217, 202:268], picture[201:217, 202:268])


@pytest.mark.parametrize("kind", ["spectrum", "M-mode"])
def test_a_trace_under_a_scan_stays(filtered, kind):
    picture = np.zeros((480, 640), np.uint8)
    picture[10:190, 200:440] = speckle(180, 240) * fan(180, 240, face=0, top=4)
    y, x = np.indices((240, 560))
    beat = np.maximum(np.sin(x / 22), 0) ** 3
    if kind == "spectrum":
        trace = (
            speckle(240, 560, 1, (2, 0.8)) * 1.4 * (y < 180) * ndimage.gaussian_filter(1.0 * (y > 155 - 130 * beat), 2)
        )
        trace[180] = 220
    else:
        line = speckle(300, 8, 2)[:, 4] * (np.sin(np.arange(300) / 14) > -0.3)
        trace = np.interp(y + 18 * beat * y / 240, np.arange(300), line) * (0.5 + speckle(240, 560, 3, (0.8, 1)) / 200)
    picture[215:455, 40:600] = np.minimum(trace, 255)
    result = filtered(picture)
    np.testing.assert_array_equal(result[200:], picture[200:])
    assert roughness(result[100:160, 290:350]) < 0.4 * roughness(picture[100:160, 290:350])


@pytest.mark.parametrize(("period", "zoom"), [(90, 1), (230, 1), (230, 4)])
def test_an_m_mode_that_fills_the_picture_stays(filtered, period, zoom):
    """A resting chest wall, and two walls of a ventricle that beat towards each other, with blood between them."""
    beat = np.sin(np.pi * X / period) ** 4
    near, far = 120 + 35 * beat, 270 - 45 * beat
    depth = np.where(Y < 50, Y, np.where(Y < 200, Y - 35 * beat * np.clip((Y - 50) / 70, 0, 1), Y + 45 * beat))
    tissue = ndimage.map_coordinates(speckle(420, SIZE[1], 1, (1, 14)), (depth, X), order=1)
    blood = speckle(*SIZE, 2, (1, 0.6)) * 0.25
    picture = ndimage.zoom(np.where((near < Y) & (far > Y), blood, tissue), zoom, order=1).astype(np.uint8)
    np.testing.assert_array_equal(filtered(picture), picture)


@pytest.mark.parametrize("width", [240, 440])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_trace_that_touches_a_scan_at_its_side_stays(filtered, width, direction):
    y, x = np.indices((300, width))
    beat = np.maximum(np.sin(x / 22), 0) ** 3
    line = speckle(360, 8, 2)[:, 4] * (np.sin(np.arange(360) / 14) > -0.5)
    trace = np.interp(y + 18 * beat * y / 240, np.arange(360), line) * (0.5 + speckle(300, width, 3, (0.8, 1)) / 200)
    picture = np.pad(np.hstack([speckle(300, 340), np.minimum(trace, 255)]), 30).astype(np.uint8)
    result = filtered(np.ascontiguousarray(picture[:, ::direction]))[:, ::direction]
    np.testing.assert_array_equal(result[:, 378:], picture[:, 378:])
    assert roughness(result[60:300, 60:340]) < 0.4 * roughness(picture[60:300, 60:340])


def test_a_vessel_along_its_length_is_no_m_mode(area):
    lumen = abs(Y - 170 - X / 30) < 45
    walls = np.exp(-(((abs(Y - 170 - X / 30) - 48) / 2.5) ** 2))
    assert area(speckle(*SIZE, speckle_size=(1, 3), gain=np.where(lumen, 0.08, 1 + 6 * walls))).mean() > 0.95


@pytest.mark.parametrize("speckle_size", [(1, 1.8), (2, 5)])
def test_grey_calipers_stay(filtered, speckle_size):
    bare = speckle(*SIZE, speckle_size=speckle_size)
    picture = bare.copy()
    for y in range(50, 330, 65):
        for x in range(50, 450, 75):
            cross(picture, x, y, int(np.median(bare)) + 40)
    np.testing.assert_array_equal(filtered(picture)[picture != bare], picture[picture != bare])


def test_the_arm_of_a_grey_caliper_stays_over_an_echo_as_bright(filtered):
    bare = speckle(*SIZE, gain=1 + 4 * np.exp(-(((Y - 180) / 2) ** 2)))
    picture = bare.copy()
    for x in range(50, 450, 75):
        cross(picture, x, 180, int(np.median(bare[180])) + 15)
    np.testing.assert_array_equal(filtered(picture)[picture != bare], picture[picture != bare])


@pytest.mark.parametrize("layout", ["fans", "touching rectangles", "one above the other"])
def test_two_scans_are_two_views(layout, tmp_path):
    shape = 1 if layout == "touching rectangles" else fan(280, 300, top=8)
    scans = [speckle(280, 300, speckle_size=speckle_size) * shape for speckle_size in ((0.8, 1.2), (1.6, 4))]
    picture = np.pad(np.concatenate(scans, 0 if "above" in layout else 1), 20)
    Image.fromarray(picture.astype(np.uint8)).save(tmp_path / "dual.png")
    fine, coarse = sorted(view["speckle"]["grain"][0] for view in report("inspect", tmp_path / "dual.png")["views"])
    assert coarse > 2 * fine


@pytest.mark.parametrize("method", ["auto", "llmmse"])
@pytest.mark.parametrize("brightest", [255, 190])
def test_the_grey_unit_does_not_matter(filtered, method, brightest):
    gain = 10 ** (3 * np.tanh(3 * np.sin(X / 25) * np.sin(Y / 30)))
    picture = lettered(np.minimum(speckle(*SIZE, gain=gain), brightest) * FAN, (200, 200), "LONG 1.24 cm", brightest)
    expected = filtered(picture, "--method", method)
    for kind, unit in ((np.uint16, 257), (np.float32, 1), (np.float32, 1 / 255)):
        result = filtered((picture.astype(float) * unit).astype(kind), "--method", method)
        assert np.abs(result / unit - expected).max() <= 2


def live_clip(frames=12):
    return np.stack([speckle(*SIZE, seed) * FAN for seed in range(frames)])


def assert_only_annotation_is_raw(bare, clip, result):
    for number, annotation in enumerate(clip != bare):
        assert (result[number] == clip[number])[annotation].all(), number
        far = INNER & ~ndimage.binary_dilation(annotation, iterations=5)
        assert not raw_patches(clip[number], result[number])[far].any(), number


def test_moving_annotation_is_followed_and_leaves_nothing_behind(filtered):
    bare = live_clip()
    clip = bare.copy()
    for number, frame in enumerate(clip):
        cross(frame, 170 + 12 * number, 140 + 5 * number)
        wave = (285 - 22 * np.exp(-(((X[0] + 9 * number) % 90 - 45) ** 2) / 12)).astype(int)
        frame[(np.minimum(wave, np.roll(wave, 1)) <= Y) & (np.maximum(wave, np.roll(wave, 1)) >= Y)] = 225
    assert_only_annotation_is_raw(bare, clip, filtered(clip))


@pytest.mark.parametrize("frames", [slice(0, 1), slice(0, 9), slice(7, 12)])
def test_text_may_come_and_go(filtered, frames):
    bare = live_clip()
    clip = bare.copy()
    clip[frames] = [lettered(frame, (200, 220), "LIVER SAG", 235) for frame in clip[frames]]
    assert_only_annotation_is_raw(bare, clip, filtered(clip))


def test_a_line_as_grey_as_the_tissue_is_found_by_standing_still(filtered):
    bare = live_clip()
    clip = bare.copy()
    clip[:, 130:260, [190, 290]] = clip[:, [130, 260], 190:291] = 135
    assert_only_annotation_is_raw(bare, clip, filtered(clip))


@pytest.mark.parametrize("change", [1, 6, 11])
@pytest.mark.parametrize("half_angle", [0.35, 0.75])
def test_the_area_is_found_again_when_the_screen_changes(filtered, change, half_angle):
    shapes = np.stack([FAN] * change + [fan(*SIZE, half_angle)] * (12 - change))
    clip = np.stack([speckle(*SIZE, seed) for seed in range(12)]) * shapes
    result = filtered(clip)
    assert not result[~shapes].any()
    for before, after, shape in zip(clip, result, shapes, strict=True):
        assert not raw_patches(before, after)[ndimage.binary_erosion(shape, iterations=3)].any()
