"""Real DICOM servers for the tests, on loopback."""

import io
import json
import os
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

import numpy as np
import pydicom
from dicom_files import encoded, rgb_of
from PIL import Image
from program import BUILD

ROUTING = BUILD / "libexec/despeckle"
PORTS_GIVEN = set()


def free_port():
    """The system may offer one again that was given out and is not yet in use."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    if port in PORTS_GIVEN:
        return free_port()
    PORTS_GIVEN.add(port)
    return port


def wait_until(condition):
    end = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.05)


def answers(port):
    echo = ["echoscu", "--quiet", "127.0.0.1", str(port)]
    return subprocess.run(echo, capture_output=True, check=False).returncode == 0


@contextmanager
def serving(port, *command, **options):
    with subprocess.Popen([str(word) for word in command], **options) as server:
        try:
            wait_until(lambda: server.poll() is not None or answers(port))
            assert server.poll() is None
            yield server
        finally:
            server.terminate()


def on_loopback():
    library = ROUTING / "bind_locally.so"
    assert library.exists()
    return {**os.environ, "LD_PRELOAD": str(library)}


@contextmanager
def orthanc(folder):
    """Gives its DICOM port, and a function that asks its REST interface."""
    http, dicom = free_port(), free_port()
    configuration = {"HttpPort": http, "DicomPort": dicom, "AuthenticationEnabled": False}
    configuration |= {"StorageDirectory": "db", "IndexDirectory": "db"}
    (folder / "orthanc.json").write_text(json.dumps(configuration))

    def ask(path, body=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{http}/{path}", body) as reply:
            return reply.read()

    with (
        (folder / "log").open("w") as log,
        serving(dicom, "/usr/sbin/Orthanc", folder / "orthanc.json", env=on_loopback(), stderr=log),
    ):
        wait_until(lambda: "Orthanc has started" in (folder / "log").read_text())
        yield dicom, ask


def assert_decoded_alike(path, ask, folder):
    """By Orthanc, GDCM and pydicom, up to rounding. Returns Orthanc's name for it."""
    instance = json.loads(ask("instances", path.read_bytes()))["ID"]
    kind = "image-uint8" if pydicom.dcmread(path).PhotometricInterpretation == "MONOCHROME2" else "preview"
    by_orthanc = np.asarray(Image.open(io.BytesIO(ask(f"instances/{instance}/{kind}"))).convert("RGB"), int)
    by_gdcm = rgb_of(encoded("gdcmconv --raw", path, folder))
    # By itself pydicom has no decoder for the two lossless JPEGs.
    is_known = pydicom.dcmread(path).file_meta.TransferSyntaxUID[-3:] not in (".70", ".80")
    for other in [by_gdcm, *([rgb_of(path)] if is_known else [])]:
        assert np.abs(by_orthanc - other).max() <= 2
    return instance
