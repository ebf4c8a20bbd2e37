"""Bad input gets one line, and leaves nothing behind."""

import os
import random
import resource
import struct
import subprocess

import pytest
from dicom_files import contents, variant
from program import DESPECKLE, despeckle, refusal, run


def refused(source):
    before = contents(source.parent)
    line = refusal(source, source.parent / "out.dcm")
    assert str(source) in line
    assert contents(source.parent) == before
    return line


@pytest.mark.parametrize("coding", ["dcmconv", "dcmconv +td", "dcmcrle", "dcmcjpeg +eb"])
def test_a_file_cut_anywhere(grey_clip, coding, tmp_path):
    source = tmp_path / "cut.dcm"
    run(*coding.split(), grey_clip, source)
    whole = source.read_bytes()
    for length in (0, 1, 100, 132, 140, 300, 500, 700, 900, 1100, len(whole) // 2, len(whole) - 20):
        source.write_bytes(whole[:length])
        assert any(word in refused(source) for word in ("truncated", "empty", "not a DICOM", "missing"))


def test_missing_and_foreign_files(picture, tmp_path):
    assert "no such file" in refused(tmp_path / "absent.dcm")
    (tmp_path / "letter.dcm").write_text("Dear colleague,\n" * 50)
    assert "not a DICOM" in refused(tmp_path / "letter.dcm")
    assert "MR" in refused(variant(picture, tmp_path / "mr.dcm", Modality="MR"))


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ({"Rows": 65535}, "limit"),
        ({"Rows": 16000, "Columns": 16000}, "limit"),
        ({"Rows": 0}, "limit"),
        ({"NumberOfFrames": 2_000_000_000}, "limit"),
        ({"NumberOfFrames": 90_000}, "truncated"),
        ({"BitsAllocated": 32}, "bits"),
        ({"PhotometricInterpretation": "CMYK"}, "CMYK"),
        ({"PhotometricInterpretation": "PALETTE COLOR"}, "palette"),
    ],
)
def test_headers_past_the_limits(picture, attributes, cause, tmp_path):
    assert cause in refused(variant(picture, tmp_path / "a.dcm", **attributes))


@pytest.mark.parametrize("depth", [65, 100_000])
def test_deep_nesting(picture, depth, tmp_path):
    opening = struct.pack("<HH2sHI", 0x0040, 0xA730, b"SQ", 0, 2**32 - 1) + b"\xfe\xff\x00\xe0\xff\xff\xff\xff"
    closing = b"\xfe\xff\x0d\xe0\0\0\0\0\xfe\xff\xdd\xe0\0\0\0\0"
    header, tag, pixels = picture.read_bytes().partition(b"\xe0\x7f\x10\x00")
    (tmp_path / "deep.dcm").write_bytes(header + opening * depth + closing * depth + tag + pixels)
    assert "limit of 64" in refused(tmp_path / "deep.dcm")


@pytest.mark.parametrize(
    "name",
    ["out.dcm", "out.png", "out.jpg", "out.tif", "out.nrrd", "out.mhd", "out.nii.gz", "out.bmp", "out.mp4", "out.avi"],
)
def test_a_full_disk_leaves_nothing(picture, name, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    # In a coverage build, the limit would cut the counts short too. gcov says that it skips them.
    environment = {**os.environ, "GCOV_PREFIX": os.devnull}
    printed = despeckle(picture, tmp_path / name, status=1, preexec_fn=limit, env=environment).stderr
    last_line = [line for line in printed.splitlines() if not line.startswith("profiling:")][-1]
    assert f"{name}: cannot be written" in last_line
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore:Invalid value")
def test_header_text_cannot_drive_the_terminal(picture, tmp_path):
    source = variant(picture, tmp_path / "a\x1b[31m\n.dcm", Manufacturer="\x1b]0;title\x07")
    shown = despeckle("inspect", source).stdout + refusal(variant(source, source, Modality="\x1b[2J"), tmp_path / "b")
    assert "title" in shown
    assert all(line.isprintable() for line in shown.splitlines())


def test_damaged_headers_never_crash(colour_clip, tmp_path):
    generator = random.Random(1)
    whole = colour_clip.read_bytes()
    for _ in range(40):
        damaged = bytearray(whole)
        for _ in range(3):
            damaged[generator.randrange(132, whole.index(b"\xe0\x7f\x10\x00") + 12)] = generator.randrange(256)
        (tmp_path / "a.dcm").write_bytes(damaged)
        words = [DESPECKLE, tmp_path / "a.dcm", tmp_path / "b.dcm", "--overwrite", "--method=llmmse"]
        done = subprocess.run(words, capture_output=True, check=False)
        assert done.returncode == 0 or (done.returncode == 1 and done.stderr.count(b"\n") == 1), done.stderr
