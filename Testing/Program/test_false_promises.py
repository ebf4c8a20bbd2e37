"""Headers that promise hundreds of megabytes. The sanitizers touch memory of their own, so this is apart."""

import os
import struct
import subprocess

import numpy as np
import pytest
from damaged_files import resized, write
from dicom_files import variant
from program import DESPECKLE


@pytest.mark.parametrize("ending", ["png", "jpg", "bmp", "tif", "zip.tif", "gz.nrrd", "z.mha", "nii.gz", "jpeg.dcm"])
def test_no_memory_is_taken_for_what_is_not_there(slices, volume, ending, tmp_path):
    source = tmp_path / f"a.{ending}"
    whole = write(
        source, slices, np.tile(volume[:1], (1, 1, 60)) if ending in ("png", "bmp", "tif", "zip.tif") else volume
    )
    if ending == "jpg":
        source.write_bytes(whole.replace(b"\x08\0\x60\0\x80", struct.pack(">BHH", 8, 16000, 16000), 1))
    elif ending == "jpeg.dcm":
        variant(source, source, Rows=8000, Columns=8000)
    else:
        source.write_bytes(resized(ending, whole, 32000).replace(b" 128 32000 12", b" 8000 32000 12"))

    def pages_touched(path):
        with subprocess.Popen([DESPECKLE, path, tmp_path / "b.mha"], stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert os.waitstatus_to_exitcode(status) == 1
        return usage.ru_minflt

    assert pages_touched(source) < pages_touched(tmp_path / "absent") + 12_000
