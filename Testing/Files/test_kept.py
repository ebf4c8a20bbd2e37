"""A result keeps all else that its file said, or there is a note."""

import struct
import zlib

import metaimage
import nibabel
import nrrd
import numpy as np
import pydicom
import pytest
import SimpleITK
import tifffile
from PIL import Image, ImageOps, PngImagePlugin
from program import despeckle, filtered, refusal, report

COPY = "--strength=0"
FAST = "--method=llmmse"


def notes_of(*words):
    return "; ".join(report(*words)["notes"])


def assert_smoother(result, source):
    after, before = (np.abs(np.diff(np.asarray(pixels, float), axis=0)).mean() for pixels in (result, source))
    assert after < 0.8 * before


def registered(pixels, shift=10):
    image = nibabel.Nifti1Image(pixels.T, None)
    image.set_qform(np.diag([0.3, 0.4, 0.5, 1]), 1)
    image.set_sform([[0.2, -0.3, 0.01, shift], [0.2, 0.3, 0, 2 * shift], [0, 0, 0.5, 3 * shift], [0, 0, 0, 1]], 2)
    return image


def test_nifti_keeps_its_header_and_extensions(clip, tmp_path):
    image = registered(clip)
    image.header["descrip"], image.header["cal_max"] = b"liver", 200
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"a remark"))
    nibabel.save(image, tmp_path / "a.nii.gz")
    assert not notes_of(tmp_path / "a.nii.gz", tmp_path / "b.nii", FAST)
    source, result = (nibabel.load(tmp_path / name).header for name in ("a.nii.gz", "b.nii"))
    assert result.binaryblock == source.binaryblock
    assert result.extensions[0].get_content() == b"a remark"
    assert "second transform" in notes_of(tmp_path / "a.nii.gz", tmp_path / "b.nrrd", COPY)


@pytest.mark.parametrize("form", ["get_qform", "get_sform"])
@pytest.mark.parametrize("shift", [10, 0.3], ids=["apart", "overlapping"])
def test_a_mask_may_go_by_either_transform(clip, form, shift, tmp_path):
    image, left = registered(clip, shift), np.broadcast_to(np.arange(96) < 50, clip.shape)
    nibabel.save(image, tmp_path / "a.nii")
    nibabel.save(nibabel.Nifti1Image(left.astype("u1").T, getattr(image, form)()), tmp_path / "mask.nii")
    despeckle(tmp_path / "a.nii", tmp_path / "b.mha", FAST, "--mask", tmp_path / "mask.nii")
    changed = metaimage.read(tmp_path / "b.mha") != clip
    assert changed[left].mean() > 0.8
    assert not changed[~left].any()


def test_a_mask_is_resampled_as_simpleitk_does_it(clip, tmp_path):
    image = SimpleITK.GetImageFromArray(clip.astype("f4"))
    image.SetSpacing((0.3, 0.3, 0.4))
    mask = SimpleITK.GetImageFromArray(np.random.default_rng(1).integers(0, 2, (5, 6, 7), np.uint8))
    mask.SetSpacing((4.1, 3.7, 1.3))
    mask.SetOrigin((20.03, 1.01, 5.02))
    mask.SetDirection((0, -0.8, 0.6, 1, 0, 0, 0, -0.6, -0.8))
    SimpleITK.WriteImage(image, tmp_path / "a.nrrd")
    SimpleITK.WriteImage(mask, tmp_path / "mask.mha")
    despeckle(tmp_path / "a.nrrd", tmp_path / "b.mha", "--method=gaussian", "--mask", tmp_path / "mask.mha")
    expected = SimpleITK.GetArrayFromImage(SimpleITK.Resample(mask, image, interpolator=SimpleITK.sitkNearestNeighbor))
    assert expected.mean() > 0.05
    assert ((metaimage.read(tmp_path / "b.mha") != clip) != expected).mean() < 0.003


@pytest.mark.parametrize("third_axis", ["--frames", "--volume"])
@pytest.mark.parametrize(("count", "method"), [(1, "auto"), (3, "llmmse"), (9, "llmmse")])
def test_a_mask_of_some_slices_leaves_the_others(clip, third_axis, count, method, tmp_path):
    source = metaimage.write(tmp_path / "a.mha", clip, Offset="1 1 1")
    mask = metaimage.write(tmp_path / "m.mha", np.ones((count, 40, 50), np.uint8), Offset="11 21 3")
    notes = notes_of(source, tmp_path / "b.mha", "--method", method, third_axis, "--mask", mask)
    assert ("too thin for 3D" in notes) == (third_axis == "--volume" and count < 9)
    changed = metaimage.read(tmp_path / "b.mha") != clip
    inside = changed[2 : 2 + count, 20:60, 10:60]
    assert inside.mean() > 0.8
    assert inside.sum() == changed.sum()


