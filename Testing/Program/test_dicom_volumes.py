"""Enhanced volumes and series of slices are filtered in 3D, and clips in 2D."""

import metaimage
import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, item, pixels_of, result_of, variant
from program import BIN, despeckle, report, run

ORDER = np.random.default_rng(1).permutation(12)


def filtered_in_3d(volume, folder, spacing):
    despeckle(
        metaimage.write(folder / "3d.mha", volume, ElementSpacing=spacing), folder / "3d_out.mha", "--method=llmmse"
    )
    return metaimage.read(folder / "3d_out.mha")


@pytest.fixture(scope="module")
def in_3d(volume, tmp_path_factory):
    return filtered_in_3d(volume, tmp_path_factory.mktemp("volume"), "0.2 0.3 0.5")


def enhanced(source, path, frames, places, kinds):
    groups = [
        item(
            PlanePositionVolumeSequence=[item(ImagePositionVolume=[1, 2, 3 + 0.5 * place])],
            ImageDataTypeSequence=[item(DataType=kind)],
        )
        for place, kind in zip(places, kinds, strict=True)
    ]
    shared = item(
        PixelMeasuresSequence=[item(PixelSpacing=[0.3, 0.2])],
        PlaneOrientationVolumeSequence=[item(ImageOrientationVolume=[1, 0, 0, 0, 1, 0])],
        USImageDescriptionSequence=[item(FrameType=["ORIGINAL", "PRIMARY", "VOLUME", "NONE"])],
    )
    return variant(
        source,
        path,
        frames,
        SOPClassUID="1.2.840.10008.5.1.4.1.1.6.2",
        NumberOfFrames=len(frames),
        SequenceOfUltrasoundRegions=None,
        SharedFunctionalGroupsSequence=[shared],
        PerFrameFunctionalGroupsSequence=groups,
    )


def test_a_clip_is_time(slices, volume, in_3d, tmp_path):
    assert report("inspect", slices)["kind"] == "clip"
    despeckle("inspect", slices, "--save-model", tmp_path / "model")
    whole = result_of(slices, tmp_path, "--neighbours=0").pixel_array
    alone = variant(slices, tmp_path / "frame.dcm", volume[7], NumberOfFrames=1)
    np.testing.assert_array_equal(result_of(alone, tmp_path, "--model", tmp_path / "model").pixel_array, whole[7])
    assert (whole != in_3d).any()


def test_an_enhanced_volume_keeps_its_order_and_geometry(slices, volume, in_3d, tmp_path):
    source = enhanced(slices, tmp_path / "volume.dcm", volume[ORDER], ORDER, ["TISSUE_INTENSITY"] * 12)
    result = result_of(source, tmp_path)
    np.testing.assert_array_equal(result.pixel_array, in_3d[ORDER])
    assert result.SharedFunctionalGroupsSequence[0].USImageDescriptionSequence[0].FrameType[0] == "DERIVED"
    despeckle(source, tmp_path / "volume.mha", "--method=llmmse")
    np.testing.assert_array_equal(metaimage.read(tmp_path / "volume.mha"), in_3d)
    assert metaimage.geometry_of(tmp_path / "volume.mha")[:6] == pytest.approx([0.2, 0.3, 0.5, 1, 2, 3])


def test_each_time_is_a_volume_and_flow_is_left_alone(slices, volume, in_3d, tmp_path):
    kinds = ["TISSUE_INTENSITY"] * 24 + ["FLOW_VELOCITY"] * 12
    source = enhanced(slices, tmp_path / "4d.dcm", np.concatenate([volume] * 3), [*range(12)] * 3, kinds)
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array, np.concatenate([in_3d, in_3d, volume]))


@pytest.mark.skipif(not (BIN / "DicomPipeline").exists(), reason="the examples are not in this build")
def test_the_itk_pipeline_takes_depth_and_time_together(slices, volume, tmp_path):
    frames = np.stack([volume, volume[::-1] // 2, volume], axis=1).reshape(36, *volume.shape[1:])
    kinds = ["TISSUE_INTENSITY", "TISSUE_INTENSITY", "FLOW_VELOCITY"] * 12
    source = enhanced(slices, tmp_path / "4d.dcm", frames, np.repeat(range(12), 3), kinds)
    run(BIN / "DicomPipeline", source, tmp_path / "by_itk.dcm")
    despeckle(source, tmp_path / "by_program.dcm")
    assert (tmp_path / "by_itk.dcm").read_bytes() == (tmp_path / "by_program.dcm").read_bytes()
    changed = (pixels_of(tmp_path / "by_itk.dcm") != frames).any(axis=(1, 2))
    assert changed.tolist() == [True, True, False] * 12


@pytest.mark.parametrize("flag", ["--frames", "--volume"])
def test_the_third_axis_of_a_4d_scan_can_be_chosen(slices, volume, flag, tmp_path):
    frames = np.concatenate([volume] * 2)
    source = enhanced(slices, tmp_path / "4d.dcm", frames, [*range(12)] * 2, ["TISSUE_INTENSITY"] * 24)
    plain = variant(slices, tmp_path / "plain.dcm", frames, NumberOfFrames=24, SequenceOfUltrasoundRegions=None)
    expected = result_of(plain if flag == "--frames" else source, tmp_path).pixel_array
    np.testing.assert_array_equal(result_of(source, tmp_path, flag).pixel_array, expected)


def test_positioned_slices_are_one_volume_and_one_series(slices, volume, tmp_path):
    across, down, _ = report("inspect", slices)["spacing"]
    in_3d = filtered_in_3d(volume, tmp_path, f"{across} {down} 0.4")
    for number, place in enumerate(ORDER):
        position = {"ImagePositionPatient": [0, -0.4 * place, 0], "ImageOrientationPatient": [1, 0, 0, 0, 0, 1]}
        another_instance(slices, tmp_path / f"in/{number}", volume[place], NumberOfFrames=None, **position)
    despeckle(tmp_path / "in", tmp_path / "out", "--method=llmmse")
    results = [tmp_path / f"out/{number}" for number in range(12)]
    np.testing.assert_array_equal([pixels_of(path) for path in results], in_3d[ORDER])
    assert len({pydicom.dcmread(path).SeriesInstanceUID for path in results}) == 1

    lost = results[3].read_bytes()
    results[3].unlink()
    assert "1 despeckled, 11 skipped" in despeckle(tmp_path / "in", tmp_path / "out", "--method=llmmse").stdout
    assert results[3].read_bytes() == lost
