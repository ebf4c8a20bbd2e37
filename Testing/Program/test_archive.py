"""Orthanc, a real archive, takes the results and decodes them as other readers do."""

import io
import json

import numpy as np
import pydicom
import pytest
from dicom_files import encoded, rgb_of
from PIL import Image
from program import ROOT, despeckle, run
from servers import orthanc

SCANS = ROOT.parent / "shared/scans/dicom"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with orthanc(tmp_path_factory.mktemp("orthanc")) as port_and_ask:
        yield port_and_ask


def assert_decoded_alike(path, ask, folder):
    """They may differ in how they fill in JPEG's halved colours."""
    instance = json.loads(ask("instances", path.read_bytes()))["ID"]
    kind = "image-uint8" if pydicom.dcmread(path).PhotometricInterpretation == "MONOCHROME2" else "preview"
    by_orthanc = np.asarray(Image.open(io.BytesIO(ask(f"instances/{instance}/{kind}"))).convert("RGB"), int)
    by_gdcm = rgb_of(encoded("gdcmconv --raw", path, folder))
    # By itself pydicom has no decoder for the two lossless JPEGs.
    is_known = pydicom.dcmread(path).file_meta.TransferSyntaxUID[-3:] not in (".70", ".80")
    for other in [by_gdcm, *([rgb_of(path)] if is_known else [])]:
        assert np.abs(by_orthanc - other).max() <= 2
    return instance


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
    despeckle(encoded(command, request.getfixturevalue(clip), tmp_path), tmp_path / "a.dcm", "--compress=same", "--method=llmmse")
    # Lossless results share their UID, and Orthanc would keep the first.
    run("dcmodify", "--no-backup", "--gen-inst-uid", tmp_path / "a.dcm")
    assert_decoded_alike(tmp_path / "a.dcm", archive[1], tmp_path)


@pytest.mark.skipif(not SCANS.exists(), reason="the real scans are not beside the checkout")
def test_real_scans_stay_small_and_valid(archive, tmp_path):
    despeckle(SCANS, tmp_path / "out", "--compress=same")
    sizes = {path.name: (path.stat().st_size, (tmp_path / "out" / path.name).stat().st_size) for path in SCANS.iterdir()}
    for before, after in (np.sum(list(sizes.values()), 0), sizes["toshiba_xario_jpeg_cine.dcm"]):
        assert after <= 1.2 * before
    for name in sizes:
        assert_decoded_alike(tmp_path / "out" / name, archive[1], tmp_path)
