"""One clip in every encoding gives one result."""

import ctypes
import struct

import numpy as np
import pydicom
import pytest
from dicom_files import conformance_errors, encapsulated, encoded, pixels_of, result_of, variant
from PIL import Image
from program import refusal, report, run
from pydicom.encaps import encapsulate, generate_pixel_data_frame
from pydicom.pixel_data_handlers.util import convert_color_space

LOSSLESS = [
    "dcmconv +ti",
    "dcmconv +tb",
    "dcmconv +td",
    "dcmconv +ti -F",
    "dcmconv +te -F -e",
    "dcmcrle",
    "dcmcjpeg +e1",
    "dcmcjpeg +el +sv 6",
    "dcmcjpeg +e1 +fs 4",
    "dcmcjpeg +e1 +fs 4 -ot",
    "dcmcjpls",
    "dcmcjpls +fs 4 -ot",
    "gdcmconv --rle",
    "gdcmconv --jpeg",
    "gdcmconv --jpegls",
    "gdcmconv --j2k",
]


def assert_same_result(first, second, folder):
    np.testing.assert_array_equal(result_of(first, folder).pixel_array, result_of(second, folder).pixel_array)


def as_read(source, folder):
    return result_of(source, folder, "--strength=0").pixel_array.astype(int)


@pytest.mark.parametrize("command", LOSSLESS)
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "deep_clip"])
def test_lossless_forms_give_identical_results(clip, command, request, tmp_path):
    source = request.getfixturevalue(clip)
    assert_same_result(source, encoded(command, source, tmp_path), tmp_path)


@pytest.mark.parametrize("command", ["dcmconv", "dcmcrle", "dcmcjpls +in"])
def test_colour_by_plane(colour_clip, command, tmp_path):
    planes = variant(colour_clip, tmp_path / "a.dcm", np.moveaxis(pixels_of(colour_clip), 3, 1), PlanarConfiguration=1)
    assert_same_result(colour_clip, encoded(command, planes, tmp_path), tmp_path)


@pytest.mark.parametrize("command", ["dcmcjpeg +eb", "dcmcjpeg +eb +cr +s4", "dcmcjpeg +ee", "dcmcjpeg +ep"])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip"])
def test_lossy_jpeg_reads_as_dcmtk_decodes_it_and_keeps_its_history(clip, command, request, tmp_path):
    lossy = encoded(command, request.getfixturevalue(clip), tmp_path)
    run("dcmdjpeg", lossy, tmp_path / "decoded")
    assert np.abs(as_read(lossy, tmp_path) - pixels_of(tmp_path / "decoded")).max() <= 1
    result = result_of(lossy, tmp_path)
    assert (result.LossyImageCompression, result.LossyImageCompressionMethod) == ("01", "ISO_10918_1")
    assert not conformance_errors(result.filename)


def test_twelve_bit_jpeg(deep_clip, tmp_path):
    lossy = encoded("dcmcjpeg +ee +bt", deep_clip, tmp_path)
    run("dcmdjpeg", lossy, tmp_path / "decoded")
    np.testing.assert_array_equal(as_read(lossy, tmp_path), pixels_of(tmp_path / "decoded"))


def test_ycbcr_jpeg_under_an_rgb_header_goes_by_the_stream(colour_clip, tmp_path):
    lossy = encoded("dcmcjpeg +eb", colour_clip, tmp_path)
    assert_same_result(lossy, variant(lossy, tmp_path / "wrong.dcm", PhotometricInterpretation="RGB"), tmp_path)


@pytest.mark.parametrize("command", ["dcmconv", "dcmcrle"])
def test_full_ybr_is_converted_once(colour_clip, command, tmp_path):
    ybr = convert_color_space(pixels_of(colour_clip), "RGB", "YBR_FULL")
    source = variant(colour_clip, tmp_path / "ybr.dcm", ybr, PhotometricInterpretation="YBR_FULL")
    assert np.abs(as_read(encoded(command, source, tmp_path), tmp_path) - pixels_of(colour_clip)).max() <= 1


