"""Orthanc, a real archive, takes the results and decodes them as other readers do."""

import json

import pytest
from dicom_files import encoded
from program import despeckle, run
from servers import assert_decoded_alike, orthanc


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with orthanc(tmp_path_factory.mktemp("orthanc")) as port_and_ask:
        yield port_and_ask


def test_source_and_result_are_two_series_of_one_study(archive, tmp_path):
    port, ask = archive
    despeckle("simulate", tmp_path / "in", "--width=320", "--height=240", "--frames=3", "--seed=5")
    despeckle(tmp_path / "in", tmp_path / "out")
    run("storescu", "127.0.0.1", port, *tmp_path.glob("*/*.dcm"))
    (instance, *_) = [assert_decoded_alike(path, ask, tmp_path) for path in tmp_path.glob("*/*.dcm")]
    study = json.loads(ask(f"instances/{instance}/study"))["ID"]
    series = json.loads(ask(f"studies/{study}/series"))
    assert [len(each["Instances"]) for each in series] == [3, 3]
    for keyword in ("SeriesNumber", "SeriesDescription"):
        assert len({each["MainDicomTags"].get(keyword) for each in series}) == 2


@pytest.mark.parametrize("command", ["dcmcrle", "dcmcjpeg +eb", "dcmcjpeg +e1", "dcmcjpls", "gdcmconv --j2k"])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip"])
def test_each_syntax(archive, clip, command, request, tmp_path):
    despeckle(
        encoded(command, request.getfixturevalue(clip), tmp_path),
        tmp_path / "a.dcm",
        "--compress=same",
        "--method=llmmse",
    )
    # Lossless results share their UID, and Orthanc would keep the first.
    run("dcmodify", "--no-backup", "--gen-inst-uid", tmp_path / "a.dcm")
    assert_decoded_alike(tmp_path / "a.dcm", archive[1], tmp_path)
