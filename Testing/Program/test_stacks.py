"""A cine that was saved as a plain stack, whose header says nothing of time."""

import metaimage
import numpy as np
import pytest
from program import despeckle, report
from scipy import ndimage
from screens import cross, fan, lettering, raw_patches, roughness, speckle

SIZE = (200, 240)
SLICES = 12
BARE = np.stack([speckle(*SIZE, seed) for seed in range(SLICES)])


def cine():
    """With a banner, a bar, text and calipers. Returns where the scan is bare, too."""
    inside = fan(*SIZE)
    bare = BARE * inside
    frames = bare.copy()
    frames[:, :20] = 40
    frames[:, 40:140, 4:12] = np.linspace(255, 0, 100)[:, None]
    frames[:, lettering(*SIZE, (20, 4), "ABDOMEN MI 1.1") | lettering(*SIZE, (90, 100), "RT LOBE")] = 235
    for number, frame in enumerate(frames):
        cross(frame, 100 + 3 * number, 75)
        frame[lettering(*SIZE, (100, 125), str(1000 + 137 * number))] = 235
    return frames, inside & (frames == bare)


@pytest.fixture
def result_of(tmp_path):
    def through(pixels, *options, **fields):
        source = metaimage.write(tmp_path / "in.mha", pixels, 3 if pixels.ndim == 4 else 1, **fields)
        despeckle(source, tmp_path / "out.mha", "--overwrite", "--method=llmmse", *options)
        return metaimage.read(tmp_path / "out.mha")

    return through


@pytest.mark.parametrize(
    ("options", "fields", "kind"),
    [([], {}, "clip"), (["--volume"], {}, "volume"), ([], {"ElementSpacing": "0.3 0.3 0.5"}, "volume")],
)
def test_a_screen_stays_whatever_the_third_axis_is(result_of, options, fields, kind, tmp_path):
    frames, tissue = cine()
    result = result_of(frames, *options, **fields)
    assert report("inspect", tmp_path / "in.mha", *options)["kind"] == kind
    np.testing.assert_array_equal(result[~tissue], frames[~tissue])
    assert roughness(result[5, 145:175, 90:150]) < 0.4 * roughness(frames[5, 145:175, 90:150])


@pytest.mark.parametrize(
    "convert", [np.asarray, lambda grey: grey / np.float32(255), lambda grey: np.stack([grey] * 3, 3)]
)
def test_a_recording_of_a_screen_is_a_clip_and_keeps_its_header(result_of, convert, tmp_path):
    frames = convert(cine()[0])
    np.testing.assert_array_equal(result_of(frames, "--frames"), result_of(frames))
    assert "Kinds" not in metaimage.fields_of(tmp_path / "out.mha")


@pytest.mark.parametrize("slices", [[0], [4, 5], [9, 10, 11]])
def test_text_in_some_slices_stays_in_any_division(result_of, slices):
    stack = BARE.copy()
    for number in slices:
        stack[number, lettering(*SIZE, (60, 90), f"D{number} 3.86 cm")] = 250
    result = result_of(stack, "--threads=1")
    np.testing.assert_array_equal(result[stack != BARE], stack[stack != BARE])
    for before, after, text in zip(stack, result, stack != BARE, strict=True):
        assert not raw_patches(before, after)[~ndimage.binary_dilation(text, iterations=5)].any()
    np.testing.assert_array_equal(result_of(stack, "--threads=3", "--stream-divisions=5"), result)


def test_a_volume_with_wires_through_it_is_all_tissue(result_of, tmp_path):
    y, x = np.indices(SIZE)
    wires = ndimage.gaussian_filter(((y % 40 == 20) & (x % 40 == 20)).astype(float), (1, 1.8))
    volume = np.stack([speckle(*SIZE, seed, gain=1 + 1000 * wires / wires.max()) for seed in range(SLICES)])
    np.testing.assert_array_equal(result_of(volume), result_of(volume, "--mask=none"))
    assert report("inspect", tmp_path / "in.mha")["kind"] == "volume"
