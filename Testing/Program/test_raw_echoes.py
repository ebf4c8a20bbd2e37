"""RF and IQ become B-mode, and lose their speckle, in one step."""

import metaimage
import numpy as np
import pytest
from dicom_files import pixels_of, variant
from PIL import Image
from program import despeckle, filtered, records, refusal, report
from raw_echoes import CENTRE, as_plus_stores, baseband, levels_of, rf_lines
from scipy import fft, signal

LINES = rf_lines()
IQ = baseband(LINES)
PLUS = {
    "Kinds": "domain domain list",
    "UltrasoundImageOrientation": "FM",
    "Seq_Frame0001_ProbeToTrackerTransform": "1 0 7",
}


def assert_is_picture_of(result, envelope, tolerance=1):
    errors = (result - levels_of(envelope))[..., 100:-100]
    assert abs(np.median(errors)) < 3
    assert np.quantile(np.abs(errors - np.median(errors)), 0.99) < tolerance


def compounded(signals, centres):
    spectrum, frequencies = fft.fft(signals), fft.fftfreq(signals.shape[-1])
    bands = [np.abs(fft.ifft(spectrum * np.exp(-(((frequencies - centre) / 0.02) ** 2) / 2))) for centre in centres]
    return sum(band / np.median(band) for band in bands)


def result_of(source, *flags):
    despeckle(source, source.with_name("result.mha"), "--overwrite", *flags)
    return metaimage.read(source.with_name("result.mha"))


def test_envelope_along_either_axis():
    envelope = np.abs(signal.hilbert(LINES))
    assert_is_picture_of(filtered(LINES, "envelope"), envelope, 2)
    assert_is_picture_of(filtered(LINES.T.copy(), "envelope", "--strength=0.5").T, envelope, 2)


def test_frequency_compounding(tmp_path):
    result = filtered(LINES, "frequency-compounding", centre_frequency=CENTRE, bandwidth=0.12)
    assert_is_picture_of(result, compounded(LINES, (0.11, 0.15, 0.19)))
    tissue = np.s_[:16, 50:-50]
    plain = filtered(LINES, "envelope")[tissue].std()
    assert filtered(LINES, "frequency-compounding")[tissue].std() < 0.7 * plain
    # The spectrum of I and Q may lie anywhere, also below 0.
    for shift in (0, -0.45):
        iq = IQ * np.exp(2j * np.pi * shift * np.arange(IQ.shape[1])).astype("c8")
        source = metaimage.write(tmp_path / "iq.mha", np.stack([iq.real, iq.imag], -1), 2)
        result = result_of(source, "--method=frequency-compounding", "--set=bandwidth=0.12")
        assert_is_picture_of(result, compounded(IQ, (-0.04, 0, 0.04)), 5)


@pytest.mark.parametrize("image_type", ["RF_IQ_LINE", "RF_I_LINE_Q_LINE", "RF_REAL"])
def test_the_layouts_of_plus(image_type, tmp_path):
    lines = np.stack([LINES, rf_lines(2)])
    # A converter that gives no negative numbers has its zero in the middle.
    stored = (
        (lines + 30000).astype("u2")
        if image_type == "RF_REAL"
        else as_plus_stores(baseband(lines), image_type).astype("i2")
    )
    fields = {**PLUS, "ElementSpacing": "0.02 0.3 1", "Offset": "4 5 0"}
    source = metaimage.write(tmp_path / "a.mha", stored, UltrasoundImageType=image_type, **fields)
    np.testing.assert_array_equal(result_of(source, "--strength=0"), stored)
    assert metaimage.fields_of(tmp_path / "result.mha")["UltrasoundImageType"] == image_type
    assert_is_picture_of(result_of(source, "--method=envelope"), np.abs(signal.hilbert(lines)), 4)
    expected = result_of(source)
    assert {**fields, "UltrasoundImageType": "BRIGHTNESS"}.items() <= metaimage.fields_of(
        tmp_path / "result.mha"
    ).items()
    despeckle(source, tmp_path / "a.nrrd", "--strength=0")
    despeckle(tmp_path / "a.nrrd", tmp_path / "b.nrrd")
    header, _, pixels = (tmp_path / "b.nrrd").read_bytes().partition(b"\n\n")
    assert b"sizes: 600 64 2\n" in header
    assert header.count(b"image type:=") == header.count(b"type:=BRIGHTNESS") == 1
    assert pixels == expected.tobytes()


@pytest.mark.parametrize("flags", [[], ["--look=natural"], ["--method=lee", "--strength=0.5"], ["--exam=lung"]])
@pytest.mark.parametrize("kind", ["rf", "iq", "volume"])
def test_one_step_equals_the_envelope_and_then_the_method(kind, flags, tmp_path):
    pixels = {
        "rf": LINES.astype("i2"),
        "iq": np.stack([IQ.real, IQ.imag], -1),
        "volume": np.stack([LINES.T, rf_lines(2).T]),
    }[kind]
    source = metaimage.write(tmp_path / "a.mha", pixels, 1 + (kind == "iq"))
    despeckle(source, tmp_path / "envelope.mha", "--method=envelope")
    assert "the result is B-mode" in report(source, tmp_path / "one.mha", *flags)["notes"][0]
    one, envelope = metaimage.read(tmp_path / "one.mha"), metaimage.read(tmp_path / "envelope.mha")
    np.testing.assert_array_equal(one, result_of(tmp_path / "envelope.mha", *flags), strict=True)
    assert (one != envelope).any() == ("--exam=lung" not in flags)
    assert metaimage.fields_of(tmp_path / "one.mha")["UltrasoundImageType"] == "BRIGHTNESS"


def test_a_folder_and_its_rerun(tmp_path):
    (tmp_path / "in").mkdir()
    metaimage.write(tmp_path / "in/a.mha", as_plus_stores(IQ, "RF_IQ_LINE"), UltrasoundImageType="RF_IQ_LINE")
    assert records(tmp_path / "in", tmp_path / "out", "--review", tmp_path / "page.html")["a.mha"]["status"] == "done"
    assert "another size" not in (tmp_path / "page.html").read_text()
    assert records(tmp_path / "in", tmp_path / "out")["a.mha"]["reason"] == "its result exists already"
    assert report("inspect", tmp_path / "in/a.mha")["size"] == [*IQ.shape[::-1], 1]


def test_rf_lines_in_dicom(picture, tmp_path):
    words = {"BitsAllocated": 16, "BitsStored": 16, "HighBit": 15, "PixelRepresentation": 1, "Rows": 64, "Columns": 600}
    source = variant(picture, tmp_path / "a.dcm", LINES.astype("i2"), SequenceOfUltrasoundRegions=None, **words)
    despeckle(source, tmp_path / "b.dcm")
    assert np.abs(pixels_of(tmp_path / "b.dcm") - result_of(source)).max() <= 1


def test_what_is_no_echo(tmp_path):
    despeckle(metaimage.write(tmp_path / "rf.mha", LINES), tmp_path / "b.png", "--method=envelope")
    assert Image.open(tmp_path / "b.png").getextrema()[1] == 255
    assert "not RF lines" in refusal(tmp_path / "b.png", tmp_path / "c.png", "--method=envelope")
    decibels = 20 * np.log10(np.abs(IQ) / np.abs(IQ).max())
    assert result_of(metaimage.write(tmp_path / "db.mha", decibels)).dtype == np.float32
    field = np.sin(np.stack(np.indices((200, 200)), -1) / 20, dtype="f4")
    assert "2 components" in refusal(metaimage.write(tmp_path / "field.mha", field, 2), tmp_path / "c.mha")
