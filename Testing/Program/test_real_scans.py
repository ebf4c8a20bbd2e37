"""Public scans, which are not part of the project. DESPECKLE_SCANS names their folder."""

import os
import sys
from pathlib import Path

import pytest
from program import BIN, ROOT, despeckle, run

SCANS = Path(os.environ.get("DESPECKLE_SCANS", ROOT.parent / "shared/scans"))
pytestmark = pytest.mark.skipif(not SCANS.is_dir(), reason="there is no folder of real scans; set DESPECKLE_SCANS")


@pytest.mark.parametrize("method", ["auto", "llmmse"])
def test_every_real_file_passes_its_checker(method, tmp_path):
    despeckle(SCANS / "dicom", tmp_path, "--method", method)
    sources = sorted((SCANS / "dicom").glob("*.dcm"))
    assert sources
    for source in sources:
        assert run(sys.executable, SCANS / "check_output.py", source, tmp_path / source.name).stdout == "ok\n"


@pytest.mark.skipif(not (BIN / "DicomPipeline").exists(), reason="the examples are not in this build")
@pytest.mark.parametrize("name", sorted(path.name for path in SCANS.glob("dicom/*.dcm")))
def test_the_itk_pipeline_writes_the_programs_file(name, tmp_path):
    run(BIN / "DicomPipeline", SCANS / "dicom" / name, tmp_path / "by_itk.dcm")
    despeckle(SCANS / "dicom" / name, tmp_path / "by_program.dcm")
    assert (tmp_path / "by_itk.dcm").read_bytes() == (tmp_path / "by_program.dcm").read_bytes()
