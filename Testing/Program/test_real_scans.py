"""Public scans, which are not part of the project. DESPECKLE_SCANS names their folder."""

import os
import sys
from pathlib import Path

import metaimage
import numpy as np
import pytest
from PIL import Image
from program import BIN, ROOT, despeckle, report, run
from servers import assert_decoded_alike, orthanc

SCANS = Path(os.environ.get("DESPECKLE_SCANS", ROOT.parent / "shared/scans"))
pytestmark = pytest.mark.skipif(not SCANS.is_dir(), reason="there is no folder of real scans; set DESPECKLE_SCANS")


@pytest.mark.parametrize("method", ["auto", "llmmse"])
def test_every_real_file_passes_its_checker(method, tmp_path):
    despeckle(SCANS / "dicom", tmp_path, "--method", method)
    sources = sorted((SCANS / "dicom").glob("*.dcm"))
    assert sources
    for source in sources:
        assert run(sys.executable, SCANS / "check_output.py", source, tmp_path / source.name).stdout == "ok\n"


def test_written_as_their_sources_they_stay_small_and_valid(tmp_path):
    despeckle(SCANS / "dicom", tmp_path / "out", "--compress=same")
    pairs = [(path, tmp_path / "out" / path.name) for path in sorted((SCANS / "dicom").glob("*.dcm"))]
    sizes = np.array([[path.stat().st_size for path in pair] for pair in pairs])
    assert sizes[:, 1].sum() <= 1.2 * sizes[:, 0].sum()
    assert all(
        after <= 1.2 * before for (path, _), (before, after) in zip(pairs, sizes, strict=True) if "jpeg" in path.name
    )
    with orthanc(tmp_path) as (_, ask):
        for source, result in pairs:
            assert run(sys.executable, SCANS / "check_output.py", source, result).stdout == "ok\n"
            assert_decoded_alike(result, ask, tmp_path)


def test_every_real_file_passes_its_checker_without_its_regions(tmp_path):
    for path in sorted((SCANS / "dicom").glob("*.dcm")):
        source = tmp_path / path.name
        source.write_bytes(path.read_bytes())
        run("dcmodify", "--no-backup", "--ignore-missing-tags", "--erase", "SequenceOfUltrasoundRegions", source)
        despeckle(source, tmp_path / "out.dcm", "--overwrite")
        assert run(sys.executable, SCANS / "check_output.py", source, tmp_path / "out.dcm").stdout == "ok\n"


@pytest.mark.parametrize("name", ["mouse_liver_rf", "ultrasonix_linear_rf"])
def test_real_echoes_in_one_step_or_two(name, tmp_path):
    despeckle(SCANS / f"images/{name}.mha", tmp_path / "envelope.mha", "--method=envelope")
    despeckle(tmp_path / "envelope.mha", tmp_path / "two.mha")
    despeckle(SCANS / f"images/{name}.mha", tmp_path / "one.mha")
    envelope, one, two = (metaimage.read(tmp_path / f"{step}.mha") for step in ("envelope", "one", "two"))
    np.testing.assert_array_equal(one, two)
    assert (one != envelope).mean() > 0.9


def test_no_real_heart_is_taken_for_a_lung():
    hearts = [*SCANS.glob("dicom/*_cine.dcm"), *SCANS.glob("dicom/*epiq*.dcm")]
    assert {report("inspect", path)["exam"] for path in hearts} == {"general"}


@pytest.mark.parametrize("name", ["acme_rgb_planar1", "toshiba_xario_jpeg_cine"])
def test_a_real_picture_gives_the_same_in_any_grey_unit(name, tmp_path):
    picture = np.asarray(Image.open(SCANS / f"first_frames/{name}.png").convert("L"), float)
    results = []
    for kind, unit in ((np.uint8, 1), (np.uint16, 257), (np.float32, 1 / 255)):
        despeckle(metaimage.write(tmp_path / "a.mha", (picture * unit).astype(kind)), tmp_path / "b.mha", "--overwrite")
        results.append(metaimage.read(tmp_path / "b.mha") / unit)
    assert np.ptp(results, axis=0).max() <= 2


@pytest.mark.skipif(not (BIN / "DicomPipeline").exists(), reason="the examples are not in this build")
@pytest.mark.parametrize("name", sorted(path.name for path in SCANS.glob("dicom/*.dcm")))
def test_the_itk_pipeline_writes_the_programs_file(name, tmp_path):
    run(BIN / "DicomPipeline", SCANS / "dicom" / name, tmp_path / "by_itk.dcm")
    despeckle(SCANS / "dicom" / name, tmp_path / "by_program.dcm")
    assert (tmp_path / "by_itk.dcm").read_bytes() == (tmp_path / "by_program.dcm").read_bytes()