def test_a_mask_at_the_origin_counts_where_it_spans_the_image(clip, tmp_path):
    left = np.broadcast_to(np.arange(96) < 50, clip.shape)
    flipped = {"TransformMatrix": "-1 0 0 0 1 0 0 0 1", "Offset": "95 0 0"}
    source, mask = (
        metaimage.write(tmp_path / "a.mha", clip, **flipped),
        metaimage.write(tmp_path / "m.mha", left * np.uint8(1)),
    )
    despeckle(source, tmp_path / "b.mha", FAST, "--mask", mask)
    changed = (metaimage.read(tmp_path / "b.mha") != clip)[..., ::-1]
    assert changed[left].mean() > 0.8
    assert not changed[~left].any()


@pytest.mark.parametrize("imagej", [False, True])
@pytest.mark.parametrize("shape", [(12, 80, 96), (2, 6, 80, 96)])
def test_a_stack_that_tifffile_was_told_nothing_of(clip, shape, imagej, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", clip.reshape(shape), imagej=imagej)
    despeckle(tmp_path / "a.tif", tmp_path / "b.mha", COPY)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), clip.reshape(shape), strict=True)
    tifffile.imwrite(tmp_path / "a.tif", clip.reshape(shape), imagej=imagej, truncate=True)
    assert "truncate" in refusal(tmp_path / "a.tif", tmp_path / "c.mha")


@pytest.mark.parametrize("ending", ["nrrd", "mha", "tif"])
def test_itk_reads_a_clip_as_a_stack_of_grey_frames(clip, ending, tmp_path):
    despeckle(metaimage.write(tmp_path / "a.mha", clip, Kinds="domain domain time"), tmp_path / f"b.{ending}", COPY)
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(tmp_path / f"b.{ending}")), clip)


def test_nifti_keeps_its_rescale_and_its_type(clip, tmp_path):
    values = clip / 7 + 3
    nibabel.save(nibabel.Nifti1Image(values.T, np.eye(4), dtype="i2"), tmp_path / "a.nii")
    despeckle(tmp_path / "a.nii", tmp_path / "copy.nii", COPY)
    despeckle(tmp_path / "a.nii", tmp_path / "b.nii", FAST)
    assert "rescale" in notes_of(tmp_path / "a.nii", tmp_path / "b.mha", FAST)
    source, copy, result = (nibabel.load(tmp_path / name).dataobj for name in ("a.nii", "copy.nii", "b.nii"))
    assert (result.slope, result.inter, result.dtype) == (source.slope, source.inter, "i2")
    np.testing.assert_array_equal(copy.get_unscaled(), source.get_unscaled())
    np.testing.assert_allclose(
        np.asarray(result).T, metaimage.read(tmp_path / "b.mha").clip(values.min(), values.max()), atol=1e-3
    )
    assert_smoother(result, source)


@pytest.mark.parametrize("polarity", ["MONOCHROME1", "MONOCHROME2"])
def test_dicom_s_rescale_and_bits(clip, polarity, tmp_path):
    despeckle("simulate", tmp_path / "a.dcm", "--width=96", "--height=80")
    dataset = pydicom.dcmread(tmp_path / "a.dcm")
    dataset.add_new("PixelData", "OW", (clip[0].astype("u2") * 30).clip(0, 4095).tobytes())
    dataset.update({"BitsAllocated": 16, "BitsStored": 12, "HighBit": 11, "RescaleSlope": 0.5, "RescaleIntercept": -3})
    dataset.PhotometricInterpretation = polarity
    dataset.save_as(tmp_path / "a.dcm")
    assert "significant bits" in notes_of(tmp_path / "a.dcm", tmp_path / "b.nii", COPY)
    np.testing.assert_array_equal(nibabel.load(tmp_path / "b.nii").get_fdata().T, dataset.pixel_array * 0.5 - 3)
    assert "rescale" in notes_of(tmp_path / "a.dcm", tmp_path / "b.tif", FAST, "--mask=none")
    despeckle(tmp_path / "b.tif", tmp_path / "c.tif", COPY)
    with tifffile.TiffFile(tmp_path / "c.tif") as result:
        assert result.asarray().max() <= result.pages[0].tags["MaxSampleValue"].value == 4095


