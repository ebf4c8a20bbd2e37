import dataclasses
import pickle
import shutil

import despeckle
import nibabel
import numpy as np
import pydicom
import pytest
import SimpleITK


def test_a_clip_has_its_times_and_a_frame_its_regions(study):
    clip = despeckle.read(study / "clip.dcm")
    assert clip.axis_names == "TYX"
    np.testing.assert_allclose(clip.times, np.arange(3) * pydicom.dcmread(study / "clip.dcm").FrameTime / 1000)
    frame = clip.frame(-1)
    assert (frame.kind, frame.axis_names, frame.times, frame._hints) == ("picture", "YX", None, clip._hints)
    np.testing.assert_array_equal(frame, clip.pixels[2])
    assert despeckle.read(study / "flow.dcm").frame(0).axis_names == "YXC"


@pytest.mark.parametrize("ending", ["nrrd", "seq.nrrd", "mha", "nii.gz", "tif"])
@pytest.mark.parametrize("name", ["sector.dcm", "flow.dcm", "clip.dcm"])
def test_a_written_result_is_the_programs(study, name, ending, tmp_path):
    despeckle.process(study / name, tmp_path / f"program.{ending}", "llmmse")
    result = pickle.loads(pickle.dumps(despeckle.despeckle(despeckle.read(study / name), "llmmse")))
    despeckle.write(result, tmp_path / f"written.{ending}")
    ours, theirs = (despeckle.read(tmp_path / f"{stem}.{ending}") for stem in ("written", "program"))
    for field in ("pixels", "kind", "spacing", "origin", "axes", "times"):
        np.testing.assert_array_equal(getattr(ours, field), getattr(theirs, field))
    assert {record["reason"] for record in despeckle.process(tmp_path, tmp_path / "out")} == {
        "it is despeckled already"
    }


def test_4d_keeps_its_place_times_and_scale(volume, tmp_path):
    affine = np.array([[0, -0.3, 0, 5], [0.2, 0, 0, 6], [0, 0, 0.4, 7], [0, 0, 0, 1]])
    image = nibabel.Nifti1Image(np.stack([volume, volume[::-1]]).T, affine)
    image.header.set_zooms((0.2, 0.3, 0.4, 0.5))
    image.header.set_xyzt_units("mm", "sec")
    image.header.set_slope_inter(2, -3)
    image.to_filename(tmp_path / "in.nii")
    scan = despeckle.read(tmp_path / "in.nii")
    assert (scan.kind, scan.axis_names, scan.times) == ("4d", "TZYX", (0, 0.5))
    despeckle.write(despeckle.despeckle(scan, "llmmse"), tmp_path / "written.nii")
    despeckle.process(tmp_path / "in.nii", tmp_path / "program.nii", "llmmse")
    ours, theirs = nibabel.load(tmp_path / "written.nii"), nibabel.load(tmp_path / "program.nii")
    # The program rounds to the file's steps of 2, and a Scan holds floats.
    np.testing.assert_allclose(ours.get_fdata(), theirs.get_fdata(), atol=1.001)
    np.testing.assert_allclose(ours.affine, affine, atol=1e-6)
    assert ours.header.get_zooms() == image.header.get_zooms()


@pytest.mark.parametrize("name", ["flow.dcm", "clip.dcm"])
def test_dicom_is_written_as_derived(study, name, tmp_path):
    result = despeckle.despeckle(despeckle.read(study / name), "llmmse")
    despeckle.write(result, tmp_path / "out.dcm")
    written, source = pydicom.dcmread(tmp_path / "out.dcm"), pydicom.dcmread(study / name)
    np.testing.assert_array_equal(written.pixel_array, result)
    assert written.ImageType[0] == "DERIVED"
    assert written.SourceImageSequence[0].ReferencedSOPInstanceUID == source.SOPInstanceUID != written.SOPInstanceUID
    assert "llmmse" in written.DerivationDescription


def test_writing_harms_no_original_and_no_header(study, tmp_path):
    despeckle.process(study / "clip.dcm", tmp_path / "in.mha", strength=0)
    for path in (tmp_path / "in.mha", shutil.copy(study / "clip.dcm", tmp_path / "in.dcm")):
        scan, before = despeckle.read(path), path.read_bytes()
        with pytest.raises(despeckle.DespeckleError, match="never overwritten"):
            despeckle.write(dataclasses.replace(scan, pixels=scan.pixels // 2), path, overwrite=True)
        assert path.read_bytes() == before
    with pytest.raises(despeckle.DespeckleError, match="exists"):
        despeckle.write(scan, tmp_path / "in.mha")
    with pytest.raises(ValueError, match="2 frames, but 3 times"):
        despeckle.write(dataclasses.replace(scan, pixels=scan.pixels[:2]), tmp_path / "out.nrrd")
    with pytest.raises(despeckle.DespeckleError, match="shape and the type"):
        despeckle.write(scan.frame(0), tmp_path / "out.dcm")
    shutil.copy(study / "sector.dcm", tmp_path / "in.dcm")
    with pytest.raises(despeckle.DespeckleError, match="has changed"):
        despeckle.write(scan, tmp_path / "out.dcm")
    assert not list(tmp_path.glob("out*"))


def test_an_array_is_written_by_its_axes(volume, tmp_path):
    despeckle.write(volume.T, tmp_path / "out.mha", axes="XYZ")
    np.testing.assert_array_equal(SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(tmp_path / "out.mha")), volume)
    with pytest.raises(ValueError, match="not a batch of 14"):
        despeckle.write(volume, tmp_path / "batch.mha", axes="NYX")
