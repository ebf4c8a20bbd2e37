"""What a result's header says."""

import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, conformance_errors, item, pixels_of, region, result_of, variant
from program import ROOT, despeckle, records, report


@pytest.mark.parametrize("scan", ["picture", "grey_clip", "colour_clip"])
def test_the_result_is_a_valid_derived_object(scan, request, tmp_path):
    path = request.getfixturevalue(scan)
    source, result = pydicom.dcmread(path), result_of(path, tmp_path, "--set=levels=4")
    assert not conformance_errors(result.filename)
    assert result.ImageType[0] == "DERIVED"
    assert result.file_meta.MediaStorageSOPInstanceUID == result.SOPInstanceUID
    assert result.SourceImageSequence[0].ReferencedSOPInstanceUID == source.SOPInstanceUID
    assert result.DerivationCodeSequence[0].CodeValue == "113087"
    assert {"method=llmmse", "levels=4", "strength=1"} <= set(result.DerivationDescription.split())
    altered = {element.keyword for element in source if element != result[element.tag]}
    assert altered == {"ImageType", "SOPInstanceUID", "SeriesInstanceUID", "PixelData"}


@pytest.mark.parametrize("method", ["learned", "auto"])
def test_the_learned_filter_names_its_weights(method, picture, tmp_path):
    tables = (ROOT / f"Modules/Algorithms/despeckle{name}Graph.inc" for name in ("Learned", "Volume"))
    version = "-".join(table.read_text().split('"')[1] for table in tables)
    assert f"weights={version}" in result_of(picture, tmp_path, method=method).DerivationDescription
    assert {entry["name"]: entry for entry in report("methods")}[method]["weights"] == version
    assert version in despeckle("methods").stdout


def test_the_look_is_named(picture, tmp_path):
    assert "look=clean" in result_of(picture, tmp_path).DerivationDescription.split()
    assert "look=natural" in result_of(picture, tmp_path, "--look=natural").DerivationDescription.split()


def test_uids_follow_from_the_source_and_the_settings(picture, tmp_path):
    def uids(source, *flags, **method):
        result = result_of(source, tmp_path, *flags, **method)
        assert result.SeriesInstanceUID.is_valid
        assert result.SOPInstanceUID.is_valid
        return result.SeriesInstanceUID, result.SOPInstanceUID

    series, instance = uids(picture)
    assert uids(picture, "--threads=1", "--strength=1.0") == (series, instance)
    sibling = uids(another_instance(picture, tmp_path / "sibling.dcm"))
    assert sibling[0] == series
    assert sibling[1] != instance
    for flag in ("--strength=1.5", "--mask=none", "--look=natural"):
        assert not {series, instance} & set(uids(picture, flag))
    assert not {series, instance} & set(uids(picture, method="block-fusion"))


def test_what_described_the_old_pixels_is_dropped_and_the_rest_kept(picture, tmp_path):
    dataset = pydicom.dcmread(picture)
    dataset.add_new("SmallestImagePixelValue", "US", 0)
    dataset.add_new("LargestImagePixelValue", "US", 255)
    dataset.IconImageSequence = [item(Rows=1, Columns=1)]
    dataset.DigitalSignaturesSequence = [item(MACIDNumber=1)]
    dataset.private_block(0x7FE1, "A MAKER", create=True).add_new(1, "LO", "after the pixels")
    dataset.save_as(tmp_path / "rich.dcm")
    result = result_of(tmp_path / "rich.dcm", tmp_path)
    assert not result.dir("ImagePixelValue", "Icon", "Signatures")
    assert result[0x7FE11001].value == "after the pixels"


@pytest.mark.parametrize(
    ("character_set", "name"),
    [("ISO_IR 100", "Größe"), ("ISO_IR 144", "Фантом"), ("ISO_IR 192", "超声"), (["", "ISO 2022 IR 87"], "模型")],
)
def test_text_survives_in_any_character_set_and_path(picture, character_set, name, tmp_path):
    texts = {"PatientName": name, "SeriesDescription": name}
    source = variant(picture, tmp_path / name / f"{name} 1.dcm", SpecificCharacterSet=character_set, **texts)
    result = result_of(source, source.parent)
    assert (result.PatientName, result.SeriesDescription) == (name, f"{name} (despeckled)")


@pytest.mark.parametrize("ending", ["6", "3", "7"])
def test_retired_classes_and_screen_captures(picture, ending, tmp_path):
    source = variant(picture, tmp_path / "old.dcm", SOPClassUID=f"1.2.840.10008.5.1.4.1.1.{ending}")
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array, result_of(picture, tmp_path).pixel_array)


def test_spacing_comes_from_the_tissue_region_in_millimetres(picture, tmp_path):
    spectrum = region(picture, (0, 200, 319, 239), RegionSpatialFormat=3, RegionDataType=3, PhysicalUnitsXDirection=4)
    tissue = region(picture, (0, 0, 319, 199), PhysicalDeltaX=0.02, PhysicalDeltaY=0.03)
    source = variant(picture, tmp_path / "duplex.dcm", SequenceOfUltrasoundRegions=[spectrum, tissue])
    assert report("inspect", source)["spacing"][:2] == pytest.approx([0.2, 0.3])
    np.testing.assert_array_equal(result_of(source, tmp_path).pixel_array[200:], pixels_of(picture)[200:])


def test_pixel_spacing_names_the_rows_first(picture, tmp_path):
    source = variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=None, PixelSpacing=[0.5, 0.25])
    assert report("inspect", source)["spacing"][:2] == [0.25, 0.5]


def test_stale_and_missing_calibration_are_told(picture, tmp_path):
    stale = variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=[region(picture, (0, 0, 900, 700))])
    assert "stale" in despeckle(stale, tmp_path / "a.out").stderr
    bare = variant(picture, tmp_path / "b.dcm", SequenceOfUltrasoundRegions=None)
    assert "no calibration" in despeckle(bare, tmp_path / "b.nrrd").stderr


def test_the_probe_frequency_comes_from_the_header(picture, tmp_path):
    assert "probe_frequency=5 " in result_of(picture, tmp_path, method="wavelet-shrinkage").DerivationDescription


def test_a_result_of_format_1_is_still_known_as_ours(picture, tmp_path):
    description = "ITKDespeckle 0.1.0 (format 1): method=llmmse strength=1 mask=auto"
    variant(picture, tmp_path / "in/old.dcm", DerivationDescription=description)
    assert records(tmp_path / "in", tmp_path / "out")["old.dcm"]["reason"] == "it is despeckled already"
