"""Real DICOM servers for the tests, on loopback."""

import json
import os
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

from program import BUILD

ROUTING = BUILD / "libexec/despeckle"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition):
    end = time.monotonic() + 20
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
    configuration = {"HttpPort": http, "DicomPort": dicom, "StorageDirectory": "db", "IndexDirectory": "db"}
    # The plug-in is for JPEG 2000 alone.
    configuration |= {"Plugins": ["/usr/share/orthanc/plugins/libOrthancGdcm.so"], "AuthenticationEnabled": False}
    configuration["Gdcm"] = {"RestrictTransferSyntaxes": [f"1.2.840.10008.1.2.4.{ending}" for ending in (90, 91)]}
    (folder / "orthanc.json").write_text(json.dumps(configuration))

    def ask(path, body=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{http}/{path}", body) as reply:
            return reply.read()

    with (folder / "log").open("w") as log, serving(dicom, "/usr/sbin/Orthanc", folder / "orthanc.json", env=on_loopback(), stderr=log):
        wait_until(lambda: "Orthanc has started" in (folder / "log").read_text())
        yield dicom, ask
