"""`--compress same` and `--compress jpeg`."""

import numpy as np
import pydicom
import pytest
from dicom_files import conformance_errors, encoded, pixels_of, result_of, variant, with_palette
from PIL import Image
from program import despeckle, report
from pydicom import uid
from pydicom.pixel_data_handlers.util import convert_color_space

RAMP = np.arange(256)


def decoded(result, folder):
    """By GDCM."""
    plain = pydicom.dcmread(encoded("gdcmconv --raw", result.filename, folder))
    pixels = plain.pixel_array
    return (
        convert_color_space(pixels, "YBR_FULL", "RGB") if "YBR_FULL" in plain.PhotometricInterpretation else pixels
    ).astype(int)


def as_file(command, source, folder):
    return encoded(command, source, folder).rename(folder / "source.dcm")


def size_of(dataset):
    return len(dataset.PixelData)


@pytest.mark.parametrize(
    ("command", "syntax"),
    [
        ("dcmconv +tb", uid.ExplicitVRLittleEndian),
        ("dcmconv +td", uid.JPEGLSLossless),
        ("dcmcrle", uid.RLELossless),
        ("dcmcjpeg +el +sv 6", uid.JPEGLosslessSV1),
        ("dcmcjpls", uid.JPEGLSLossless),
        ("gdcmconv --j2k", uid.JPEGLSLossless),
    ],
)
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "deep_clip", "signed_clip"])
def test_lossless_stays_lossless(clip, command, syntax, request, tmp_path):
    source = as_file(command, request.getfixturevalue(clip), tmp_path)
    plain = result_of(source, tmp_path).pixel_array
    result = result_of(source, tmp_path, "--compress=same")
    assert result.file_meta.TransferSyntaxUID == syntax
    assert result.get("LossyImageCompression") != "01"
    np.testing.assert_array_equal(decoded(result, tmp_path), plain)
    if clip != "signed_clip":
        assert conformance_errors(result.filename) <= conformance_errors(request.getfixturevalue(clip))


@pytest.fixture(scope="module")
def signed_clip(deep_clip, tmp_path_factory):
    pixels = pixels_of(deep_clip).astype(np.int16) // 2 - 1000
    return variant(deep_clip, tmp_path_factory.mktemp("signed") / "a.dcm", pixels, PixelRepresentation=1)


@pytest.mark.parametrize(
    ("clip", "command"),
    [
        ("grey_clip", "dcmcjpeg +eb"),
        ("grey_clip", "dcmcjpeg +ep"),
        ("grey_clip", "dcmcjpls +en"),
        ("grey_clip", "gdcmconv --j2k --lossy --irreversible -r 6"),
        ("colour_clip", "dcmcjpeg +eb"),
        ("colour_clip", "dcmcjpeg +eb +s4"),
        ("colour_clip", "dcmcjpeg +eb +cr +s4"),
        ("deep_clip", "dcmcjpeg +ee +bt"),
    ],
)
def test_lossy_stays_lossy_and_its_history_grows(clip, command, request, tmp_path):
    source = as_file(command, request.getfixturevalue(clip), tmp_path)
    plain = result_of(source, tmp_path)
    record = report(source, tmp_path / "same.dcm", "--method=llmmse", "--compress=same")
    result = pydicom.dcmread(tmp_path / "same.dcm")
    assert "outside the tissue were compressed again" in record["notes"][0]
    assert result.LossyImageCompressionMethod == [plain.LossyImageCompressionMethod, "ISO_10918_1"]
    assert result.LossyImageCompressionRatio == pytest.approx(
        [plain.LossyImageCompressionRatio, size_of(plain) / size_of(result)], 0.01
    )
    assert size_of(result) < 1.2 * size_of(pydicom.dcmread(source))
    assert (decoded(result, tmp_path) - plain.pixel_array).std() < 0.015 * plain.pixel_array.max()
    assert conformance_errors(result.filename) <= conformance_errors(plain.filename)


@pytest.mark.parametrize("quality", [5, 50, 90, 100])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip"])
def test_a_block_of_jpeg_that_did_not_change_loses_nothing_more(clip, quality, request, tmp_path):
    source = as_file(f"dcmcjpeg +eb +q {quality}", request.getfixturevalue(clip), tmp_path)
    before = decoded(pydicom.dcmread(source), tmp_path)
    copy = result_of(source, tmp_path, "--compress=same", "--strength=0")
    np.testing.assert_array_equal(decoded(copy, tmp_path), before)
    mask = np.zeros(before.shape[1:3], np.uint8)
    mask[99:, 131:] = 255
    Image.fromarray(mask).save(tmp_path / "mask.png")
    result = decoded(result_of(source, tmp_path, "--compress=jpeg", "--mask", tmp_path / "mask.png"), tmp_path)
    np.testing.assert_array_equal(result[:, :96], before[:, :96])
    np.testing.assert_array_equal(result[:, :, :127], before[:, :, :127])
    assert (result != before).any()


