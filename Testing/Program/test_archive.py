"""Orthanc, a real archive, takes the results."""

import io
import json
import os
import subprocess
import sys
import urllib.request
from pathlib import Path

import numpy as np
import pydicom
import pytest
from PIL import Image
from program import despeckle, run


def test_source_and_result_are_two_series_of_one_study(tmp_path):
    # This Orthanc listens on every interface, so it gets a network of its own that has only loopback.
    isolated = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    if subprocess.run([*isolated, "true"], check=False).returncode:
        pytest.skip("this system gives no process a network of its own")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    run(*isolated, sys.executable, "-B", __file__, tmp_path, env=environment)


def get(port, path):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/{path}") as reply:
        return reply.read()


def archive_holds_both_series(folder):
    run("ip", "link", "set", "lo", "up")
    http, dicom = 8042, 4242
    configuration = {"HttpPort": http, "DicomPort": dicom, "StorageDirectory": "db", "IndexDirectory": "db"}
    (folder / "orthanc.json").write_text(json.dumps({**configuration, "AuthenticationEnabled": False}))
    with subprocess.Popen(["/usr/sbin/Orthanc", folder / "orthanc.json"], stderr=subprocess.PIPE, text=True) as server:
        try:
            assert any("Orthanc has started" in line for line in server.stderr)
            despeckle("simulate", folder / "in", "--width=320", "--height=240", "--frames=3")
            despeckle(folder / "in", folder / "out")
            run("storescu", "127.0.0.1", dicom, *folder.glob("*/*.dcm"))
            (study,) = json.loads(get(http, "studies?expand"))
            assert len(study["Series"]) == 2
            instances = json.loads(get(http, "instances?expand"))
            previews = {entry["MainDicomTags"]["SOPInstanceUID"]: entry["ID"] for entry in instances}
            assert len(previews) == 6
            for sent in map(pydicom.dcmread, folder.glob("*/*.dcm")):
                preview = Image.open(io.BytesIO(get(http, f"instances/{previews[sent.SOPInstanceUID]}/preview")))
                first = sent.pixel_array[0] if "NumberOfFrames" in sent else sent.pixel_array
                assert np.corrcoef(np.asarray(preview).ravel(), first.ravel())[0, 1] > 0.999
        finally:
            server.terminate()


if __name__ == "__main__":
    archive_holds_both_series(Path(sys.argv[1]))