@pytest.mark.parametrize("ending", ["nii", "nii.gz", "nrrd", "tif"])
def test_what_is_not_a_number_stays_so(clip, ending, tmp_path):
    pixels = clip[0].astype("f4")
    pixels[:20, :30], pixels[50, 50] = np.nan, np.inf
    despeckle(metaimage.write(tmp_path / "a.mha", pixels), tmp_path / f"b.{ending}", COPY)
    despeckle(tmp_path / f"b.{ending}", tmp_path / "c.mha", FAST, "--mask=none")
    np.testing.assert_array_equal(metaimage.read(tmp_path / "c.mha"), filtered(pixels, "llmmse"))
    assert np.isnan(metaimage.read(tmp_path / "c.mha")[:20, :30]).all()


@pytest.mark.parametrize("source", ["jpg", "png", "tif"])
def test_a_photograph_is_shown_the_same_way_up(clip, source, tmp_path):
    exif = Image.Exif()
    exif[274], exif[271] = 6, "Maker"
    path = tmp_path / f"a.{source}"
    Image.fromarray(clip[0]).save(path, exif=exif, **({"quality": 95} if source == "jpg" else {}))
    for target in ("jpg", "png", "tif"):
        despeckle(path, tmp_path / f"b.{target}", COPY)
        with (tmp_path / f"b.{target}").open("rb") as file:
            result = Image.open(file)
            assert (result.getexif().get(271) == "Maker") == (source == target)
            assert np.abs(np.asarray(ImageOps.exif_transpose(result), float) - np.rot90(clip[0], -1)).mean() < 3
    assert "orientation" in notes_of(path, tmp_path / "b.bmp", COPY)


def test_png_keeps_its_significant_bits_and_text(clip, tmp_path):
    chunks, pixels = PngImagePlugin.PngInfo(), clip[0].astype("u2") << 8
    chunks.add(b"sBIT", b"\x0c")
    chunks.add_text("Title", "Leber ü")
    Image.fromarray(pixels).save(tmp_path / "a.png", pnginfo=chunks, dpi=(300, 200))
    whole, offsets = (tmp_path / "a.png").read_bytes(), b"iDOT" + bytes(28)
    apple = struct.pack(">I", 28) + offsets + struct.pack(">I", zlib.crc32(offsets))
    (tmp_path / "a.png").write_bytes(whole[:33] + apple + whole[33:])
    assert not notes_of(tmp_path / "a.png", tmp_path / "b.png", COPY)
    source, result = Image.open(tmp_path / "a.png"), Image.open(tmp_path / "b.png")
    np.testing.assert_array_equal(result, pixels)
    assert source.info.items() <= result.info.items()
    assert [b"iDOT" in (tmp_path / name).read_bytes() for name in ("a.png", "b.png")] == [True, False]
    assert b"sBIT\x0c" + struct.pack(">I", zlib.crc32(b"sBIT\x0c")) in (tmp_path / "b.png").read_bytes()


