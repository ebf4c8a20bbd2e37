"""Public scans, which are not part of the project. DESPECKLE_SCANS names their folder."""

import os
import sys
from pathlib import Path

import pytest
from program import ROOT, despeckle, run

SCANS = Path(os.environ.get("DESPECKLE_SCANS", ROOT.parent / "shared/scans"))


@pytest.mark.skipif(not SCANS.is_dir(), reason="there is no folder of real scans; set DESPECKLE_SCANS")
@pytest.mark.parametrize("method", ["auto", "llmmse"])
def test_every_real_file_passes_its_checker(method, tmp_path):
    despeckle(SCANS / "dicom", tmp_path, "--method", method)
    sources = sorted((SCANS / "dicom").glob("*.dcm"))
    assert sources
    for source in sources:
        assert run(sys.executable, SCANS / "check_output.py", source, tmp_path / source.name).stdout == "ok\n"
