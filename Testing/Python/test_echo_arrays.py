"""RF lines and complex arrays become the program's B-mode, in whatever they come."""

import dask.array
import despeckle
import itk
import metaimage
import numpy as np
import pytest
import SimpleITK
from numpy.testing import assert_array_equal
from raw_echoes import as_plus_stores, baseband, levels_of, rf_lines

pytestmark = pytest.mark.filterwarnings("ignore:.*raw echoes")
LINES = np.stack([rf_lines(seed) for seed in range(3)])
IQ = baseband(LINES)


def in_two_steps(array, **keywords):
    return despeckle.despeckle(despeckle.despeckle(array, "envelope", **keywords), **keywords)


@pytest.mark.parametrize("axes", ["TYX", "ZYX", "NYX"])
@pytest.mark.parametrize("array", [LINES.astype("i2"), IQ, IQ.astype("c16")], ids=["rf", "c8", "c16"])
def test_arrays_whole_and_in_chunks(array, axes):
    with pytest.warns(despeckle.DespeckleWarning, match="B-mode"):
        result = despeckle.despeckle(array, axes=axes)
    assert result.dtype == np.uint8
    assert_array_equal(result, in_two_steps(array, axes=axes), strict=True)
    chunks = despeckle.despeckle(dask.array.from_array(array, (2, 40, 250)), axes=axes)
    assert (chunks.dtype, chunks.shape) == (result.dtype, result.shape)
    assert_array_equal(chunks.compute(), result, strict=True)
    assert_array_equal(despeckle.despeckle(array, strength=0, axes=axes), array, strict=True)


def test_the_envelope_of_i_and_q_is_their_magnitude():
    levels = despeckle.despeckle(IQ[0], "envelope")
    assert np.ptp((levels - levels_of(np.abs(IQ[0])))[(levels > 0) & (levels < 255)]) < 1.1
    assert_array_equal(despeckle.despeckle(np.stack([IQ[0].real, IQ[0].imag], -1), "envelope", axes="YXC"), levels)
    assert despeckle.tissue(IQ[0]).shape == levels.shape
    assert despeckle.measure(IQ[0])["views"] == despeckle.measure(levels)["views"]


def test_complex_images_of_the_toolkits(tmp_path):
    SimpleITK.WriteImage(SimpleITK.GetImageFromArray(IQ[0]), tmp_path / "a.nrrd")
    in_itk = itk.imread(tmp_path / "a.nrrd", itk.complex[itk.F])
    assert complex(despeckle.despeckle(in_itk, strength=0).GetPixel((5, 7))) == IQ[0, 7, 5]
    expected = despeckle.despeckle(IQ[0])
    for image, array_of in (
        (SimpleITK.GetImageFromArray(IQ[0]), SimpleITK.GetArrayFromImage),
        (in_itk, itk.array_from_image),
    ):
        image.SetOrigin((3, 4))
        result = despeckle.despeckle(image)
        assert_array_equal(array_of(result), expected, strict=True)
        assert tuple(result.GetOrigin()) == (3, 4)


@pytest.mark.parametrize("ending", ["nrrd", "nii", "mha"])
def test_complex_files(run_program, ending, tmp_path):
    SimpleITK.WriteImage(SimpleITK.GetImageFromArray(IQ[0]), tmp_path / f"a.{ending}")
    run_program(tmp_path / f"a.{ending}", tmp_path / f"b.{ending}")
    assert_array_equal(
        SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(tmp_path / f"b.{ending}")), despeckle.despeckle(IQ[0])
    )


@pytest.mark.parametrize("image_type", ["RF_IQ_LINE", "RF_I_LINE_Q_LINE"])
def test_a_sweep_of_plus_by_each_reader(run_program, image_type, tmp_path):
    fields = {"UltrasoundImageType": image_type, "Seq_Frame0002_ProbeToTrackerTransform": "1 0 7", "Offset": "4 5 0"}
    source = metaimage.write(tmp_path / "a.mha", as_plus_stores(IQ, image_type).astype("i2"), **fields)
    run_program(source, tmp_path / "expected.mha")
    for read, write in (
        (despeckle.read, despeckle.write),
        (SimpleITK.ReadImage, SimpleITK.WriteImage),
        (itk.imread, itk.imwrite),
    ):
        (tmp_path / "b.mha").unlink(missing_ok=True)
        write(despeckle.despeckle(read(str(source))), str(tmp_path / "b.mha"))
        assert_array_equal(metaimage.read(tmp_path / "b.mha"), metaimage.read(tmp_path / "expected.mha"), strict=True)
        assert {**fields, "UltrasoundImageType": "BRIGHTNESS"}.items() <= metaimage.fields_of(
            tmp_path / "b.mha"
        ).items()


def test_a_stream_keeps_its_scale_until_the_echoes_outgrow_it():
    stream = despeckle.Stream("envelope")
    in_air, on_skin, weaker = (stream(frame).mean() for frame in (IQ[0] / 1000, IQ[1], IQ[2] / 2))
    assert on_skin == pytest.approx(in_air, abs=3)
    assert on_skin - weaker == pytest.approx(255 * 6 / 60, abs=3)
    assert_array_equal(despeckle.Stream()(LINES[0]), despeckle.Stream()(despeckle.despeckle(LINES[0], "envelope")))
