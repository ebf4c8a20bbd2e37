"""Whatever a set-up has acknowledged is kept, filtered and delivered."""

import os
import random
import re
import tarfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pydicom
import pytest
from dicom_files import variant
from program import ROOT, run
from routes import SCRIPTS, Route, is_acknowledged
from servers import answers, serving, wait_until

FIRST_SEED = int(os.environ.get("DESPECKLE_SEED", "1"))
HISTORIES = int(os.environ.get("DESPECKLE_HISTORIES", "3"))
SOURCE = ROOT / "Testing/Formats/source.dcm"


@pytest.fixture(params=SCRIPTS)
def route(request, tmp_path):
    return Route(request.param, tmp_path)


def scan(folder, study=1, number=1, level=0, **attributes):
    """Its level can be read from its result."""
    pixels = np.random.default_rng(number).normal(80 + 10 * level, 15, (48, 64)).clip(1, 255).astype("u1")
    uids = {"StudyInstanceUID": f"1.{study}", "SeriesInstanceUID": f"1.{study}.1"}
    plain = {"Rows": 48, "Columns": 64, "SequenceOfUltrasoundRegions": None, "PatientID": "A", "PatientName": "A"}
    return variant(
        SOURCE, folder / "sent.dcm", pixels, **plain | uids | {"SOPInstanceUID": f"1.{study}.1.{number}"} | attributes
    )


def what_it_shows(dataset):
    source = dataset.SourceImageSequence[0] if "SourceImageSequence" in dataset else None
    uid = source.ReferencedSOPInstanceUID if source else dataset.SOPInstanceUID
    level = round((dataset.pixel_array.mean() - 80) / 10)
    return dataset.PatientID, str(dataset.PatientName), dataset.StudyInstanceUID, uid, level


def test_what_differs_under_one_uid_is_delivered_under_several(route, tmp_path):
    changes = [{}, {"PatientName": "B"}, {"PatientID": "B"}, {"StudyInstanceUID": "1.2"}, {"level": 2}]
    sent = []
    with route.destination(), route.relay("--mask=none"):
        assert route.store(scan(tmp_path, Rows=400))
        route.wait_for_log("some files failed")
        for change in changes:
            sent.append(what_it_shows(pydicom.dcmread(scan(tmp_path, **change))))
            assert route.store(tmp_path / "sent.dcm")
            assert route.store(tmp_path / "sent.dcm", "--propose-implicit")
        route.wait_for_deliveries(len(changes))
    results = route.arrived()
    assert sorted(map(what_it_shows, results)) == sorted(sent)
    assert len({result.SOPInstanceUID for result in results}) == len(changes)
    assert len({result.SeriesInstanceUID for result in results}) == 3
    assert len(route.originals()) == len(changes) + 1


def test_volumes_stay_whole_when_scanners_take_turns_or_correct_a_slice(route, tmp_path):
    def send_slice(study, depth, level=0):
        place = {"ImagePositionPatient": [0, 0, depth], "ImageOrientationPatient": [1, 0, 0, 0, 1, 0]}
        assert route.store(scan(tmp_path, study, depth, level, PixelSpacing=[1, 1], **place))

    route.stable = 3
    with route.destination(), route.relay("--mask=none"):
        for depth in range(4):
            for study in (1, 2):
                send_slice(study, depth)
        send_slice(1, 2, level=1)
        route.wait_for_deliveries(9)
    said = [result.ContributingEquipmentSequence[-1].ContributionDescription for result in route.arrived()]
    assert [re.search(r"slices=(\d+)", text)[1] for text in said] == ["4"] * 9


def test_no_scanner_is_asked_for_a_lossy_syntax_that_offers_another(route, tmp_path):
    lossy = ["1.2.840.10008.1.2.4.50", "1.2.840.10008.1.2.4.81", "1.2.840.10008.1.2.4.91"]
    offers = {"LittleEndianExplicit": ["1.2.840.10008.1.2.1"], "RLELossless": ["1.2.840.10008.1.2.5"]}
    offers |= {"JPEGLSLossless": ["1.2.840.10008.1.2.4.80"], "JPEGBaseline": []}
    with route.relay():
        for expected, lossless in offers.items():
            syntaxes = [*lossy, *lossless] if lossless else lossy[:1]
            lines = ["[[TransferSyntaxes]]", "[Some]", *(f"TransferSyntax{k} = {s}" for k, s in enumerate(syntaxes, 1))]
            lines += ["[[PresentationContexts]]", "[One]", "PresentationContext1 = UltrasoundImageStorage\\Some"]
            (tmp_path / "offer").write_text("\n".join([*lines, "[[Profiles]]", "[It]", "PresentationContexts = One\n"]))
            talk = route.start_storing(scan(tmp_path), "+v", "-xf", tmp_path / "offer", "It").communicate()[0]
            assert re.findall(r"Accepted Transfer Syntax: =(\w+)", talk) == [expected]


