"""A lung is recognised, by its header or its pixels, and keeps its shimmer."""

import metaimage
import numpy as np
import pydicom
import pytest
from dicom_files import item, pixels_of, variant
from lungs import SIZE, sliding_lung
from program import despeckle, records, report
from scipy import ndimage
from screens import fan, speckle

LUNG = sliding_lung()


def result_and_record(pixels, folder, *flags):
    metaimage.write(folder / "in.mha", pixels)
    record = records(folder / "in.mha", folder / "out.mha", "--overwrite", *flags)["in.mha"]
    return metaimage.read(folder / "out.mha"), record


def lung_file(template, path, **attributes):
    size = {"Rows": SIZE[0], "Columns": SIZE[1], "NumberOfFrames": len(LUNG), "SequenceOfUltrasoundRegions": None}
    return variant(template, path, LUNG, **size, **attributes)


@pytest.mark.parametrize("b_lines", [False, True])
@pytest.mark.parametrize("flags", [["--frames"], ["--frames", "--look=natural", "--method=llmmse"], ["--volume"]])
def test_a_sliding_lung_is_left_as_it_is(b_lines, flags, tmp_path):
    clip = sliding_lung(b_lines=b_lines)
    result, record = result_and_record(clip, tmp_path, *flags)
    np.testing.assert_array_equal(result, clip)
    assert (record["exam"], record["exam_by"], record["changed"]) == ("lung", "pixels", False)
    (note,) = record["notes"]
    assert "looks like a lung" in note


@pytest.mark.parametrize("form", ["float", "signed", "enlarged", "on a screen", "no mask", "small mask", "blank start"])
def test_it_is_known_in_any_form(form, tmp_path):
    clip = {
        "float": LUNG / np.float32(255),
        "signed": 100 * LUNG.astype(np.int16) - 9000,
        "enlarged": LUNG.repeat(3, 1).repeat(3, 2),
        "on a screen": np.pad(LUNG, ((0, 0), (90, 60), (250, 40))),
        "blank start": np.concatenate([0 * LUNG[:3], LUNG]),
    }.get(form, LUNG)
    mask = metaimage.write(tmp_path / "mask.mha", np.pad(np.ones((40, 40), np.uint8), ((130, 130), (180, 180))))
    flags = {"no mask": ["--mask=none"], "small mask": ["--mask", mask]}.get(form, [])
    assert report("inspect", metaimage.write(tmp_path / "in.mha", clip), "--frames", *flags)["exam"] == "lung"


@pytest.mark.parametrize("look", ["natural", "clean"])
def test_a_picture_has_no_sliding_to_lose_and_keeps_its_lines(look, tmp_path):
    for b_lines in (False, True):
        clip = sliding_lung(40, b_lines)
        result, record = result_and_record(clip[0], tmp_path, f"--look={look}")
        assert (record["exam"], record["exam_by"], record["changed"]) == ("general", "default", True)
        lines, before, after = (
            (picture - ndimage.gaussian_filter(picture.astype(float), 12))[100:260, 170:230]
            for picture in (clip[1:].mean(0), clip[0], result)
        )
        assert (after * lines).sum() > 0.9 * (before * lines).sum()


def test_the_option_overrules_the_pixels_both_ways(tmp_path):
    result, record = result_and_record(LUNG, tmp_path, "--frames", "--exam=general")
    assert np.diff(result.astype(float), axis=0).std() < 0.5 * np.diff(LUNG.astype(float), axis=0).std()
    assert (record["exam"], record["exam_by"], record["notes"]) == ("general", "option", [])

    liver = np.stack([speckle(*SIZE, seed) * fan(*SIZE) for seed in range(4)])
    result, record = result_and_record(liver, tmp_path, "--frames")
    assert (record["exam"], record["exam_by"], record["changed"]) == ("general", "pixels", True)
    result, record = result_and_record(liver, tmp_path, "--frames", "--exam=lung")
    np.testing.assert_array_equal(result, liver)
    assert "the exam is lung" in record["notes"][0]


@pytest.mark.parametrize(
    ("keyword", "value", "exam"),
    [
        ("BodyPartExamined", "LUNG", "lung"),
        ("BodyPartExamined", "CHEST", "lung"),
        ("ImageType", ["ORIGINAL", "PRIMARY", "CHEST"], "lung"),
        ("ProcessingFunction", "GI_LUNG_GEN", "lung"),
        ("ProtocolName", "AdultLung2", "lung"),
        ("SeriesDescription", "r/o pneumothorax", "lung"),
        ("StudyDescription", "Échographie pleuro-pulmonaire", "lung"),
        ("StudyDescription", "Sonographie Herz und Lunge", "lung"),
        (
            "AnatomicRegionSequence",
            [item(CodeValue="39607008", CodingSchemeDesignator="SCT", CodeMeaning="Lung")],
            "lung",
        ),
        ("StudyDescription", "Darstellung der Leber", "general"),
        ("StudyDescription", "Echocardiogram for chest pain", "general"),
        ("SeriesDescription", "Pulmonary valve", "general"),
        ("SeriesDescription", "Cluster of cysts", "general"),
        ("PatientName", "Lung^Test", "general"),
    ],
)
def test_the_header_is_read_first(grey_clip, keyword, value, exam, tmp_path):
    source = variant(
        grey_clip, tmp_path / "in.dcm", SpecificCharacterSet="ISO_IR 100", **{"BodyPartExamined": "", keyword: value}
    )
    found = report("inspect", source)
    assert (found["exam"], found["exam_by"]) == (exam, "header" if exam == "lung" else "pixels")
    assert found["views"][0]["speckle"]["deviation"] > 0


def test_a_lung_under_another_preset_is_spared_and_derived_dicom_says_so(grey_clip, tmp_path):
    lung_file(grey_clip, tmp_path / "in/lung.dcm", ProcessingFunction="ABD_GENERAL", SOPInstanceUID="1.2.3")
    variant(grey_clip, tmp_path / "in/other.dcm")
    despeckle(tmp_path / "in", tmp_path / "out")
    lung, other = (pydicom.dcmread(tmp_path / f"out/{name}.dcm") for name in ("lung", "other"))
    np.testing.assert_array_equal(pixels_of(tmp_path / "out/lung.dcm"), LUNG)
    assert " exam=lung " in lung.DerivationDescription
    assert " exam=general " in other.DerivationDescription
    assert lung.SeriesInstanceUID == other.SeriesInstanceUID
    assert "exam        lung, by the pixels" in despeckle("inspect", tmp_path / "in/lung.dcm").stdout

    assert {record["status"] for record in records(tmp_path / "in", tmp_path / "out").values()} == {"skipped"}
    assert records(tmp_path / "in", tmp_path / "out", "--exam=general", status=1)["lung.dcm"]["status"] == "failed"
