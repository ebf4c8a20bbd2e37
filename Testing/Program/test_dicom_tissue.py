"""Only tissue changes."""

import numpy as np
import pydicom
import pytest
from dicom_files import pixels_of, region, result_of, variant
from PIL import Image
from program import despeckle, report, run, simulated
from screens import fan, speckle

SIZE = ("--width=480", "--height=360")


def roughness(pixels):
    return np.abs(np.diff(pixels[220:300, 190:290].astype(float), 2, axis=0)).mean()


@pytest.mark.parametrize("coding", ["dcmconv", "dcmcjpeg +eb +q 85"])
@pytest.mark.parametrize("kind", [(), ("--colour", "--linear")])
def test_text_calipers_traces_and_flow_keep_their_values(kind, coding, tmp_path):
    scan, bare = simulated(*SIZE, *kind)[0], simulated(*SIZE, *kind, "--bare")[0]
    drawn = (np.abs(scan.astype(int) - bare) > 60).reshape(360, 480, -1).any(axis=2)
    despeckle("simulate", tmp_path / "plain.dcm", *SIZE, *kind)
    run(*coding.split(), tmp_path / "plain.dcm", tmp_path / "coded.dcm")
    before = result_of(tmp_path / "coded.dcm", tmp_path, "--strength=0").pixel_array
    after = result_of(tmp_path / "coded.dcm", tmp_path, method="auto").pixel_array
    assert drawn.sum() > 500
    assert (after[drawn] != before[drawn]).mean() <= (0.01 if "jpeg" in coding else 0)
    assert roughness(after) < 0.4 * roughness(before)


@pytest.mark.parametrize("tint", [(1, 0.8, 0.5), (0.55, 0.75, 1)])
def test_tinted_tissue_is_filtered_and_keeps_its_tint(picture, tint, tmp_path):
    tinted = np.rint(simulated(*SIZE)[0][..., None] * tint).astype(np.uint8)
    colour = {"SamplesPerPixel": 3, "PhotometricInterpretation": "RGB", "PlanarConfiguration": 0}
    source = variant(picture, tmp_path / "a.dcm", tinted, Rows=360, Columns=480, **colour)
    result = result_of(variant(source, source, SequenceOfUltrasoundRegions=None), tmp_path).pixel_array
    assert roughness(result) < 0.4 * roughness(tinted)
    assert np.abs(result - result.max(axis=2, keepdims=True) * tint).max() < 4


def test_dual_views_get_a_model_each(picture, tmp_path):
    left = simulated("--width=320", "--height=240", "--linear", "--bare")[0]
    views = [region(picture, (x, 0, x + 319, 239)) for x in (0, 320)]
    both = np.hstack([left, left // 2])
    source = variant(picture, tmp_path / "dual.dcm", both, Columns=640, SequenceOfUltrasoundRegions=views)
    strong, weak = (view["speckle"]["deviation"] for view in report("inspect", source)["views"])
    assert weak == pytest.approx(strong / 2, rel=0.15)
    alone = result_of(variant(picture, tmp_path / "left.dcm", left), tmp_path).pixel_array
    assert np.abs(result_of(source, tmp_path).pixel_array[:, :320] - alone.astype(int)).mean() < 0.5


def test_a_picture_with_no_tissue_passes_through_with_a_note(picture, tmp_path):
    table = np.zeros((240, 320), np.uint8)
    table[20::30], table[:, 10::60], table[:15] = 255, 200, 90
    source = variant(picture, tmp_path / "table.dcm", table)
    assert "no speckled tissue" in despeckle(source, tmp_path / "out.dcm").stderr
    np.testing.assert_array_equal(pydicom.dcmread(tmp_path / "out.dcm").pixel_array, table)


def test_the_overlay_shows_all_that_may_change(picture, tmp_path):
    despeckle("inspect", picture, "--overlay", tmp_path / "overlay.png")
    overlay = np.asarray(Image.open(tmp_path / "overlay.png"))
    green = overlay[..., 1] > overlay[..., 0]
    changed = result_of(picture, tmp_path).pixel_array != pixels_of(picture)
    assert not changed[~green].any()
    assert changed[green].mean() > 0.9


@pytest.mark.parametrize(
    ("photometric", "signed", "padding", "limit"),
    [("MONOCHROME2", 0, 4095, None), ("MONOCHROME1", 0, 3000, 3010), ("MONOCHROME2", 1, -2000, None)],
)
def test_declared_padding_stays(picture, photometric, signed, padding, limit, tmp_path):
    inside = fan(240, 320, top=4)
    inside[100:104, 150:170] = False
    filling = padding + np.arange(320) % (1 + (limit or padding) - padding)
    pixels = np.where(inside, speckle(240, 320).astype(int) * 10, filling).astype(np.int16 if signed else np.uint16)
    bits = {"BitsAllocated": 16, "BitsStored": 12, "HighBit": 11, "PixelRepresentation": signed}
    source = variant(picture, tmp_path / "a.dcm", pixels, PhotometricInterpretation=photometric, **bits)
    data = pydicom.dcmread(source)
    for keyword, value in (("PixelPaddingValue", padding), ("PixelPaddingRangeLimit", limit)):
        if value is not None:
            data.add_new(keyword, "SS" if signed else "US", value)
    data.save_as(source)
    result = result_of(source, tmp_path).pixel_array
    np.testing.assert_array_equal(result[~inside], pixels[~inside])
    assert pixels[inside].min() <= result[inside].min() < result[inside].max() <= pixels[inside].max()
    assert (result != pixels)[inside].mean() > 0.95


@pytest.mark.parametrize(("modes", "is_filtered"), [("0001", True), ("0011", True), ("0002", False), ("000C", False)])
def test_image_type_says_whether_there_is_a_scan(picture, modes, is_filtered, tmp_path):
    kind = ["ORIGINAL", "PRIMARY", "ABDOMINAL", modes]
    source = variant(picture, tmp_path / "a.dcm", ImageType=kind, SequenceOfUltrasoundRegions=None)
    despeckle(source, tmp_path / "out.dcm")
    assert (pydicom.dcmread(tmp_path / "out.dcm").pixel_array != pixels_of(source)).any() == is_filtered