@pytest.mark.parametrize(
    "options",
    [
        {"photometric": "miniswhite"},
        {"tile": (32, 48), "compression": "zlib", "predictor": True},
        {"bigtiff": True, "byteorder": ">", "rowsperstrip": 7},
        {"photometric": "rgb", "planarconfig": "separate"},
        {"photometric": "rgb", "planarconfig": "contig", "tile": (16, 16)},
        {"extratags": [(65000, "s", 0, "probe", True), (65001, "H", 2, (7, 9), True)], "software": "Scanner 2"},
    ],
    ids=lambda options: "-".join(options),
)
@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_tiff_as_people_store_it(clip, options, dtype, tmp_path):
    pixels = clip[:2].astype(dtype) * (200 if dtype == "u2" else 1)
    if "planarconfig" in options:
        pixels = np.stack([pixels, pixels // 2, pixels // 3], axis=1 if options["planarconfig"] == "separate" else -1)
    tifffile.imwrite(tmp_path / "a.tif", pixels, resolution=(50, 40), resolutionunit="centimeter", **options)
    despeckle(tmp_path / "a.tif", tmp_path / "b.tif", COPY)
    with tifffile.TiffFile(tmp_path / "a.tif") as source, tifffile.TiffFile(tmp_path / "b.tif") as result:
        np.testing.assert_array_equal(result.asarray(), pixels, strict=True)
        for name in ("photometric", "resolution", "resolutionunit", "description"):
            assert getattr(result.pages[0], name) == getattr(source.pages[0], name)
        assert result.pages[0].software.endswith(source.pages[0].software)
        for number, _, _, value, _ in options.get("extratags", []):
            assert result.pages[0].tags[number].value == value


def test_white_at_zero_is_filtered_as_it_is_shown(clip, tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", 255 - clip[0], photometric="miniswhite")
    assert "polarity" in notes_of(tmp_path / "a.tif", tmp_path / "b.png", FAST, "--mask=none")
    np.testing.assert_array_equal(Image.open(tmp_path / "b.png"), filtered(clip[0], "llmmse"))


def test_tiff_of_twelve_bits_stays_packed(clip, tmp_path):
    pixels = clip[0, :, :95].astype(">u2") * 16
    bits = np.unpackbits(pixels.astype(">u2").view("u1")).reshape(80, 95, 16)[..., 4:]
    packed = np.packbits(bits.reshape(80, -1), axis=1)
    tifffile.imwrite(tmp_path / "a.tif", packed, metadata=None)
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as file:
        file.pages[0].tags["ImageWidth"].overwrite(95)
        file.pages[0].tags["BitsPerSample"].overwrite(12)
    despeckle(tmp_path / "a.tif", tmp_path / "b.mha", COPY)
    despeckle(tmp_path / "a.tif", tmp_path / "b.tif", COPY)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), pixels)
    assert packed.tobytes() in (tmp_path / "b.tif").read_bytes()


def test_imagej_s_labels_and_ome_s_axes(clip, tmp_path):
    labels = {"Labels": [f"frame {k}" for k in range(12)], "axes": "TYX", "finterval": 0.05}
    tifffile.imwrite(tmp_path / "a.tif", clip, imagej=True, byteorder=">", metadata=labels)
    assert report(tmp_path / "a.tif", tmp_path / "b.tif", FAST)["kind"] == "clip"
    with tifffile.TiffFile(tmp_path / "a.tif") as source, tifffile.TiffFile(tmp_path / "b.tif") as result:
        assert result.imagej_metadata == source.imagej_metadata
    times = clip.reshape(3, 4, 80, 96)
    for axes, stored in (("TZYX", times), ("ZTYX", times.swapaxes(0, 1))):
        described = {
            "axes": axes,
            "PhysicalSizeX": 200,
            "PhysicalSizeY": 300,
            "PhysicalSizeZ": 500,
            "TimeIncrement": 0.1,
        }
        tifffile.imwrite(tmp_path / "a.ome.tif", stored, photometric="minisblack", metadata=described)
        despeckle(tmp_path / "a.ome.tif", tmp_path / f"{axes}.mha", COPY)
        np.testing.assert_array_equal(metaimage.read(tmp_path / f"{axes}.mha"), times)
        assert metaimage.geometry_of(tmp_path / f"{axes}.mha")[:4] == pytest.approx([0.2, 0.3, 0.5, 0.1])


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        *(("a.bmp", mode, {}) for mode in ("1", "L", "P", "RGB")),
        *(("a.png", mode, {}) for mode in ("1", "LA", "P", "RGBA")),
        *(("a.tif", mode, {"compression": "tiff_lzw"}) for mode in ("1", "P", "RGBA", "CMYK")),
        ("a.tif", "YCbCr", {"compression": "jpeg"}),
        ("a.tif", "L", {"compression": "jpeg"}),
        ("a.jpg", "RGB", {"progressive": True}),
    ],
)
def test_pictures_look_as_they_do_in_pillow(clip, name, mode, options, tmp_path):
    Image.fromarray(np.stack(clip[:3], axis=-1)[:, :95]).convert(mode).save(tmp_path / name, **options)
    for source, target in ((name, "b.bmp"), ("b.bmp", "c.png")):
        despeckle(tmp_path / source, tmp_path / target, COPY)
        shown = [np.asarray(Image.open(tmp_path / each).convert("RGBA"), int) for each in (name, target)]
        np.testing.assert_allclose(*shown, atol=1 if mode == "CMYK" else 0)


def test_a_bitmap_of_runs(clip, tmp_path):
    pixels = clip[0].copy()
    pixels[:, :45] = 9
    Image.fromarray(pixels).save(tmp_path / "a.bmp")
    header = bytearray((tmp_path / "a.bmp").read_bytes()[:1078])
    header[30] = 1
    rows = [b"\x2d\x09\x00\x33" + row[45:].tobytes() + b"\0\0\0" for row in pixels[::-1]]
    (tmp_path / "a.bmp").write_bytes(header + b"".join(rows) + b"\0\1")
    despeckle(tmp_path / "a.bmp", tmp_path / "b.png", COPY)
    np.testing.assert_array_equal([Image.open(tmp_path / "a.bmp"), Image.open(tmp_path / "b.png")], [pixels] * 2)