@pytest.mark.parametrize("model", ["YBR_FULL_422", "YBR_PARTIAL_422"])
def test_uncompressed_422_has_two_bytes_a_pixel(colour_clip, model, tmp_path):
    rgb = pixels_of(colour_clip)[:, :, ::2].repeat(2, axis=2)
    ybr = convert_color_space(rgb, "RGB", "YBR_FULL").astype(float)
    if "PARTIAL" in model:
        ybr = (ybr - [0, 128, 128]) * [219, 224, 224] / 255 + [16, 128, 128]
    pairs = np.rint(ybr[:, :, ::2][..., [0, 0, 1, 2]]).astype(np.uint8)
    source = variant(colour_clip, tmp_path / "pairs.dcm", pairs, PhotometricInterpretation=model)
    assert np.abs(as_read(source, tmp_path) - rgb).max() <= 2


@pytest.mark.parametrize("form", ["8 bits", "16 bits", "65536 entries", "segmented"])
def test_a_palette_gives_the_result_of_its_colours(grey_clip, form, tmp_path):
    grey = pixels_of(grey_clip)
    # The indices run against the brightness, so filtering them would show.
    indices, bits, table = 255 - grey, 16, np.arange(255, -1, -1, dtype="<u2") * 257
    if form == "8 bits":
        bits, table = 8, (table >> 8).astype(np.uint8)
    if form == "65536 entries":
        indices, table = 256 * indices.astype("<u2"), table.repeat(256)
    prefix, data = ("Segmented", struct.pack("<6H", 0, 1, 65535, 1, 255, 0)) if form == "segmented" else ("", table)
    depth = 8 * indices.itemsize
    path = tmp_path / "palette.dcm"
    variant(grey_clip, path, indices, BitsAllocated=depth, BitsStored=depth, HighBit=depth - 1)
    dataset = pydicom.dcmread(path)
    dataset.PhotometricInterpretation = "PALETTE COLOR"
    for colour in ("Red", "Green", "Blue"):
        dataset.add_new(f"{colour}PaletteColorLookupTableDescriptor", "US", [len(table) % 65536, 0, bits])
        dataset.add_new(f"{prefix}{colour}PaletteColorLookupTableData", "OW", bytes(data))
    dataset.save_as(path)
    result = result_of(path, tmp_path)
    np.testing.assert_array_equal(result.pixel_array, np.stack([result_of(grey_clip, tmp_path).pixel_array] * 3, -1))
    assert not result.dir("Palette")
    assert not conformance_errors(result.filename)


def test_inverted_grey_stays_inverted(grey_clip, tmp_path):
    source = variant(grey_clip, tmp_path / "a.dcm", 255 - pixels_of(grey_clip), PhotometricInterpretation="MONOCHROME1")
    result = result_of(source, tmp_path)
    assert result.PhotometricInterpretation == "MONOCHROME1"
    np.testing.assert_array_equal(255 - result.pixel_array, result_of(grey_clip, tmp_path).pixel_array)


def test_signed_pixels_keep_their_units(deep_clip, tmp_path):
    shifted = pixels_of(deep_clip).astype(np.int16) // 2 - 1000
    result = result_of(variant(deep_clip, tmp_path / "signed.dcm", shifted, PixelRepresentation=1), tmp_path)
    assert result.pixel_array.min() == -1000
    assert abs(result.pixel_array.mean() - shifted.mean()) < 8
    assert np.diff(result.pixel_array[:, 90:150, 100:140]).std() < 0.6 * np.diff(shifted[:, 90:150, 100:140]).std()


@pytest.mark.parametrize(("compression", "decoder"), [("rle", "dcmdrle"), ("jpeg-ls", "dcmdjpls")])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "deep_clip"])
def test_compressed_results_decode_to_the_plain_one(clip, compression, decoder, request, tmp_path):
    source = request.getfixturevalue(clip)
    plain = result_of(source, tmp_path).pixel_array
    result = result_of(source, tmp_path, "--compress", compression)
    assert len(result.PixelData) < plain.nbytes
    assert conformance_errors(result.filename) <= conformance_errors(source)
    for command in (decoder, "gdcmconv --raw"):
        np.testing.assert_array_equal(pixels_of(encoded(command, result.filename, tmp_path)), plain)


def test_a_wrong_delimiter_is_read_with_a_warning(picture, tmp_path):
    item_end, sequence_end = b"\xfe\xff\x0d\xe0\0\0\0\0", b"\xfe\xff\xdd\xe0\0\0\0\0"
    source = encoded("dcmconv -e", picture, tmp_path)
    source.write_bytes(source.read_bytes().replace(item_end + sequence_end, sequence_end * 2))
    assert "wrong delimiter" in report("inspect", source)["notes"][0]
    assert_same_result(picture, source, tmp_path)


