"""Both set-ups, between an independent sender (GDCM) and a destination that goes down."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pydicom
import pytest
from dicom_files import another_instance, encoded, pixels_of, result_of
from program import run
from routes import SCRIPTS, Route
from servers import ROUTING, wait_until

HOSTILE = "`touch ran`;$(touch ran)|touch ran"


@pytest.fixture(params=SCRIPTS)
def route(request, tmp_path):
    return Route(request.param, tmp_path)


def test_each_series_arrives_once_through_an_outage_and_a_kill(route, picture, colour_clip, tmp_path):
    study = {"StudyInstanceUID": "1.2.3", "PatientName": HOSTILE, "PatientID": HOSTILE, "SeriesDescription": HOSTILE}

    def instance(source, name, series, pixels=None, **more):
        return another_instance(source, tmp_path / name, pixels, SeriesInstanceUID=series, **study, **more)

    scans = [instance(picture, "a", "1.4"), instance(picture, "b", "1.4")]
    scans.append(encoded("dcmcjpeg +eb +un", instance(colour_clip, "c", "1.5"), tmp_path))
    others = [instance(picture, "blank", "1.6", 0 * pixels_of(picture)), instance(picture, "ct", "1.7", Modality="CT")]
    late = instance(picture, "late", "1.4")

    with route.relay() as relay:
        route.send(*scans, *others)
        route.wait_for_log("3 not yet")
        relay.kill()
    with route.relay() as relay:
        # This one takes each file, and then fails to store it.
        with route.destination("--accept-all", "--abort-after"):
            route.wait_for_log("3 not yet", route.log().count("3 not yet") + 2)
        with route.destination("--accept-all"):
            route.wait_for_deliveries(3)
        route.send(late)
        relay.kill()
    with route.destination("--accept-all"), route.relay():
        route.wait_for_deliveries(1)
        # An archive may send our results back, and a scanner its study again.
        before = route.settled()
        route.send(*(tmp_path / "archive").iterdir(), *scans, instance(picture, "last", "1.6", 0 * pixels_of(picture)))
        wait_until(lambda: route.settled() > before)
        route.wait_for_log(": 0 delivered")

    sources = {each.SOPInstanceUID: each for each in map(pydicom.dcmread, [*scans, late])}
    pairs = [
        (sources.pop(result.SourceImageSequence[0].ReferencedSOPInstanceUID), result) for result in route.arrived()
    ]
    assert not sources
    series = Counter((source.SeriesInstanceUID, result.SeriesInstanceUID) for source, result in pairs)
    assert sorted((source, count) for (source, _), count in series.items()) == [("1.4", 3), ("1.5", 1)]
    assert all(
        result.file_meta.TransferSyntaxUID == source.file_meta.TransferSyntaxUID
        for source, result in pairs
        if "NumberOfFrames" in source
    )
    assert not list(tmp_path.rglob("ran"))


def test_a_destination_that_refuses_a_file_or_takes_no_jpeg_loses_nothing(route, picture, tmp_path):
    with route.destination(), route.relay():
        (tmp_path / "archive").rmdir()
        route.send(encoded("dcmcjpeg +eb", picture, tmp_path))
        route.wait_for_log("1 not yet")
        (tmp_path / "archive").mkdir()
        route.wait_for_deliveries(1)
    (result,) = route.arrived()
    assert (result.file_meta.TransferSyntaxUID.is_compressed, result.LossyImageCompression) == (False, "01")


@pytest.mark.parametrize(
    ("options", "look"), [([], "natural"), (["--look", "clean"], "clean"), (["--look=clean"], "clean")]
)
def test_it_sends_the_natural_look_unless_told_otherwise(options, look, route, picture, tmp_path):
    with route.destination(), route.relay(*options):
        route.send(picture)
        route.wait_for_deliveries(1)
    (result,) = route.arrived()
    for other in ("natural", "clean"):
        expected = result_of(picture, tmp_path, f"--look={other}")
        assert np.array_equal(result.pixel_array, expected.pixel_array) == (other == look)


def test_it_listens_on_loopback_alone(route):
    with route.relay() as relay:
        (server,) = Path(f"/proc/{relay.pid}/task/{relay.pid}/children").read_text().split()
        sockets = [line.split()[3] for line in run("ss", "-Hltnp").stdout.splitlines() if f"pid={server}," in line]
    assert f"127.0.0.1:{route.port}" in sockets
    assert all(address.startswith("127.0.0.1:") for address in sockets)


def test_another_address_can_be_chosen(route, tmp_path):
    words = [
        sys.executable,
        "-B",
        ROUTING / route.script,
        tmp_path,
        f"A@127.0.0.1:{route.far_port}",
        f"--port={route.port}",
    ]
    with subprocess.Popen([*words, "--address=127.0.0.2"], stderr=subprocess.DEVNULL) as relay:
        try:
            wait_until(lambda: f"127.0.0.2:{route.port} " in run("ss", "-Hltn").stdout)
        finally:
            relay.terminate()
    assert "strength" in run(*words, "--", "--strength=9", status=2).stderr