def test_an_instance_is_on_the_disk_before_the_answer_or_is_refused(route, tmp_path):
    calls = ["strace", "-f", "-y", "-e", "trace=fsync,linkat,write", "-o", tmp_path / "calls"]
    with serving(route.port, *calls, *route.command()) as strace:
        try:
            assert route.store(scan(tmp_path))
            (original,) = route.originals()
            original.parent.rename(tmp_path / "moved")
            original.parent.touch()
            assert not route.store(scan(tmp_path, number=2))
        finally:
            (relay,) = Path(f"/proc/{strace.pid}/task/{strace.pid}/children").read_text().split()
            run("sh", "-c", f"kill {relay}")
            strace.wait()
    lines = (tmp_path / "calls").read_text().splitlines()
    receiver = next(line.split()[0] for line in lines if "linkat(" in line and "/received/" in line)
    own = "\n".join(line for line in lines if line.split()[0] == receiver)
    until_answer = re.match(r".*?linkat\(.*?write\(\d+<(TCP|socket)", own, re.DOTALL)[0]
    flushed_and_named = (
        r"fsync\(\d+<[^>]*/received/\w+/.*linkat\(.*fsync\(\d+<[^>]*/received/\w+>.*fsync\(\d+<[^>]*/received>"
    )
    assert re.search(flushed_and_named, until_answer, re.DOTALL)


def test_a_slow_archive_is_waited_for(tmp_path):
    """Orthanc's own patience is ten seconds. This archive sleeps at each of a small file's three steps."""
    route = Route("via_orthanc.py", tmp_path)
    with route.destination("--sleep-during", "4"), route.relay("--mask=none"):
        assert route.store(scan(tmp_path))
        route.wait_for_log("delivered")
    assert "not yet" not in route.log()
    assert len(route.arrived()) == 1


def test_a_result_that_waits_is_made_anew_if_it_is_damaged_or_of_other_options(route, tmp_path):
    with route.relay("--mask=none"):
        assert route.store(scan(tmp_path))
        route.wait_for_log("1 not yet")
    with route.relay("--mask=none", "--look=clean"):
        route.wait_for_log("1 not yet")
        assert "another set-up is using it" in run(*route.command(), status=1).stderr
    (result,) = route.spool.glob("results/*/*")
    result.write_bytes(result.read_bytes()[:-1000] + bytes(1000))
    with route.destination(), route.relay("--mask=none", "--look=clean"):
        route.wait_for_deliveries(1)
    (result,) = route.arrived()
    assert "clean" in result.SeriesDescription
    assert result.pixel_array.min() > 0


@pytest.mark.parametrize("version", [1, 2])
def test_a_spool_of_each_format_goes_on(version, route, tmp_path):
    """Its release delivered the first scan, and had yet to deliver the second. With storescp, it also got the first
    under another name, which format 1 dropped."""
    with tarfile.open(ROOT / f"Testing/Formats/version{version}-spools.tar.xz") as spools:
        spools.extractall(tmp_path)
    (tmp_path / Path(route.script).stem).rename(route.spool)
    expected = [("A", "A", "1.1", "1.1.1.2", 0), ("A", "A", "1.1", "1.1.1.3", 0)]
    expected += [("A", "B", "1.1", "1.1.1.1", 0)] * ("storescp" in route.script)
    with route.destination():
        with route.relay("--mask=none"):
            assert route.store(scan(tmp_path))
            assert route.store(scan(tmp_path, number=3))
            route.wait_for_deliveries(len(expected))
            route.wait_until_settled()
        assert sorted(map(what_it_shows, route.arrived())) == expected
    kept = [pydicom.dcmread(path).SOPInstanceUID for path in route.spool.glob("results/*/*")]
    assert len(set(kept)) == len(kept) > len(expected)
    (route.spool / "format").write_text("3\n")
    assert "a later release" in run(*route.command(), status=1).stderr


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + HISTORIES))
def test_after_any_history_the_archive_has_what_was_acknowledged_and_no_more(seed, route, tmp_path):
    chance, scans, sent, acknowledged = random.Random(seed), [], set(), set()
    route.stable = 0
    with ExitStack() as archive, ExitStack() as set_up:
        relay = set_up.enter_context(route.relay("--mask=none"))
        for _ in range(12):
            event = chance.choice(["send", "send", "resend", "correct", "correct", "outage", "return", "kill"])
            if event == "outage":
                archive.close()
                continue
            if event == "return":
                archive.close()
                archive.enter_context(route.destination())
                continue
            if event in ("send", "kill") or not scans:
                scans.append({"study": chance.randint(1, 2), "number": len(scans)})
            elif event == "correct":
                field = chance.choice(["PatientID", "PatientName", "StudyInstanceUID", "level"])
                scans.append(chance.choice(scans) | {field: len(scans) if field == "level" else f"2.{len(scans)}"})
            path = scan(tmp_path, **(chance.choice(scans) if event == "resend" else scans[-1]))
            sent.add(shown := what_it_shows(pydicom.dcmread(path)))
            storing = route.start_storing(path, *chance.choice([[], ["--propose-implicit"]]))
            time.sleep(chance.choice([0.02, 0.1, 0.6]) * chance.random())
            if event == "kill":
                relay.kill()
            if is_acknowledged(storing):
                acknowledged.add(shown)
            if event == "kill":
                set_up.close()
                relay = set_up.enter_context(route.relay("--mask=none"))
        if not answers(route.far_port):
            archive.enter_context(route.destination())
        wait_until(lambda: "orthanc" not in route.script or (route.spool / "orthanc.change").exists())
        route.wait_until_settled()
    # The archive itself may be stopped while it writes a file, which it then has not acknowledged.
    results = [result for result in route.arrived() if len(result.get("PixelData", b"")) == 48 * 64]
    assert acknowledged <= set(map(what_it_shows, results)) <= sent
    assert len({result.SOPInstanceUID for result in results}) == len(set(map(what_it_shows, results)))
