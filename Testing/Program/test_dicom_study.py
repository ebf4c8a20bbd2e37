"""Whole folders and DICOMDIRs."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import pydicom
import pytest
from dicom_files import another_instance, conformance_errors, contents, pixels_of, variant
from PIL import Image
from program import DESPECKLE, despeckle, records, refusal, run, simulated
from pydicom.fileset import FileSet

FAST = "--method=llmmse"


@pytest.fixture
def study(picture, grey_clip, tmp_path):
    root = tmp_path / "study"
    another_instance(picture, root / "A/IM1")
    another_instance(picture, root / "A/B/IM2")
    another_instance(grey_clip, root / "CLIP")
    return root


@pytest.fixture
def long_study(grey_clip, tmp_path):
    for number in range(24):
        another_instance(grey_clip, tmp_path / f"long/{number}.dcm")
    return tmp_path / "long"


def index(study):
    run("dcmmkdir", "+r", "+I", "-Pgp", cwd=study)
    return study / "DICOMDIR"


def test_the_layout_is_mirrored_and_each_skip_has_its_reason(study, picture, tmp_path):
    variant(picture, study / "ct.dcm", Modality="CT", SOPClassUID="1.2.840.10008.5.1.4.1.1.2")
    despeckle(picture, study / "done.dcm")
    (study / "readme.txt").write_text("A viewer's notes.")
    (study / "cut.dcm").write_bytes(picture.read_bytes()[:5000])
    (study / "A/loop").symlink_to(study)
    (study / "itself").symlink_to("itself")
    os.mkfifo(study / "pipe")
    before = contents(study)
    found = records(study, tmp_path / "out", status=1)
    assert set(contents(tmp_path / "out")) == {"A/IM1", "A/B/IM2", "CLIP"}
    assert [found[name]["status"] for name in ("CLIP", "cut.dcm")] == ["done", "failed"]
    assert found["CLIP"]["frames"] == 3
    words = {"ct.dcm": "CT", "done.dcm": "already", "readme.txt": "not a DICOM", "loop": "link", "itself": "link"}
    for name, word in {**words, "pipe": "regular"}.items():
        assert found[name]["status"] == "skipped"
        assert word in found[name]["reason"]
    assert contents(study) == before
    assert despeckle(study, tmp_path / "again", status=1).stdout.endswith("3 despeckled, 6 skipped, 1 failed\n")


def test_threads_do_not_change_a_byte(study, tmp_path):
    despeckle(study, tmp_path / "one", "--threads=1")
    despeckle(study, tmp_path / "five", "--threads=5")
    assert contents(tmp_path / "one") == contents(tmp_path / "five")


def test_a_folder_of_pictures(tmp_path):
    (tmp_path / "in").mkdir()
    Image.fromarray(simulated("--width=160", "--height=120")[0]).save(tmp_path / "in/a.png")
    assert records(tmp_path / "in", tmp_path / "out")["a.png"]["status"] == "done"
    assert Image.open(tmp_path / "out/a.png").size == (160, 120)
    Image.open(tmp_path / "in/a.png").rotate(180).save(tmp_path / "in/a.png")
    assert "this input" in records(tmp_path / "in", tmp_path / "out", status=1)["a.png"]["reason"]


def test_a_dicomdir_gives_the_files_that_it_lists(study, picture, tmp_path):
    directory = index(study)
    another_instance(picture, study / "UNLISTED")
    despeckle(directory, tmp_path / "out")
    assert set(contents(tmp_path / "out")) == {"A/IM1", "A/B/IM2", "CLIP", "DICOMDIR"}


def listed(directory):
    """pydicom follows the offsets, and reads each file."""
    entries = {Path(entry.path).relative_to(directory.parent).as_posix(): entry for entry in FileSet(directory)}
    for entry in entries.values():
        file = entry.load()
        for keyword in ("PatientName", "StudyInstanceUID", "SeriesInstanceUID", "SeriesNumber", "SOPInstanceUID"):
            assert getattr(entry, keyword) == file.get(keyword)
        assert entry.TransferSyntaxUID == file.file_meta.TransferSyntaxUID
    return set(entries)


@pytest.mark.parametrize(
    ("given", "written"), [("study/DICOMDIR", "DICOMDIR"), ("study", "DICOMDIR"), (".", "study/DICOMDIR")]
)
def test_a_study_with_a_dicomdir_gets_one(study, picture, given, written, tmp_path):
    other = {"PatientID": "2", "StudyInstanceUID": "1.2", "SeriesInstanceUID": "1.3", "StudyID": ""}
    another_instance(picture, study / "OTHER", SpecificCharacterSet="ISO_IR 100", PatientName="Größe", **other)
    index(study)
    despeckle(tmp_path / given, tmp_path / "out", FAST, "--compress=rle")
    assert listed(tmp_path / "out" / written) == {"A/IM1", "A/B/IM2", "CLIP", "OTHER"}
    assert not conformance_errors(tmp_path / "out" / written)


def test_a_rerun_completes_our_dicomdir_and_leaves_any_other(study, tmp_path):
    directory, out = index(study), tmp_path / "out"
    (study / "CLIP").rename(tmp_path / "away")
    despeckle(directory, out, FAST, status=1)
    assert listed(out / "DICOMDIR") == {"A/IM1", "A/B/IM2"}
    (tmp_path / "away").rename(study / "CLIP")
    despeckle(directory, out, FAST)
    assert listed(out / "DICOMDIR") == {"A/IM1", "A/B/IM2", "CLIP"}
    shutil.copy(directory, out / "DICOMDIR")
    assert "another program's index" in despeckle(directory, out, FAST).stderr
    assert (out / "DICOMDIR").read_bytes() == directory.read_bytes()


def test_a_source_that_has_changed_is_not_taken_for_done(study, tmp_path):
    despeckle(study, tmp_path / "out", FAST)
    variant(study / "CLIP", study / "CLIP", pixels_of(study / "CLIP")[::-1])
    assert "source has changed" in records(study, tmp_path / "out", FAST, status=1)["CLIP"]["reason"]


@pytest.mark.parametrize("way", ["dots", "link"])
def test_a_dicomdir_cannot_lead_outside(study, way, tmp_path):
    directory = index(study)
    shutil.move(study / "A", tmp_path / "A")
    if way == "dots":
        directory.write_bytes(directory.read_bytes().replace(b"A\\IM1 ", b"..\\A\\I"))
        (tmp_path / "A/IM1").rename(tmp_path / "A/I")
    else:
        (study / "A").symlink_to(tmp_path / "A")
    assert "leads outside the study" in despeckle(directory, tmp_path / "out/deep", status=1).stderr
    assert set(contents(tmp_path / "out")) == {"deep/CLIP", "deep/DICOMDIR"}


def test_an_output_inside_the_input_is_not_taken_for_input(study):
    before = contents(study)
    despeckle(study, study / "out")
    first = contents(study)
    despeckle(study, study / "out", "--overwrite")
    assert contents(study) == first
    assert set(first) == set(before) | {f"out/{name}" for name in before}


def test_no_folder_of_originals_is_overwritten(study, picture):
    another_instance(picture, study / "IM1")
    before = contents(study)
    assert "own folder" in refusal(study, study / ".", "--overwrite", status=2)
    assert "never overwritten" in despeckle(study, study / "A", "--overwrite", status=1).stderr
    assert before.items() <= contents(study).items()


def test_results_of_other_settings_are_not_taken_for_done(study, tmp_path):
    despeckle(study, tmp_path / "out")
    assert "--overwrite" in records(study, tmp_path / "out", "--strength=2", status=1)["CLIP"]["reason"]


def test_a_rerun_after_a_kill_does_only_what_is_missing(long_study, tmp_path):
    out = tmp_path / "out"
    with subprocess.Popen([DESPECKLE, long_study, out, "--threads=2", FAST], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not any(out.glob("*.dcm")):
            time.sleep(0.001)
        process.kill()
    survivors = contents(out)
    assert all(pydicom.dcmread(out / name).pixel_array.shape[0] == 3 for name in survivors)
    skipped = {name for name, record in records(long_study, out, FAST).items() if record["status"] == "skipped"}
    assert skipped == set(survivors)
    despeckle(long_study, tmp_path / "whole", FAST)
    assert contents(out) == contents(tmp_path / "whole")


def test_two_runs_share_one_folder(long_study, tmp_path):
    runs = [subprocess.Popen([DESPECKLE, long_study, tmp_path / "out", "--quiet", FAST]) for _ in range(2)]
    assert [process.wait() for process in runs] == [0, 0]
    despeckle(long_study, tmp_path / "alone", FAST)
    assert contents(tmp_path / "out") == contents(tmp_path / "alone")
