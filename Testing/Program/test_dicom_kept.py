"""Nothing is dropped or altered in silence."""

import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, changed, encoded, item, pixels_of, region, result_of, variant, with_palette
from PIL import Image
from program import despeckle, records, report

WHOLE, BOX, IN_BOX = (0, 0, 319, 239), (130, 110, 189, 169), np.s_[110:170, 130:190]
FAST = "--method=llmmse"
COMPRESSIONS = [[], ["--compress=rle"], ["--compress=jpeg-ls"], ["--compress=same"], ["--compress=jpeg"]]


def roughness(pixels):
    return np.abs(np.diff(pixels[IN_BOX].astype(float), axis=0)).mean()


def words_of(result, folder):
    """All bits of each sample, which pydicom might mask."""
    decoder = {".5": "dcmdrle", ".80": "dcmdjpls"}.get(
        "." + result.file_meta.TransferSyntaxUID.split(".")[-1], "dcmconv"
    )
    plain = pydicom.dcmread(encoded(decoder, result.filename, folder))
    return np.frombuffer(plain.PixelData, f"<u{plain.BitsAllocated // 8}").reshape(plain.Rows, -1)


def flow(picture, **calibration):
    return [region(picture, WHOLE), region(picture, BOX, RegionDataType=2, PixelComponentDataType=3, **calibration)]


@pytest.mark.parametrize("flags", COMPRESSIONS)
def test_velocities_in_the_low_bits_stay_and_the_tissue_above_them_is_filtered(picture, flags, tmp_path):
    pixels = pixels_of(picture).copy()
    pixels[IN_BOX] = pixels[IN_BOX] & 0xFC | np.random.default_rng(1).integers(0, 4, (60, 60), np.uint8)
    regions = flow(picture, PixelComponentOrganization=0, PixelComponentMask=3)
    source = variant(picture, tmp_path / "a.dcm", pixels, SequenceOfUltrasoundRegions=regions)
    result = words_of(result_of(source, tmp_path, *flags), tmp_path)
    np.testing.assert_array_equal(result[IN_BOX] & 3, pixels[IN_BOX] & 3)
    assert roughness(result) < 0.6 * roughness(pixels)
    free = result_of(
        variant(source, tmp_path / "b.dcm", SequenceOfUltrasoundRegions=flow(picture)), tmp_path
    ).pixel_array
    assert np.quantile(np.abs(result.astype(int) - free)[IN_BOX], 0.99) <= 2
    assert "calibrated values" in report(source, tmp_path / "a.nrrd", FAST)["notes"][0]


@pytest.mark.parametrize(
    "calibration",
    [
        {"PixelComponentOrganization": 1, "PixelComponentRangeStart": 90, "PixelComponentRangeStop": 93},
        {"PixelComponentOrganization": 2, "TableOfPixelValues": [93, 90, 92, 91]},
    ],
)
def test_no_pixel_enters_or_leaves_a_calibrated_range(picture, calibration, tmp_path):
    source = variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=flow(picture, **calibration))
    before, after = pixels_of(source)[IN_BOX], result_of(source, tmp_path).pixel_array[IN_BOX]
    reserved = np.isin(before, range(90, 94))
    assert reserved.sum() > 50
    np.testing.assert_array_equal(np.isin(after, range(90, 94)), reserved)
    np.testing.assert_array_equal(after[reserved], before[reserved])
    assert (after != before).mean() > 0.5


def test_a_palette_with_velocities_stays_with_its_calibration(picture, tmp_path):
    indices = pixels_of(picture).astype("<u2") << 8
    indices[IN_BOX][20:30] |= 200
    tissue, velocity = np.divmod(np.arange(65536), 256)
    colours = np.where(velocity[:, None] > 0, velocity[:, None] * [1, 0, 0], tissue[:, None])
    regions = flow(picture, PixelComponentOrganization=0, PixelComponentMask=255)
    result = result_of(
        with_palette(picture, tmp_path / "a.dcm", indices, colours, SequenceOfUltrasoundRegions=regions), tmp_path
    )
    assert result.SequenceOfUltrasoundRegions[1].PixelComponentMask == 255
    np.testing.assert_array_equal(result.pixel_array & 255, indices & 255)
    assert roughness(result.pixel_array) < 0.6 * roughness(indices)


@pytest.mark.parametrize("flags", COMPRESSIONS)
@pytest.mark.parametrize(("high_bit", "position"), [(11, 12), (11, 15), (15, 0)])
def test_an_overlay_in_a_spare_bit_survives(picture, high_bit, position, flags, tmp_path):
    overlay = np.random.default_rng(1).integers(0, 2, (240, 320), "<u2")
    deep, shift = 16 * pixels_of(picture).astype("<u2"), high_bit - 11
    bits = {"BitsAllocated": 16, "BitsStored": 12}
    dataset = pydicom.dcmread(
        variant(picture, tmp_path / "a.dcm", deep << shift | overlay << position, HighBit=high_bit, **bits)
    )
    for element, value in ((0x10, 240), (0x11, 320), (0x100, 16), (0x102, position)):
        dataset.add_new((0x6002, element), "US", value)
    dataset.save_as(tmp_path / "a.dcm")
    result = result_of(tmp_path / "a.dcm", tmp_path, *flags)
    words = words_of(result, tmp_path)
    assert (result.HighBit, result[0x60020102].value) == (high_bit, position)
    np.testing.assert_array_equal(words >> position & 1, overlay)
    plain = variant(picture, tmp_path / "plain.dcm", deep, HighBit=11, **bits)
    np.testing.assert_array_equal(words >> shift & 0xFFF, result_of(plain, tmp_path).pixel_array)