def in_jpeg_xl(frame, folder, distance):
    is_deep = frame.itemsize == 2
    Image.fromarray(np.rint(frame * (65535 / 4095)).astype("u2") if is_deep else frame).save(folder / "frame.png")
    return by_cjxl(folder / "frame.png", f"--distance={distance}", f"--override_bitdepth={12 if is_deep else 8}")


def by_cjxl(source, *flags):
    run("cjxl", source, source.with_suffix(".jxl"), "--effort=3", *flags)
    return source.with_suffix(".jxl").read_bytes()


@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "deep_clip"])
def test_jpeg_xl(clip, request, tmp_path):
    source = request.getfixturevalue(clip)
    pixels = pixels_of(source)
    frames = [in_jpeg_xl(frame, tmp_path, 0) for frame in pixels]
    coded = encapsulated(source, tmp_path / "a.dcm", "110", frames)
    np.testing.assert_array_equal(as_read(coded, tmp_path), pixels)
    assert report("inspect", coded)["dicom"]["encoding"] == "JPEG XL"
    assert result_of(coded, tmp_path, "--compress=same").file_meta.TransferSyntaxUID.name.startswith("JPEG-LS")
    encapsulated(source, coded, "110", [*frames[:2], frames[2][:-40]])
    assert "JPEG XL frame is truncated" in refusal(coded, tmp_path / "out.dcm")

    frames = [in_jpeg_xl(frame, tmp_path, 0.3) for frame in pixels]
    encapsulated(source, coded, "112", frames, PhotometricInterpretation="XYB" if pixels.ndim == 4 else "MONOCHROME2")
    assert np.abs(as_read(coded, tmp_path) - pixels.astype(float)).mean() < pixels.max() / 100
    assert result_of(coded, tmp_path).LossyImageCompressionMethod == "ISO_18181_1"


@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip"])
def test_a_jpeg_that_was_recompressed_has_its_very_pixels(clip, request, tmp_path):
    source, streams = request.getfixturevalue(clip), {"50": [], "111": []}
    for frame in pixels_of(source):
        Image.fromarray(frame).save(tmp_path / "frame.jpg")
        streams["50"].append((tmp_path / "frame.jpg").read_bytes())
        streams["111"].append(by_cjxl(tmp_path / "frame.jpg", "--lossless_jpeg=1"))
    read = [as_read(encapsulated(source, tmp_path / "a.dcm", *stream), tmp_path) for stream in streams.items()]
    np.testing.assert_array_equal(*read)


def jpeg_ls_of(frame, bits):
    """DCMTK and GDCM write only 8 bits, so this calls CharLS through its interface for C."""
    library, stream, size = (
        ctypes.CDLL("libcharls.so.2"),
        ctypes.create_string_buffer(2 * frame.size),
        ctypes.c_size_t(),
    )
    parameters = (ctypes.c_int32 * 40)(*frame.shape[::-1], bits, 0, 1)
    sizes = [ctypes.c_size_t(len(stream)), ctypes.c_size_t(frame.size)]
    assert library.JpegLsEncode(stream, sizes[0], ctypes.byref(size), frame.tobytes(), sizes[1], parameters, None) == 0
    return stream.raw[: size.value]


@pytest.mark.parametrize("bits", [2, 4, 6, 7])
def test_jpeg_ls_of_under_eight_bits(picture, bits, tmp_path):
    pixels = pixels_of(picture) >> (8 - bits)
    coded = encapsulated(
        picture, tmp_path / "a.dcm", "80", [jpeg_ls_of(pixels, bits)], BitsStored=bits, HighBit=bits - 1
    )
    np.testing.assert_array_equal(as_read(coded, tmp_path), pixels)


@pytest.mark.parametrize("command", ["dcmcjpeg +e1", "dcmcjpls", "gdcmconv --j2k"])
@pytest.mark.parametrize("declared", ["RGB", "YBR_FULL"])
@pytest.mark.parametrize("stored", ["RGB", "YBR_FULL"])
def test_lossless_colours_go_by_the_stream(colour_clip, stored, declared, command, tmp_path):
    rgb = pixels_of(colour_clip)
    plain = variant(
        colour_clip, tmp_path / "a.dcm", convert_color_space(rgb, "RGB", stored), PhotometricInterpretation="RGB"
    )
    coded = variant(encoded(command, plain, tmp_path), tmp_path / "b.dcm", PhotometricInterpretation=declared)
    np.testing.assert_allclose(as_read(coded, tmp_path), rgb, atol=2 * (stored != "RGB"))


