"""What a result's header says."""

import functools
import os
import shutil
from datetime import datetime, timezone

import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, conformance_errors, contents, item, pixels_of, region, result_of, variant
from program import ROOT, despeckle, records, report


@pytest.mark.parametrize("scan", ["picture", "grey_clip", "colour_clip"])
def test_the_result_is_a_valid_derived_object(scan, request, tmp_path):
    path = request.getfixturevalue(scan)
    source, result = pydicom.dcmread(path), result_of(path, tmp_path, "--set=levels=4")
    assert not conformance_errors(result.filename)
    assert result.ImageType == ["DERIVED", "SECONDARY", *source.ImageType[2:]]
    assert result.file_meta.MediaStorageSOPInstanceUID == result.SOPInstanceUID
    assert result.SourceImageSequence[0].ReferencedSOPInstanceUID == source.SOPInstanceUID
    assert result.DerivationCodeSequence[0].CodeValue == "113087"
    assert {"method=llmmse", "levels=4", "strength=1"} <= set(result.DerivationDescription.split())
    altered = {element.keyword for element in source if element != result[element.tag]}
    assert altered == {"ImageType", "SOPInstanceUID", "SeriesInstanceUID", "SeriesNumber", "PixelData"}


def hash_of(text):
    """FNV-1a."""
    return (
        f"{functools.reduce(lambda value, byte: (value ^ byte) * 0x100000001B3 % 2**64, text, 0xCBF29CE484222325):016x}"
    )


@pytest.mark.parametrize("method", ["auto", "learned"])
def test_the_learned_filter_names_its_weights(method, picture, tmp_path):
    networks = (
        ROOT / f"Modules/Weights/{name}.weights" for name in ("picture", "volume", "screen", "annotation", "lung")
    )
    version = hash_of(b"".join(b"%d " % int.from_bytes(path.read_bytes()[-8:], "big") for path in networks))
    assert f"weights={version}" in result_of(picture, tmp_path, method=method).DerivationDescription
    assert {entry["name"]: entry for entry in report("methods")}[method]["weights"] == version
    assert version in despeckle("methods").stdout


def test_the_look_is_named(picture, tmp_path):
    assert "look=clean" in result_of(picture, tmp_path).DerivationDescription.split()
    natural = result_of(picture, tmp_path, "--look=natural")
    assert "look=natural" in natural.DerivationDescription.split()
    assert natural.SeriesDescription == "despeckled, natural"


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


def test_other_pixels_get_another_uid_whatever_made_them_differ(picture, tmp_path):
    edited = pixels_of(picture).copy()
    edited[-1, -1] += 1
    source = variant(picture, tmp_path / "edited.dcm", edited)
    uids = [
        result_of(*words).SOPInstanceUID
        for words in [(picture, tmp_path), (source, tmp_path), (picture, tmp_path, "--compress=jpeg")]
    ]
    assert len(set(uids)) == 3
    assert result_of(picture, tmp_path, "--compress=rle").SOPInstanceUID == uids[0]


@pytest.mark.parametrize("number", [None, 0, 7, -3, 2**31 - 1])
def test_each_look_has_a_series_number_of_its_own(picture, number, tmp_path):
    source = variant(picture, tmp_path / "a.dcm", SeriesNumber=number)
    numbers = {result_of(source, tmp_path, "--look", look).SeriesNumber for look in ("clean", "natural")}
    assert len(numbers - {number}) == 2
    assert all(0 < each < 2**31 for each in numbers)


@pytest.mark.parametrize(
    ("zone", "date", "time"),
    [(None, "20231115", "071320"), ("-0330", "20231114", "184320"), ("+0200", "20231115", "001320")],
)
def test_it_says_when_it_was_made_in_the_zone_of_the_file(picture, zone, date, time, tmp_path):
    source = variant(picture, tmp_path / "a.dcm", TimezoneOffsetFromUTC=zone, InstanceCreationDate="19990101")
    despeckle(source, tmp_path / "b.dcm", "--method=llmmse", env={**os.environ, "TZ": "JST-9"})
    result = pydicom.dcmread(tmp_path / "b.dcm")
    assert (result.InstanceCreationDate, result.InstanceCreationTime) == (date, time)
    assert result.ContributingEquipmentSequence[-1].ContributionDateTime == "20231114221320+0000"