@pytest.mark.parametrize(
    ("graphics", "tissue", "is_filtered"), [(1, 0, True), (3, 2, True), (0, 0, False), (0, 1, False)]
)
def test_regions_go_by_their_priority(picture, graphics, tissue, is_filtered, tmp_path):
    regions = [
        region(picture, WHOLE, RegionSpatialFormat=5, RegionDataType=0, RegionFlags=graphics),
        region(picture, BOX, RegionFlags=tissue),
        region(picture, WHOLE, RegionFlags=1),
    ]
    result = result_of(variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=regions), tmp_path).pixel_array
    differs = result != pixels_of(picture)
    assert differs.sum() == differs[IN_BOX].sum()
    assert (differs[IN_BOX].mean() > 0.5) == is_filtered


def test_one_spacing_for_two_scales_is_told_unless_one_is_hidden(picture, tmp_path):
    def inspected(*regions):
        return report("inspect", variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=list(regions)))

    left, right = (region(picture, (x, 0, x + 159, 239), PhysicalDeltaX=0.02, RegionFlags=1) for x in (0, 160))
    assert not inspected(left, right)["notes"]
    assert "differ in scale" in inspected(left, changed(right, PhysicalDeltaX=0.01))["notes"][0]
    assert "differ in scale" in report(tmp_path / "a.dcm", tmp_path / "a.nrrd", FAST)["notes"][0]
    covered = inspected(left, region(picture, WHOLE, PhysicalDeltaX=0.05, RegionFlags=0))
    assert (covered["spacing"][0], covered["notes"]) == (0.5, [])


def with_thumbnail(source, thumbnail, path):
    dataset, small = pydicom.dcmread(source), pydicom.dcmread(thumbnail)
    inner = pydicom.Dataset({element.tag: element for element in small if element.tag.group in (0x28, 0x7FE0)})
    dataset.private_block(0x0029, "A MAKER", create=True).add_new(1, "SQ", [item(ImageComments="kept"), inner])
    dataset.save_as(path)
    return path


@pytest.mark.parametrize("flags", COMPRESSIONS)
@pytest.mark.parametrize(
    ("command", "decoder"), [("dcmconv", "dcmconv"), ("dcmcrle", "dcmdrle"), ("dcmcjpeg +eb", "dcmdjpeg +cn +px")]
)
def test_a_private_thumbnail_survives(colour_clip, command, decoder, flags, tmp_path):
    coded = encoded(command, colour_clip, tmp_path).rename(tmp_path / "coded.dcm")
    record = report(with_thumbnail(coded, coded, tmp_path / "a.dcm"), tmp_path / "out.dcm", FAST, *flags)
    assert not [note for note in record["notes"] if "element" in note]
    first, thumbnail = pydicom.dcmread(tmp_path / "out.dcm")[0x00291001]
    expected = pydicom.dcmread(encoded(decoder, coded, tmp_path))
    assert (first.ImageComments, thumbnail.PhotometricInterpretation) == ("kept", expected.PhotometricInterpretation)
    assert thumbnail.PixelData == expected.PixelData


def test_a_thumbnail_that_cannot_be_read_is_told(picture, tmp_path):
    coded = encoded("dcmcjpeg +eb", picture, tmp_path)
    source = with_thumbnail(coded, variant(coded, tmp_path / "wrong.dcm", Rows=7), tmp_path / "a.dcm")
    assert "(0029,1001) is left out" in report(source, tmp_path / "out.dcm", FAST)["notes"][0]
    assert result_of(source, tmp_path, "--compress=same")[0x00291001][1].Rows == 7


@pytest.mark.parametrize(
    ("size", "is_nested", "is_told"), [(4000, False, False), (90000, False, True), (90000, True, True)]
)
def test_a_private_raw_volume_is_copied_with_a_note(picture, size, is_nested, is_told, tmp_path):
    dataset, inner = pydicom.dcmread(picture), pydicom.Dataset()
    (inner if is_nested else dataset).private_block(0x7FE1, "A MAKER", create=True).add_new(1, "OB", b"v" * size)
    if is_nested:
        dataset.private_block(0x7FE1, "A MAKER", create=True).add_new(1, "SQ", [inner])
    dataset.save_as(tmp_path / "a.dcm")
    notes = report(tmp_path / "a.dcm", tmp_path / "out.dcm", FAST)["notes"]
    assert ["(7fe1,1001)" in note and "not despeckled" in note for note in notes] == [True] * is_told
    assert b"v" * size in (tmp_path / "out.dcm").read_bytes()


def test_an_unchanged_file_is_marked_and_counted_apart(picture, tmp_path):
    another_instance(picture, tmp_path / "in/scan")
    another_instance(picture, tmp_path / "in/blank", 0 * pixels_of(picture))
    (tmp_path / "in/stray").write_text("text")
    for _ in ("done", "skipped"):
        found = records(tmp_path / "in", tmp_path / "out", FAST, "--compress=jpeg")
        assert {name: record["changed"] for name, record in found.items()} == {
            "scan": True,
            "blank": False,
            "stray": None,
        }
    summary = despeckle(tmp_path / "in", tmp_path / "again", FAST).stdout
    assert summary.endswith("1 despeckled, 1 unchanged, 1 skipped, 0 failed\n")


@pytest.mark.parametrize("ending", [".dcm", ".png"])
def test_strength_zero_changes_nothing(picture, ending, tmp_path):
    Image.fromarray(pixels_of(picture)).save(tmp_path / "a.png")
    source = picture if ending == ".dcm" else tmp_path / "a.png"
    for strength in (0, 1):
        assert report(source, tmp_path / f"{strength}{ending}", FAST, "--strength", strength)["changed"] is bool(
            strength
        )
