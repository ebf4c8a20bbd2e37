"""Enhanced volumes and series of slices are filtered in 3D, and clips in 2D."""

import metaimage
import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, changed, conformance_errors, encoded, item, pixels_of, result_of, variant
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


def test_each_frame_of_an_enhanced_result_names_its_source(slices, volume, tmp_path):
    source = enhanced(slices, tmp_path / "volume.dcm", volume, range(12), ["TISSUE_INTENSITY"] * 12)
    variant(source, source, ImageType=["ORIGINAL", "PRIMARY", "VOLUME", "NONE"])
    result = result_of(source, tmp_path)
    derivations = [group.DerivationImageSequence[0] for group in result.PerFrameFunctionalGroupsSequence]
    references = [derivation.SourceImageSequence[0] for derivation in derivations]
    uid = pydicom.dcmread(source).SOPInstanceUID
    assert [(each.ReferencedSOPInstanceUID, each.ReferencedFrameNumber) for each in references] == [
        (uid, k + 1) for k in range(12)
    ]
    assert conformance_errors(result.filename) <= conformance_errors(source)


def test_each_time_is_a_volume_and_flow_is_left_alone(slices, volume, in_3d, tmp_path):
    kinds = ["TISSUE_INTENSITY"] * 24 + ["FLOW_VELOCITY"] * 12
    source = enhanced(slices, tmp_path / "4d.dcm", np.concatenate([volume] * 3), [*range(12)] * 3, kinds)
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array, np.concatenate([in_3d, in_3d, volume]))


def indexed(source, path, frames, indices):
    """Each frame has a time and a depth, which only its dimension indices tell."""
    dataset = pydicom.dcmread(enhanced(source, path, frames, indices[:, 1], ["TISSUE_INTENSITY"] * len(frames)))
    for group, (time, depth) in zip(dataset.PerFrameFunctionalGroupsSequence, indices.tolist(), strict=True):
        group.FrameContentSequence = [item(DimensionIndexValues=[depth + 1, time + 1])]
        group.TemporalPositionSequence = [item(TemporalPositionTimeOffset=time / 8)]
    dataset.DimensionIndexSequence = [item(DimensionIndexPointer=tag) for tag in (0x00209301, 0x0020930D)]
    dataset.save_as(path)
    return path


@pytest.mark.parametrize("depth", [1, 4])
def test_dimension_indices_count_and_the_order_of_storage_does_not(slices, volume, depth, tmp_path):
    indices = np.stack(np.divmod(np.arange(12), depth), axis=1)
    ordered, shuffled = (
        indexed(slices, tmp_path / f"{name}.dcm", volume[order], indices[order])
        for name, order in (("ordered", np.arange(12)), ("shuffled", ORDER))
    )
    expected = result_of(ordered, tmp_path, "--neighbours=1").pixel_array
    np.testing.assert_array_equal(result_of(shuffled, tmp_path, "--neighbours=1").pixel_array, expected[ORDER])
    despeckle(shuffled, tmp_path / "out.mha", "--strength=0")
    np.testing.assert_array_equal(metaimage.read(tmp_path / "out.mha"), volume.reshape(-1, depth, 96, 128).squeeze())
    assert metaimage.fields_of(tmp_path / "out.mha")["ElementSpacing"].endswith(" 0.125")


@pytest.mark.parametrize(
    "attributes",
    [
        {"FrameIncrementPointer": 0x00180088, "SpacingBetweenSlices": 0.5},
        {"FrameIncrementPointer": None, "SpacingBetweenSlices": 0.5},
        {"FrameIncrementPointer": 0x00182005, "SliceLocationVector": [3 + 0.5 * k for k in range(12)]},
    ],
)
def test_frames_that_are_spaced_and_not_timed_are_a_volume(slices, in_3d, attributes, tmp_path):
    plain = {"FrameTime": None, "SequenceOfUltrasoundRegions": None, "PixelSpacing": [0.3, 0.2]}
    source = variant(slices, tmp_path / "a.dcm", **plain, **attributes)
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array, in_3d)


@pytest.mark.parametrize("syntax", ["+te", "+ti"])
def test_philips_s_cartesian_export(slices, volume, in_3d, syntax, tmp_path):
    dataset = changed(pydicom.dcmread(slices), NumberOfFrames=2, PhysicalDeltaX=0.02, PhysicalDeltaY=0.03)
    changed(dataset, SOPClassUID="1.2.840.113543.6.6.1.3.10002", SequenceOfUltrasoundRegions=None)
    dataset.PixelData *= 2
    block = dataset.private_block(0x3001, "Philips3D", create=True)
    block.add_new(1, "UL", 12)
    block.add_new(3, "FD", 0.05)
    dataset.save_as(tmp_path / "explicit.dcm")
    run("dcmconv", syntax, tmp_path / "explicit.dcm", tmp_path / "a.dcm")
    result = result_of(tmp_path / "a.dcm", tmp_path, "--compress=rle")
    assert (result.NumberOfFrames, result.PixelData) == (2, in_3d.tobytes() * 2)
    despeckle(tmp_path / "a.dcm", tmp_path / "a.mha", "--strength=0")
    np.testing.assert_array_equal(metaimage.read(tmp_path / "a.mha"), [volume, volume])
    assert metaimage.geometry_of(tmp_path / "a.mha")[:4] == pytest.approx([0.2, 0.3, 0.5, 0.0333])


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


PHILIPS = "Philips US Imaging DD 036"
ARTEMIS = {"Manufacturer": "Eigen", "ManufacturerModelName": "Artemis"}


@pytest.mark.parametrize("command", ["dcmconv +te", "dcmconv +ti"])
@pytest.mark.parametrize(
    ("attributes", "private", "spacing"),
    [
        ({**ARTEMIS, "PixelAspectRatio": [420, 420]}, [(0x1129, "Eigen, Inc", 0x16, 0.5)], [0.42] * 3),
        ({**ARTEMIS, "PixelAspectRatio": [1, 1]}, [(0x1129, "Eigen Artemis", 0x16, 0.5)], [0.5] * 3),
        ({}, [(0x200D, "Philips US Imaging DD 033", 3, 9), (0x200D, PHILIPS, 3, [0.4, 0.3, 0.5])], [0.4, 0.3, 0.5]),
        # These frames show a rendering of a volume of another size.
        ({}, [(0x200D, PHILIPS, 1, [200, 200, 90]), (0x200D, PHILIPS, 3, [0.4, 0.3, 0.5])], None),
    ],
)
def test_vendors_volumes_in_the_class_for_clips(slices, attributes, private, spacing, command, tmp_path):
    dataset = pydicom.dcmread(variant(slices, tmp_path / "a.dcm", **attributes))
    for group, creator, element, value in private:
        dataset.private_block(group, creator, create=True).add_new(element, "DS", value)
    dataset.save_as(tmp_path / "a.dcm")
    source = encoded(command, tmp_path / "a.dcm", tmp_path)
    assert report(source, tmp_path / "b.mha", "--method=llmmse")["kind"] == ("volume" if spacing else "clip")
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array, metaimage.read(tmp_path / "b.mha"))
    assert spacing is None or list(metaimage.geometry_of(tmp_path / "b.mha")[:3]) == pytest.approx(spacing)
