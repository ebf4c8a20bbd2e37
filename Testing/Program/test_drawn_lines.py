"""A thin line over bright tissue comes out as a clean line on smooth tissue."""

import metaimage
import numpy as np
import pytest
from program import despeckle
from scipy import ndimage
from screens import cross, speckle, stroke, through_jpeg

SIZE = (200, 260)
SOFT = np.maximum(stroke(*SIZE, (20, 20), (240, 55)), stroke(*SIZE, (190, 70), (225, 180)))
CRISP = SOFT > 0.55
CRISP[85, 20:160] = CRISP[140:142, 44:140:8] = CRISP[140:142, 45:140:8] = True
for middle in (30, 150):
    cross(CRISP, middle, 140, 1)


def drawn(cover, seed=0, ink=255):
    tissue = speckle(*SIZE, seed, gain=np.full(SIZE, 3.0))
    return np.rint(tissue + cover * (ink - tissue.astype(float))).astype(np.uint8)


def barbs(result, cover):
    """The share of the bare pixels beside the ink that stand out from the smooth tissue."""
    beside = ndimage.binary_dilation(cover > 0, iterations=2) & (cover == 0)
    return (np.abs(result[beside] - np.median(result)) > 15).mean()


@pytest.fixture
def result_of(tmp_path):
    def through(pixels, *options, channels=1):
        despeckle(metaimage.write(tmp_path / "in.mha", pixels, channels), tmp_path / "out.mha", *options)
        return metaimage.read(tmp_path / "out.mha")

    return through


# With the speckle left in, some 40% of those pixels stand out.
@pytest.mark.parametrize(("store", "most"), [(np.asarray, 0.01), (through_jpeg, 0.05)])
def test_crisp_lines_dots_and_calipers_keep_only_their_ink(result_of, store, most):
    picture = store(drawn(CRISP))
    result = result_of(picture)
    np.testing.assert_array_equal(result[CRISP], picture[CRISP])
    assert barbs(result, CRISP) < most


@pytest.mark.parametrize("store", [np.asarray, through_jpeg])
def test_a_soft_line_keeps_its_edge(result_of, store):
    picture = store(drawn(SOFT))
    result = result_of(picture)
    # Faint ink on a null of the speckle may have the level of the smooth tissue, and then needs no keeping.
    np.testing.assert_allclose(result[SOFT > 0.25], picture[SOFT > 0.25].astype(int), atol=5)
    assert barbs(result, SOFT) < 0.1


def test_soft_lines_that_cross_are_no_text(result_of):
    cover = np.maximum(stroke(*SIZE, (30, 40), (230, 150)), stroke(*SIZE, (40, 160), (220, 30)))
    assert barbs(result_of(drawn(cover)), cover) < 0.15


def test_lines_that_stand_still_in_a_clip_are_clean_in_every_frame(result_of):
    clip = np.stack([drawn(CRISP, seed) for seed in range(7)])
    for before, after in zip(clip, result_of(clip, "--frames"), strict=True):
        np.testing.assert_array_equal(after[CRISP], before[CRISP])
        assert barbs(after, CRISP) < 0.01


def test_a_still_line_that_strays_by_a_pixel_stays(result_of):
    covers = np.stack([CRISP] * 7)
    covers[1, 85, 60] = False
    covers[1, 84, 60] = True
    clip = np.stack([drawn(cover, seed) for seed, cover in enumerate(covers)])
    np.testing.assert_array_equal(result_of(clip, "--frames")[covers], clip[covers])


def test_a_coloured_line_is_clean(result_of):
    picture = np.dstack([drawn(CRISP, ink=ink) for ink in (255, 255, 0)])
    result = result_of(picture, channels=3)
    np.testing.assert_array_equal(result[CRISP], picture[CRISP])
    assert barbs(result[..., 1], CRISP) < 0.05
