"""What PLUS, ImageJ, Bio-Formats and tifffile mean by a file, and ordinary variants of the formats."""

import bz2
import struct
import zlib
from xml.etree import ElementTree

import metaimage
import nibabel
import nrrd
import numpy as np
import pytest
import SimpleITK
import tifffile
from PIL import Image
from program import despeckle, refusal, report

COPY, FAST = "--strength=0", "--method=llmmse"
OME = "{http://www.openmicroscopy.org/Schemas/OME/2016-06}"


def tracking(frames):
    fields = {"Kinds": "domain domain list", "UltrasoundImageOrientation": "UN", "UltrasoundImageType": "BRIGHTNESS"}
    for frame in range(frames):
        fields[f"Seq_Frame{frame:04}_Timestamp"] = str(5 + frame / 8)
        fields[f"Seq_Frame{frame:04}_ProbeToTrackerTransformStatus"] = "OK"
        fields[f"Seq_Frame{frame:04}_ImageStatus"] = "INVALID" if frame == 1 else "OK"
    return fields


@pytest.mark.parametrize("channels", [1, 3])
def test_a_sweep_has_the_spelling_of_plus_in_each_format(clip, channels, tmp_path):
    pixels = np.stack([clip, clip // 2, clip], -1) if channels == 3 else clip
    source = metaimage.write(tmp_path / "a.igs.mha", pixels, channels, **tracking(len(clip)))
    notes = report(source, tmp_path / "b.igs.nrrd", COPY)["notes"]
    header = nrrd.read_header(str(tmp_path / "b.igs.nrrd"))
    assert header["kinds"] == ["vector", "domain", "domain", "list"][channels == 1 :]
    assert (header["ultrasound image orientation"], header["ultrasound image type"]) == ("UN", "BRIGHTNESS")
    assert (header["Seq_Frame0001_Status"], header["Seq_Frame0001_ProbeToTrackerTransformStatus"]) == ("INVALID", "OK")
    assert not any("ImageStatus" in key or key.startswith("Ultrasound") for key in header)
    assert ["ITK 5 cannot open" in note for note in notes] == [True] * (channels == 3)
    despeckle(tmp_path / "b.igs.nrrd", tmp_path / "c.igs.mha", COPY)
    assert tracking(len(clip)).items() <= metaimage.fields_of(tmp_path / "c.igs.mha").items()
    np.testing.assert_array_equal(metaimage.read(tmp_path / "c.igs.mha"), pixels)


def test_a_metaimage_says_what_plus_assumes_of_a_nrrd(clip, tmp_path):
    """Without the kinds it would take the rows of one frame for times, and without an orientation refuse the file."""
    header = "NRRD0004\ntype: uint8\ndimension: 2\nsizes: 96 80\nkinds: domain domain\nencoding: raw\nProbe Name: L14\n"
    (tmp_path / "a.nrrd").write_bytes(f"{header}Seq_Frame0000_Timestamp:=3\n\n".encode() + clip[0].tobytes())
    despeckle(tmp_path / "a.nrrd", tmp_path / "b.mha", COPY)
    expected = {"Kinds": "domain domain", "UltrasoundImageOrientation": "MF", "Probe Name": "L14"}
    assert expected.items() <= metaimage.fields_of(tmp_path / "b.mha").items()


def test_a_recording_of_a_tracker_alone_is_not_called_damaged(tmp_path):
    (tmp_path / "in").mkdir()
    source = metaimage.write(tmp_path / "in/a.igs.mha", np.zeros((3, 0, 0), "u1"), **tracking(3))
    assert report(tmp_path / "in", tmp_path / "out")["reason"] == "it holds tracking, and no images"
    assert refusal(source, tmp_path / "b.mha").endswith("no images")


def ome_text(planes, sizes='SizeZ="4" SizeT="3" SizeC="1"', own="urn:uuid:1"):
    """Each plane is its page, its slice, its time and its file's UUID."""
    blocks = "".join(
        f"<TiffData IFD='{page}' FirstZ='{z}' FirstT='{t}'><UUID FileName='a.ome.tif'>{uuid}</UUID></TiffData>"
        for page, z, t, uuid in planes
    )
    return (
        f"<?xml version='1.0'?><OME xmlns='{OME[1:-1]}' UUID='{own}'><Image ID='Image:0' Name='liver'><Pixels "
        f"ID='Pixels:0' DimensionOrder='XYCZT' Type='uint8' SizeX='96' SizeY='80' {sizes} PhysicalSizeX='200' "
        f"PhysicalSizeXUnit='&#181;m'><Channel ID='Channel:0:0'/>{blocks}</Pixels></Image></OME>"
    )


def write_described(path, pixels, text):
    tifffile.imwrite(path, pixels, description=text, metadata=None, ome=False, photometric="minisblack")
    return path


def test_an_ome_result_names_no_other_file(clip, tmp_path):
    source = write_described(
        tmp_path / "a.ome.tif", clip, ome_text([(k, k % 4, k // 4, "urn:uuid:1") for k in range(12)])
    )
    despeckle(source, tmp_path / "b.ome.tif", FAST)
    despeckle(source, tmp_path / "b.nrrd", FAST)
    with tifffile.TiffFile(tmp_path / "b.ome.tif") as result:
        root = ElementTree.fromstring(result.ome_metadata)
        assert "uuid" not in result.ome_metadata.lower()
        assert root.find(OME + "Image").get("Name") == "liver"
        assert len(root.findall(f".//{OME}TiffData")) == len(clip)
        np.testing.assert_array_equal(result.asarray(), nrrd.read(str(tmp_path / "b.nrrd"))[0].T)
    assert SimpleITK.ReadImage(tmp_path / "b.nrrd").GetSpacing()[0] == pytest.approx(0.2)


def test_ome_pages_go_where_their_description_puts_them(clip, tmp_path):
    order = np.random.default_rng(1).permutation(12)
    text = ome_text([(page, plane % 4, plane // 4, "urn:uuid:1") for page, plane in enumerate(order)])
    despeckle(write_described(tmp_path / "a.ome.tif", clip[order], text), tmp_path / "b.tif", COPY)
    np.testing.assert_array_equal(tifffile.imread(tmp_path / "b.tif"), clip.reshape(3, 4, 80, 96))


@pytest.mark.parametrize("kind", ["one of a set", "with a companion"])
def test_a_part_of_an_ome_set_stands_alone(clip, kind, tmp_path):
    text = ome_text([(k % 4, k % 4, k // 4, f"urn:uuid:{k // 4}") for k in range(12)])
    if kind == "with a companion":
        text = f"<OME xmlns='{OME[1:-1]}'><BinaryOnly MetadataFile='a.companion.ome' UUID='urn:uuid:7'/></OME>"
    record = report(write_described(tmp_path / "a.ome.tif", clip[:4], text), tmp_path / "b.ome.tif", COPY)
    assert "OME" in record["notes"][0]
    with tifffile.TiffFile(tmp_path / "b.ome.tif") as result:
        assert not result.is_ome
        np.testing.assert_array_equal(result.asarray(), clip[:4])


@pytest.mark.parametrize(
    "options",
    [
        {"metadata": {"axes": "TCYX"}},
        {"metadata": {"axes": "CZYX"}},
        {"metadata": {"axes": "TCYX"}, "ome": True},
        {"metadata": {"axes": "CZYX"}, "ome": True},
        {"metadata": {"axes": "TCYX"}, "imagej": True},
    ],
)
def test_channels_are_not_depth(clip, options, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", clip.reshape(6, 2, 80, 96), photometric="minisblack", **options)
    assert "channels" in refusal(tmp_path / "a.tif", tmp_path / "b.tif")


@pytest.mark.parametrize(
    ("described", "expected"),
    [
        ({"spacing": 0.7}, (0.2, 0.25, 0.7)),
        ({"spacing": 0.7, "unit": "Millimetres"}, (0.2, 0.25, 0.7)),
        ({"spacing": 0.7, "unit": "furlong"}, (0.2, 0.25, 0.7)),
        ({"unit": "cm"}, (2, 2.5, 10)),
        ({"spacing": 700, "unit": "mm", "yunit": "cm", "zunit": "_u00B5m"}, (0.2, 2.5, 0.7)),
    ],
)
def test_imagej_lengths(clip, described, expected, tmp_path):
    described = {"axes": "ZYX", "xorigin": 10, **described}
    tifffile.imwrite(tmp_path / "a.tif", clip, imagej=True, resolution=(5, 4), metadata=described)
    # ImageJ's escape for micro. Newer releases of tifffile would escape its backslash.
    (tmp_path / "a.tif").write_bytes((tmp_path / "a.tif").read_bytes().replace(b"_u00B5", rb"\u00B5"))
    notes = report(tmp_path / "a.tif", tmp_path / "b.nrrd", COPY)["notes"]
    result = SimpleITK.ReadImage(tmp_path / "b.nrrd")
    assert result.GetSpacing() == pytest.approx(expected)
    assert result.GetOrigin() == pytest.approx((-10 * expected[0], 0, 0))
    assert bool(notes) == (described.get("unit") == "furlong")


@pytest.mark.parametrize(("intercept", "slope"), [(-32768, 1), (-60, 0.25)])
def test_imagej_values(clip, intercept, slope, tmp_path):
    stored = clip.astype("u2") + (32700 if slope == 1 else 0)
    described = {"axes": "ZYX", "cf": 0, "c0": intercept, "c1": slope, "vunit": "dB"}
    tifffile.imwrite(tmp_path / "a.tif", stored, imagej=True, metadata=described)
    for ending in ("nii", "tif"):
        assert not report(tmp_path / "a.tif", tmp_path / f"b.{ending}", FAST)["notes"]
    values = nibabel.load(tmp_path / "b.nii").get_fdata().T
    assert values.mean() == pytest.approx(intercept + slope * stored.mean(), abs=slope)
    with tifffile.TiffFile(tmp_path / "b.tif") as result:
        assert result.imagej_metadata["c0"] == intercept
        np.testing.assert_array_equal(intercept + slope * result.asarray().astype(float), values)


@pytest.mark.parametrize("kind", ["u1", "u2", "f4"])
@pytest.mark.parametrize("planes", ["contig", "separate"])
def test_grey_with_alpha_is_filtered_as_the_grey_alone(clip, kind, planes, tmp_path):
    grey, alpha = clip[0].astype(kind) * (1 if kind == "u1" else 200) + 1, clip[1].astype(kind)
    both = np.stack([grey, alpha], -1 if planes == "contig" else 0)
    tifffile.imwrite(tmp_path / "a.tif", both, photometric="minisblack", planarconfig=planes, extrasamples=[2])
    despeckle(tmp_path / "a.tif", tmp_path / "b.mha")
    despeckle(metaimage.write(tmp_path / "grey.mha", grey), tmp_path / "expected.mha")
    expected = metaimage.read(tmp_path / "expected.mha")
    assert (expected != grey).mean() > 0.5
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), np.stack([expected, alpha], -1))


def test_deep_grey_png_with_a_transparent_level(clip, tmp_path):
    grey = 250 * clip[0].astype(">u2")
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in grey))
    chunks = [
        (b"IHDR", struct.pack(">II5B", 96, 80, 16, 0, 0, 0, 0)),
        (b"tRNS", b"\0\0"),
        (b"IDAT", rows),
        (b"IEND", b""),
    ]
    framed = (
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body)) for name, body in chunks
    )
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))
    despeckle(tmp_path / "a.png", tmp_path / "b.mha")
    result = metaimage.read(tmp_path / "b.mha")
    assert np.diff(result[..., 0].astype(float)).std() < np.diff(grey.astype(float)).std() / 2
    np.testing.assert_array_equal(result[..., 1], 65535 * (grey != 0))


def test_extra_samples_of_tiff(clip, tmp_path):
    colours = np.random.default_rng(1).integers(0, 256, (256, 3), "u1")
    picture = Image.frombytes("PA", (96, 80), np.dstack(clip[:2]).tobytes())
    picture.putpalette(colours.tobytes())
    picture.save(tmp_path / "a.tif")
    despeckle(tmp_path / "a.tif", tmp_path / "a.png", COPY)
    np.testing.assert_array_equal(Image.open(tmp_path / "a.png"), np.dstack([colours[clip[0]], clip[1]]))
    tifffile.imwrite(
        tmp_path / "b.tif", np.dstack(clip[:5]), photometric="rgb", planarconfig="contig", extrasamples=[2, 0]
    )
    assert "extra samples" in report(tmp_path / "b.tif", tmp_path / "b.png", COPY)["notes"][0]
    np.testing.assert_array_equal(Image.open(tmp_path / "b.png"), np.dstack(clip[:4]))


@pytest.mark.parametrize("encoding", ["bzip2", "bz2", "hex"])
def test_nrrd_encodings(clip, encoding, tmp_path):
    plain = (clip.astype("u2") * 200).astype(">u2").tobytes()
    # As a parallel compressor writes it, in several streams.
    packed = (
        plain.hex("\n", 35).encode() if encoding == "hex" else bz2.compress(plain[:999]) + bz2.compress(plain[999:])
    )
    header = f"NRRD0004\ntype: ushort\nendian: big\ndimension: 3\nsizes: 96 80 12\nencoding: {encoding}\n\n".encode()
    (tmp_path / "a.nrrd").write_bytes(header + packed)
    despeckle(tmp_path / "a.nrrd", tmp_path / "b.mha", COPY)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), clip.astype("u2") * 200)
    for damaged in (
        header + packed[:-9],
        header + packed[:-999] + b"z" + packed[-998:],
        header.replace(b"12", b"11") + packed,
    ):
        (tmp_path / "a.nrrd").write_bytes(damaged)
        assert any(
            word in refusal(tmp_path / "a.nrrd", tmp_path / "c.mha") for word in ("truncated", "damaged", "more pixels")
        )


def test_deep_colour_in_nifti_is_still_colour(clip, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", np.dstack([clip[0]] * 3).astype("u2") * 200, photometric="rgb")
    despeckle(tmp_path / "a.tif", tmp_path / "a.nii", COPY)
    for name in ("a.tif", "a.nii"):
        despeckle(tmp_path / name, tmp_path / f"{name}.mha", FAST)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "a.nii.mha")[0], metaimage.read(tmp_path / "a.tif.mha"))