@pytest.mark.parametrize("syntax", ["201", "202", "203"])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "deep_clip"])
def test_high_throughput_jpeg_2000(clip, syntax, request, tmp_path):
    source, frames = request.getfixturevalue(clip), []
    for frame in pixels_of(source):
        plain = tmp_path / ("frame.ppm" if frame.ndim == 3 else "frame.pgm")
        header = f"P{frame.ndim + 3}\n{frame.shape[1]} {frame.shape[0]}\n{4095 if frame.itemsize == 2 else 255}\n"
        plain.write_bytes(header.encode() + frame.astype(frame.dtype.newbyteorder(">")).tobytes())
        run("ojph_compress", "-i", plain, "-o", tmp_path / "frame.j2c", "-reversible", "true")
        frames.append((tmp_path / "frame.j2c").read_bytes())
    coded = encapsulated(source, tmp_path / "a.dcm", syntax, frames)
    np.testing.assert_array_equal(as_read(coded, tmp_path), pixels_of(source))
    assert "High-Throughput" in report("inspect", coded)["dicom"]["encoding"]


@pytest.mark.parametrize("command", ["dcmconv", "dcmcrle", "dcmcjpeg +eb", "dcmcjpeg +e1 +fs 4", "gdcmconv --j2k"])
@pytest.mark.parametrize("declared", [{"NumberOfFrames": 1}, {"NumberOfFrames": 2}, {"Rows": 170}, {"Columns": 240}])
def test_more_pixels_than_declared_are_refused(grey_clip, command, declared, tmp_path):
    source = variant(encoded(command, grey_clip, tmp_path), tmp_path / "a.dcm", **declared)
    assert "a.dcm: " in refusal(source, tmp_path / "out.dcm")


def test_filling_after_the_pixels_is_no_damage(grey_clip, tmp_path):
    filled = np.append(pixels_of(grey_clip), np.zeros(1001, np.uint8))
    np.testing.assert_array_equal(
        as_read(variant(grey_clip, tmp_path / "a.dcm", filled), tmp_path), pixels_of(grey_clip)
    )


@pytest.mark.parametrize("command", ["dcmcjpeg +eb", "dcmcjpeg +e1", "dcmcjpls", "dcmcrle"])
def test_a_frame_that_lacks_a_sector_is_refused(grey_clip, command, tmp_path):
    dataset = pydicom.dcmread(encoded(command, grey_clip, tmp_path))
    first, second, third = generate_pixel_data_frame(dataset.PixelData, 3)
    dataset.PixelData = encapsulate([first, second[:3000] + second[3512:], third])
    dataset.save_as(tmp_path / "cut.dcm")
    assert "cut.dcm: " in refusal(tmp_path / "cut.dcm", tmp_path / "out.dcm")


def test_filling_in_a_jpeg_frame_is_no_damage(grey_clip, tmp_path):
    plain = encoded("dcmcjpeg +eb", grey_clip, tmp_path)
    dataset = pydicom.dcmread(plain)
    frames = [frame[: frame.rindex(b"\xff\xd9")] for frame in generate_pixel_data_frame(dataset.PixelData, 3)]
    dataset.PixelData = encapsulate([frame.rstrip(b"\xff") + bytes(100) + b"\xff\xd9" for frame in frames])
    dataset.save_as(tmp_path / "filled.dcm")
    np.testing.assert_array_equal(as_read(tmp_path / "filled.dcm", tmp_path), as_read(plain, tmp_path))


@pytest.mark.parametrize("command", ["dcmcrle", "dcmcjpeg +eb", "dcmcjpeg +e1", "dcmcjpls", "gdcmconv --j2k"])
def test_a_frame_cut_short_is_refused(grey_clip, command, tmp_path):
    dataset = pydicom.dcmread(encoded(command, grey_clip, tmp_path))
    *whole, last = generate_pixel_data_frame(dataset.PixelData, 3)
    dataset.PixelData = encapsulate([*whole, last[: len(last) // 2]])
    dataset.save_as(tmp_path / "cut.dcm")
    assert "cut.dcm: " in refusal(tmp_path / "cut.dcm", tmp_path / "out.dcm")
    assert not (tmp_path / "out.dcm").exists()
