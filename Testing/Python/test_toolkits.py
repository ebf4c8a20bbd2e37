"""Beside itk and SimpleITK, which hold other copies of ITK."""

import despeckle
import itk
import numpy as np
import pytest
import SimpleITK

TURNED = [[0.0, -1, 0], [1, 0, 0], [0, 0, 1]]


def by_scan(pixels, **options):
    scan = despeckle.Scan(pixels, "volume", (0.2, 0.3, 0.4), (0, 0, 0), np.eye(3))
    return despeckle.despeckle(scan, **options).pixels


@pytest.fixture(params=["volume", "colour"])
def pixels(request, volume, study):
    return volume.astype(np.float32) if request.param == "volume" else despeckle.read(study / "flow.dcm").pixels[None]


def test_an_itk_image(pixels):
    image = itk.image_from_array(pixels, is_vector=pixels.ndim == 4)
    image.SetSpacing([0.2, 0.3, 0.4])
    image.SetOrigin([1, 2, 3])
    image.SetDirection(np.array(TURNED))
    result = despeckle.despeckle(image)
    assert type(result) is type(image)
    for key in ("spacing", "origin", "direction"):
        np.testing.assert_array_equal(result[key], image[key])
    np.testing.assert_array_equal(itk.array_from_image(result), by_scan(pixels))


def test_a_simple_itk_image(pixels):
    image = SimpleITK.GetImageFromArray(pixels, isVector=pixels.ndim == 4)
    image.SetSpacing([0.2, 0.3, 0.4])
    image.SetOrigin([1, 2, 3])
    image.SetDirection(np.ravel(TURNED))
    image.SetMetaData("probe", "curved")
    result = despeckle.despeckle(image, mask=SimpleITK.Image(image.GetSize(), SimpleITK.sitkUInt8) + 1)
    for getter in ("GetPixelID", "GetSpacing", "GetOrigin", "GetDirection", "GetMetaDataKeys"):
        assert getattr(result, getter)() == getattr(image, getter)()
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(result), by_scan(pixels, mask="none"))


def test_a_cropped_mask_is_placed_by_its_geometry(volume):
    image = SimpleITK.GetImageFromArray(volume)
    image.SetSpacing([0.2, 0.3, 0.4])
    image.SetDirection(np.ravel(TURNED))
    flags = np.zeros(volume.shape, bool)
    flags[2:12, 30:100, 40:120] = True
    mask = image[40:120, 30:100, 2:12] * 0 + 1
    result = SimpleITK.GetArrayFromImage(despeckle.despeckle(image, mask=mask))
    np.testing.assert_array_equal(result, by_scan(volume, mask=flags))


def test_an_itk_image_of_rf_lines_becomes_one_of_bytes():
    lines = np.tile(900 * np.cos(np.arange(400)), (20, 1)).astype(np.float32)
    result = despeckle.despeckle(itk.image_from_array(lines), "envelope")
    np.testing.assert_array_equal(itk.array_from_image(result), despeckle.despeckle(lines, "envelope"), strict=True)


def test_each_still_reads_files(study, tmp_path):
    despeckle.process(study / "sector.dcm", tmp_path / "out.nrrd")
    ours = despeckle.read(tmp_path / "out.nrrd").pixels
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(str(tmp_path / "out.nrrd"))), ours)
    np.testing.assert_array_equal(itk.array_from_image(itk.imread(str(tmp_path / "out.nrrd"))), ours)


@pytest.mark.parametrize("ending", ["tif", "nii.gz", "mp4"])
def test_a_clip_comes_back_from_other_formats(study, ending, tmp_path):
    despeckle.process(study / "clip.dcm", tmp_path / f"out.{ending}", strength=0)
    source, result = despeckle.read(study / "clip.dcm"), despeckle.read(tmp_path / f"out.{ending}")
    assert result.kind == "clip"
    np.testing.assert_allclose(result.pixels, source.pixels.astype(int), atol=8 if ending == "mp4" else 0)


def test_4d_as_a_file_an_image_and_a_scan(volume, tmp_path):
    SimpleITK.WriteImage(SimpleITK.JoinSeries([SimpleITK.GetImageFromArray(volume)] * 2), tmp_path / "in.nrrd")
    despeckle.process(tmp_path / "in.nrrd", tmp_path / "out.nii", "llmmse")
    result = SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(tmp_path / "out.nii"))
    np.testing.assert_array_equal(result, [despeckle.despeckle(volume, "llmmse", frames=False)] * 2)
    np.testing.assert_array_equal(despeckle.despeckle(despeckle.read(tmp_path / "in.nrrd"), "llmmse"), result)
    image = despeckle.despeckle(SimpleITK.ReadImage(tmp_path / "in.nrrd"), "llmmse")
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(image), result)


def test_the_tissue_of_an_image_is_an_image_in_its_place(study):
    pixels = despeckle.read(study / "flow.dcm").pixels
    simple, full = SimpleITK.GetImageFromArray(pixels, isVector=True), itk.image_from_array(pixels, is_vector=True)
    for image, values in ((simple, SimpleITK.GetArrayFromImage), (full, itk.array_from_image)):
        image.SetOrigin([4, 5])
        tissue = despeckle.tissue(image)
        assert tuple(tissue.GetOrigin()) == (4, 5)
        np.testing.assert_array_equal(values(tissue), despeckle.tissue(pixels).astype(np.uint8), strict=True)