def test_it_says_by_what_it_was_made_and_that_it_was_now(picture, tmp_path):
    start = datetime.now(timezone.utc).replace(microsecond=0)
    environment = {name: value for name, value in os.environ.items() if name != "SOURCE_DATE_EPOCH"}
    despeckle(picture, tmp_path / "a.dcm", "--method=llmmse", env=environment)
    (equipment,) = pydicom.dcmread(tmp_path / "a.dcm").ContributingEquipmentSequence
    assert start <= pydicom.valuerep.DT(equipment.ContributionDateTime) <= datetime.now(timezone.utc)
    assert (equipment.Manufacturer, equipment.SoftwareVersions) == (
        "ITKDespeckle",
        despeckle("--version").stdout.split()[1],
    )


def test_no_concatenation_or_procedure_step_is_inherited(picture, tmp_path):
    parts = {"ConcatenationUID": "1.2", "InConcatenationNumber": 1, "InConcatenationTotalNumber": 2}
    parts |= {"ConcatenationFrameOffsetNumber": 0, "SOPInstanceUIDOfConcatenationSource": "1.3"}
    step = {"PerformedProcedureStepID": "7", "PerformedProcedureStepStartDate": "20200101"}
    step["ReferencedPerformedProcedureStepSequence"] = [item(ReferencedSOPInstanceUID="1.4")]
    assert not result_of(variant(picture, tmp_path / "a.dcm", **parts, **step), tmp_path).dir(
        "Concatenation", "ProcedureStep"
    )


@pytest.mark.parametrize(
    ("character_set", "letters"),
    [
        ("ISO_IR 100", "Größe°"),
        ("ISO_IR 144", "Фантом"),
        ("ISO_IR 192", "超声é𠮷"),
        ("GB18030", "超声丂𠮷"),
        (["", "ISO 2022 IR 87"], "模型表"),
        (["ISO 2022 IR 13", "ISO 2022 IR 87"], "模型"),
        (["", "ISO 2022 IR 149"], "초음파"),
    ],
)
@pytest.mark.filterwarnings("ignore:The value length")
@pytest.mark.parametrize("start", ["", "a", "ab", "abc"])
def test_a_long_description_loses_whole_letters_and_keeps_the_mark(picture, character_set, letters, start, tmp_path):
    text = (start + letters * 40)[:64]
    source = variant(picture, tmp_path / "a.dcm", SpecificCharacterSet=character_set, SeriesDescription=text)
    result = result_of(source, tmp_path, "--strength=0")
    assert 58 <= len(result.get_item("SeriesDescription").value) <= 64
    kept, mark = result.SeriesDescription.split(" ", 1)
    assert text.startswith(kept)
    assert mark == "(despeckled, clean)"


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
    assert (result.PatientName, result.SeriesDescription) == (name, f"{name} (despeckled, clean)")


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


@pytest.fixture(params=[1, 2, 3])
def stored(request, tmp_path):
    """A folder with a source, and one with its result in each format."""
    for folder, name in (("in", "source.dcm"), ("out", f"version{request.param}.dcm")):
        (tmp_path / folder).mkdir()
        shutil.copy(ROOT / "Testing/Formats" / name, tmp_path / folder / "a.dcm")
    return tmp_path / "in", tmp_path / "out"


def test_a_stored_result_opens_and_is_known_as_ours(stored, tmp_path):
    assert records(stored[1], tmp_path / "again")["a.dcm"]["reason"] == "it is despeckled already"
    copy = result_of(stored[1] / "a.dcm", tmp_path, "--strength=0")
    np.testing.assert_array_equal(copy.pixel_array, pixels_of(stored[1] / "a.dcm"))


def test_a_rerun_over_stored_results_explains_itself_and_harms_nothing(stored):
    before, equipment = contents(stored[1]), pydicom.dcmread(stored[1] / "a.dcm").ContributingEquipmentSequence[0]
    record = records(*stored, "--method=llmmse")["a.dcm"]
    assert record["status"] == "skipped"
    if equipment.SoftwareVersions not in despeckle("--version").stdout:
        assert f"from release {equipment.SoftwareVersions}; give --overwrite" in record["reason"]
    for flag in ("--method=lee", "--strength=2", "--look=natural", "--mask=none", "--compress=jpeg", "--set=levels=1"):
        method = [] if "method" in flag else ["--method=llmmse"]
        assert "these settings" in records(*stored, *method, flag, status=1)["a.dcm"]["reason"]
    for flag in ("--neighbours=2", f"--weights={ROOT}/Testing/Formats/version1.weights", "--as-published"):
        assert "these settings" in records(*stored, "--method=llmmse", flag, status=1)["a.dcm"]["reason"]
    assert records(*stored, "--method=llmmse", "--neighbours=0", "--look=clean")["a.dcm"]["status"] == "skipped"
    assert contents(stored[1]) == before