def tracking(frames):
    return {
        f"Seq_Frame{frame:04}_{name}": value
        for frame in range(frames)
        for name, value in (
            ("ProbeToTrackerTransform", f"1 0 0 0 0 1 0 0 0 0 1 {frame / 3} 0 0 0 1"),
            ("ProbeToTrackerTransformStatus", "OK"),
            ("Timestamp", f"{100 + frame**1.1 / 25:.6f}"),
        )
    }


def test_a_tracked_sweep_keeps_every_frame_s_fields(clip, tmp_path):
    fields = {**tracking(12), "UltrasoundImageOrientation": "MFA", "Folder": "C:\\new"}
    metaimage.write(tmp_path / "a.igs.mha", clip, Kinds="domain domain list", **fields)
    for source, target in (("a.igs.mha", "b.igs.nrrd"), ("b.igs.nrrd", "c.igs.nrrd"), ("c.igs.nrrd", "d.igs.mha")):
        record = report(tmp_path / source, tmp_path / target, COPY)
        assert (record["kind"], record["notes"]) == ("clip", [])
    assert fields.items() <= metaimage.fields_of(tmp_path / "d.igs.mha").items()
    pixels, header = nrrd.read(str(tmp_path / "c.igs.nrrd"))
    np.testing.assert_array_equal([pixels.T, metaimage.read(tmp_path / "d.igs.mha")], [clip, clip])
    assert tracking(12).items() <= header.items()
    assert header["kinds"] == ["domain", "domain", "list"]
    lost = notes_of(tmp_path / "a.igs.mha", tmp_path / "e.nii", COPY)
    assert "transforms" in lost
    assert "each frame's own time" in lost


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"Kinds": "domain domain list"}, "clip"),
        ({"Kinds": "domain domain list", "ElementSpacing": "0.5 0.5 0.5"}, "volume"),
        ({"Kinds": "domain domain time", "ElementSpacing": "0.5 0.5 0.5"}, "clip"),
        ({"Seq_Frame0000_Timestamp": "0", "ElementSpacing": "0.5 0.5 0.5"}, "clip"),
        ({}, "volume"),
    ],
)
def test_a_list_is_time_unless_it_is_plus_s_reconstruction(clip, fields, kind, tmp_path):
    assert report("inspect", metaimage.write(tmp_path / "a.mha", clip, **fields))["kind"] == kind


@pytest.mark.parametrize("kind", ["list", "time", "vector"])
@pytest.mark.parametrize("place", [0, 3])
def test_a_sequence_is_filtered_a_volume_at_a_time(clip, kind, place, tmp_path):
    volume, kinds = np.concatenate([clip, clip[::-1, ::-1]])[:, :48, :48], ["domain"] * 3
    kinds.insert(place, kind)
    header = {"kinds": kinds, "labels": [each.replace("domain", "") for each in kinds], "DataNodeClassName": "Scalar"}
    nrrd.write(str(tmp_path / "a.seq.nrrd"), np.stack([volume.T] * 5, axis=place), dict(header))
    despeckle(tmp_path / "a.seq.nrrd", tmp_path / "b.seq.nrrd", FAST, "--mask=none")
    pixels, kept = nrrd.read(str(tmp_path / "b.seq.nrrd"))
    np.testing.assert_array_equal(pixels, np.stack([filtered(volume, "llmmse").T] * 5, axis=place))
    source = nrrd.read_header(str(tmp_path / "a.seq.nrrd"))
    assert [kept[key] for key in header] == [source[key] for key in header]


def test_large_compressed_files_are_read_from_anywhere(clip, tmp_path):
    large = np.tile(clip, (30, 3, 3)) + np.arange(360).astype("u1")[:, None, None]
    nrrd.write(str(tmp_path / "a.nrrd"), large.T, {"encoding": "gzip"}, compression_level=1)
    despeckle(tmp_path / "a.nrrd", tmp_path / "b.nii.gz", COPY, "--frames", "--mask=none")
    np.testing.assert_array_equal(np.asarray(nibabel.load(tmp_path / "b.nii.gz").dataobj).T, large)