@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip"])
def test_jpeg_is_baseline_and_keeps_text(clip, request, tmp_path):
    source = request.getfixturevalue(clip)
    plain = result_of(source, tmp_path)
    result = result_of(source, tmp_path, "--compress=jpeg")
    assert result.file_meta.TransferSyntaxUID == uid.JPEGBaseline8Bit
    assert (result.LossyImageCompression, result.LossyImageCompressionMethod) == ("01", "ISO_10918_1")
    assert result.SeriesInstanceUID != plain.SeriesInstanceUID
    assert not conformance_errors(result.filename)
    errors = decoded(result, tmp_path) - plain.pixel_array
    assert np.abs(errors if errors.ndim == 3 else errors @ [0.299, 0.587, 0.114]).max() <= 20


@pytest.mark.parametrize(
    "told", [{"LossyImageCompressionRatio": [4, 9]}, {"LossyImageCompressionMethod": "ISO_14495_1"}]
)
def test_ratios_and_methods_stay_in_pairs(picture, told, tmp_path):
    result = result_of(
        variant(picture, tmp_path / "a.dcm", LossyImageCompression="01", **told), tmp_path, "--compress=jpeg"
    )
    assert len(result.LossyImageCompressionRatio) == len(result.LossyImageCompressionMethod)
    ((keyword, value),) = told.items()
    assert list(result.get(keyword))[:-1] == np.ravel(value).tolist()
    assert not conformance_errors(result.filename)


def test_what_baseline_cannot_hold_stays_lossless_and_says_so(deep_clip, tmp_path):
    assert "8 bits" in report(deep_clip, tmp_path / "a.dcm", "--method=llmmse", "--compress=jpeg")["notes"][0]
    np.testing.assert_array_equal(
        decoded(pydicom.dcmread(tmp_path / "a.dcm"), tmp_path), result_of(deep_clip, tmp_path).pixel_array
    )


@pytest.mark.parametrize(("compression", "error"), [("same", 0), ("jpeg", 12)])
def test_a_grey_palette_becomes_one_channel(grey_clip, compression, error, tmp_path):
    source = with_palette(grey_clip, tmp_path / "a.dcm", 255 - pixels_of(grey_clip), np.stack([RAMP[::-1]] * 3, 1))
    result = result_of(source, tmp_path, "--compress", compression)
    assert result.PhotometricInterpretation == "MONOCHROME2"
    assert not result.dir("Palette")
    assert np.abs(decoded(result, tmp_path) - result_of(grey_clip, tmp_path).pixel_array).max() <= error


def test_a_palette_with_colours_stays_and_each_pixel_takes_the_nearest(picture, tmp_path):
    order = np.random.default_rng(1).permutation(256)
    colours = np.stack([RAMP, 0.9 * RAMP, 0.7 * RAMP], 1).round().astype(int)[order]
    source = with_palette(picture, tmp_path / "a.dcm", np.argsort(order).astype(np.uint8)[pixels_of(picture)], colours)
    wanted = result_of(source, tmp_path).pixel_array.astype(int)
    result = result_of(source, tmp_path, "--compress=same")
    assert not conformance_errors(result.filename)
    assert (result.pixel_array != pixels_of(source)).mean() > 0.2
    nearest = np.min([((wanted - colour) ** 2).sum(-1) for colour in colours], 0)
    np.testing.assert_array_equal(((colours[result.pixel_array] - wanted) ** 2).sum(-1), nearest)


def test_a_clip_with_such_a_palette_becomes_rgb_and_stays_small(grey_clip, tmp_path):
    source = with_palette(grey_clip, tmp_path / "a.dcm", pixels_of(grey_clip), np.stack([RAMP, RAMP, RAMP // 2], 1))
    plain = result_of(source, tmp_path).pixel_array
    result = result_of(source, tmp_path, "--compress=same")
    np.testing.assert_array_equal(decoded(result, tmp_path), plain)
    assert size_of(result) < 1.2 * size_of(pydicom.dcmread(source))


def test_the_summary_points_to_the_option_when_results_are_five_times_larger(colour_clip, tmp_path):
    (tmp_path / "in").mkdir()
    encoded("dcmcjpeg +eb", colour_clip, tmp_path / "in")
    assert "--compress same" in despeckle(tmp_path / "in", tmp_path / "plain", "--method=llmmse").stdout
    assert (
        "--compress" not in despeckle(tmp_path / "in", tmp_path / "same", "--method=llmmse", "--compress=same").stdout
    )
    assert not despeckle(colour_clip, tmp_path / "a.dcm", "--method=llmmse").stderr
