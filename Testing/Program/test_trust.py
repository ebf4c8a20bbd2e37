"""No result is unflushed, stale or exposed, and an exit status of 0 means that every scan was handled."""

import json
import os
import re
import shutil
import stat
import subprocess
from pathlib import Path

import metaimage
import numpy as np
import pydicom
import pytest
from dicom_files import contents, pixels_of, variant
from PIL import Image, ImageDraw
from program import DESPECKLE, ROOT, despeckle, records, refusal, report, run
from pydicom.fileset import FileSet

FAST = "--method=llmmse"
ENDINGS = ["dcm", "png", "jpg", "bmp", "tif", "nrrd", "nhdr", "mha", "mhd", "nii", "nii.gz", "mp4", "avi"]


@pytest.fixture(scope="module")
def copies(slices, volume, tmp_path_factory):
    """A scan that is lit to its last pixel, in each format."""
    folder = tmp_path_factory.mktemp("copies")
    source = variant(slices, folder / "dicom/a.dcm", volume[0], NumberOfFrames=1)
    for ending in ENDINGS[1:]:
        despeckle(source, folder / f"a.{ending}", "--strength=0")
    return folder


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("name", ["a.dcm", "a.png", "a.mhd", "a.mp4"])
@pytest.mark.parametrize("replaces", [False, True])
def test_a_result_is_flushed_before_it_is_named(name, replaces, picture, tmp_path):
    if replaces:
        despeckle(picture, tmp_path / name, FAST)
    calls = ["strace", "-e", "trace=fsync,linkat,rename", "-e", "status=successful", "-e", "signal=none", "-qq"]
    text = run(*calls, DESPECKLE, picture, tmp_path / name, FAST, "--overwrite", "--quiet", "--threads=1").stderr
    steps = ["name" if f'"{tmp_path}/a.' in line else line[:5] for line in text.splitlines()]
    named = [place for place, step in enumerate(steps) if step == "name"]
    assert len(named) == (2 if name == "a.mhd" else 1)
    assert all(steps[place - 1] == steps[place + 1] == "fsync" for place in named)


@pytest.mark.parametrize("flags", [[], ["--compress=rle"], ["--compress=jpeg"]])
@pytest.mark.parametrize("share", [0.02, 0.3])
def test_a_rerun_knows_an_end_that_was_lost_to_zeros(share, flags, copies, tmp_path):
    despeckle(copies, tmp_path, FAST, *flags)
    whole = contents(tmp_path)
    assert {record["status"] for record in records(copies, tmp_path, FAST, *flags).values()} == {"skipped"}
    for name, data in whole.items():
        if not name.endswith(("mhd", "nhdr")):
            lost = round(share * len(data))
            (tmp_path / name).write_bytes(data[:-lost] + bytes(lost))
    found = records(copies, tmp_path, FAST, *flags, status=1)
    assert [ending for ending in ENDINGS if found[f"a.{ending}"]["status"] != "failed"] == []
    despeckle(copies, tmp_path, FAST, *flags, "--overwrite")
    assert contents(tmp_path) == whole


@pytest.mark.parametrize("version", [1, 2])
def test_so_it_does_in_the_dicom_of_earlier_releases(version, tmp_path):
    for folder, name in (("in", "source.dcm"), ("out", f"version{version}.dcm")):
        (tmp_path / folder).mkdir()
        shutil.copy(ROOT / "Testing/Formats" / name, tmp_path / folder / "a.dcm")
    result = tmp_path / "out/a.dcm"
    flags = ["--method", re.search(r"method=(\S+)", pydicom.dcmread(result).DerivationDescription)[1]]
    assert report(tmp_path / "in", tmp_path / "out", *flags)["status"] == "skipped"
    lost = pixels_of(result).nbytes // 2
    result.write_bytes(result.read_bytes()[:-lost] + bytes(lost))
    assert "lost to zeros" in records(tmp_path / "in", tmp_path / "out", *flags, status=1)["a.dcm"]["reason"]


def test_a_black_end_is_no_loss(volume, tmp_path):
    for number in range(4):
        fading = volume[number] * np.linspace(1, -0.2, volume.shape[1]).clip(0)[:, None] ** 3
        (tmp_path / "in").mkdir(exist_ok=True)
        metaimage.write(tmp_path / f"in/{number}.mha", fading.astype("u1"))
    despeckle(tmp_path / "in", tmp_path / "out")
    assert {record["status"] for record in records(tmp_path / "in", tmp_path / "out").values()} == {"skipped"}


@pytest.mark.parametrize("ending", ["dcm", "png", "nrrd", "mp4"])
def test_a_result_is_filtered_again_only_if_that_is_asked_for(ending, picture, tmp_path):
    first, second = tmp_path / f"first.{ending}", tmp_path / f"second.{ending}"
    despeckle(picture, first, FAST, "--strength=0.3")
    spared = report(first, second, FAST)
    assert not spared["changed"]
    assert any("give --again" in note for note in spared["notes"])
    for path in (first, second):
        despeckle(path, path.with_suffix(".mha"), "--strength=0")
    np.testing.assert_array_equal(*(metaimage.read(path.with_suffix(".mha")) for path in (first, second)))
    assert report(first, second, FAST, "--again", "--overwrite")["changed"]


def test_an_envelope_is_not_despeckled_already(tmp_path):
    lines = np.random.default_rng(1).rayleigh(1000, (64, 64)).repeat(8, 1) * np.sin(np.arange(512))
    despeckle(metaimage.write(tmp_path / "rf.mha", lines.astype("i2")), tmp_path / "in/a.mha", "--method=envelope")
    assert report(tmp_path / "in/a.mha", tmp_path / "a.mha", FAST)["status"] == "done"
    assert report(tmp_path / "in", tmp_path / "out", FAST)["status"] == "done"


@pytest.mark.parametrize(
    ("folder", "file", "expected"),
    [(0o755, 0o600, 0o600), (0o755, 0o640, 0o640), (0o700, 0o644, 0o600), (0o755, 0o444, 0o644)],
)
def test_nothing_is_more_readable_than_its_source(folder, file, expected, copies, tmp_path):
    source, out = shutil.copytree(copies, tmp_path / "in"), tmp_path / "out"
    for path in [source, *source.rglob("*")]:
        path.chmod(folder if path.is_dir() else file)
    despeckle(source, out, FAST, "--review", tmp_path / "review.html", umask=0o022)
    despeckle("compare", source / "a.png", tmp_path / "compare.html", "--methods=llmmse", umask=0o022)
    despeckle("inspect", source / "a.png", "--overlay", tmp_path / "overlay.png", umask=0o022)
    written = [path for path in [*tmp_path.iterdir(), *out.rglob("*")] if path.is_file()]
    assert len(written) > len(ENDINGS)
    assert {mode_of(path) for path in written} == {expected}
    assert mode_of(out) == mode_of(out / "dicom") == folder


def test_nothing_is_more_readable_than_the_pixels_of_an_open_header(picture, tmp_path):
    despeckle(picture, tmp_path / "in/a.mhd", "--strength=0", umask=0o022)
    for path, mode in (("in/a.mhd", 0o644), ("in/a.raw", 0o600)):
        (tmp_path / path).chmod(mode)
    despeckle(tmp_path / "in/a.mhd", tmp_path / "b.png", FAST, "--review", tmp_path / "review.html", umask=0o022)
    despeckle("compare", tmp_path / "in/a.mhd", tmp_path / "compare.html", "--methods=llmmse", umask=0o022)
    assert {mode_of(tmp_path / name) for name in ("b.png", "review.html", "compare.html", "compare.csv")} == {0o600}


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file to any group")
def test_what_one_group_may_read_is_not_opened_to_another(picture, tmp_path):
    for group in (1, 2):
        source = variant(picture, tmp_path / f"in/{group}.dcm")
        os.chown(source, -1, group)
        source.chmod(0o640)
    despeckle(tmp_path / "in", tmp_path / "out", FAST, "--review", tmp_path / "page.html", umask=0o022)
    assert [(tmp_path / f"out/{group}.dcm").stat().st_gid for group in (1, 2)] == [1, 2]
    assert mode_of(tmp_path / "page.html") == 0o600


def with_ffmpeg(script, folder):
    """An environment in which this script stands for ffmpeg. In it, $real is the true one."""
    (folder / "bin").mkdir()
    (folder / "bin/ffmpeg").write_text(f"#!/bin/sh\nreal={shutil.which('ffmpeg')}\n{script}\n")
    (folder / "bin/ffmpeg").chmod(0o755)
    return {**os.environ, "PATH": f"{folder}/bin:{os.environ['PATH']}"}


def test_no_text_of_a_file_is_on_a_command_line(copies, tmp_path):
    title, source = "DOE^JANE; #1 = \\x\n[STREAM] ü", tmp_path / "in/DOE/a.mp4"
    source.parent.mkdir(parents=True)
    run("ffmpeg", "-i", copies / "a.mp4", "-metadata", f"title={title}", "-metadata", "comment=DOE", source)
    spy = with_ffmpeg(f'echo "$@" >> {tmp_path}/words; exec $real "$@"', tmp_path)
    despeckle(tmp_path / "in", tmp_path / "out", FAST, env=spy)
    assert "libx264" in (tmp_path / "words").read_text()
    assert "DOE" not in (tmp_path / "words").read_text()
    tags = json.loads(run("ffprobe", "-of", "json", "-show_format", tmp_path / "out/DOE/a.mp4").stdout)["format"][
        "tags"
    ]
    assert (tags["title"], tags["comment"][-3:]) == (title, "DOE")


@pytest.mark.parametrize("host", [[], ["--ignore-signal=CHLD"]])
@pytest.mark.parametrize("end", ["kill -9 $$", "kill -9 $PPID", "exit 255"])
def test_a_killed_ffmpeg_publishes_nothing_and_blames_no_input(host, end, copies, tmp_path):
    run("env", *host, DESPECKLE, copies / "a.avi", tmp_path / "sound.mp4", FAST)
    killed = with_ffmpeg(f'$real "$@"; {end}', tmp_path)
    for source, name in (("a.png", "a.mp4"), ("a.mp4", "a.nrrd")):
        message = run("env", *host, DESPECKLE, copies / source, tmp_path / name, FAST, status=1, env=killed).stderr
        assert "ended by a signal" in message
        assert "damaged" not in message
        assert not (tmp_path / name).exists()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("left", [None, b"", bytes(5000)], ids=["missing", "empty", "zeroed"])
@pytest.mark.parametrize("named", ["", "disc", "disc/DICOMDIR"])
def test_an_image_that_an_index_lists_is_no_stray_file(left, named, picture, tmp_path):
    disc = FileSet()
    for number in (1, 2):
        more = {"StudyDate": "20200101", "StudyTime": "1200", "StudyID": "1", "PatientID": "A"}
        disc.add(variant(picture, tmp_path / "a.dcm", SOPInstanceUID=f"1.{number}", **more))
    disc.write(tmp_path / "in/disc")
    lost, sound = sorted((tmp_path / "in").rglob("IM*"))
    lost.unlink()
    if left is not None:
        lost.write_bytes(left)
    found = records(tmp_path / "in" / named, tmp_path / "out", FAST, status=1)
    assert (found[lost.name]["status"], found[sound.name]["status"]) == ("failed", "done")


def test_only_a_viewers_copies_are_passed_over(picture, copies, tmp_path):
    variant(picture, tmp_path / "in/ct/ct.dcm", Modality="CT", SOPClassUID="1.2.840.10008.5.1.4.1.1.2")
    variant(picture, tmp_path / "in/us/us.dcm")
    for name in ("a.png", "ct/b.png", "ct/c.nrrd", "us/d.nrrd", "us/thumbnail.jpg"):
        shutil.copy(copies / f"a.{name.split('.')[1]}", tmp_path / "in" / name)
    despeckle(tmp_path / "in", tmp_path / "out", FAST)
    assert set(contents(tmp_path / "out")) == {"a.png", "ct/b.png", "ct/c.nrrd", "us/d.nrrd", "us/us.dcm"}


def test_an_enlarged_scan_of_few_levels_is_told_from_an_enlarged_label_map(picture, volume, tmp_path):
    (tmp_path / "in").mkdir()
    chance, cells = np.random.default_rng(1), Image.new("L", (240, 200))
    for number, (x, y) in enumerate(chance.integers(0, 230, (300, 2))):
        ImageDraw.Draw(cells).ellipse((x, y, x + 9, y + 9), 1 + number % 7)
    maps = {"cells": np.array(cells), "stripes": np.arange(120, dtype="u1")[None].repeat(90, 0) // 10}
    for zoom in (5, 7.3):
        for name, pixels in (maps | {"scan": volume[0], "sector": pixels_of(picture)}).items():
            for step, way in ((4, Image.NEAREST), (16, Image.NEAREST), (8, Image.BICUBIC)):
                size = [round(zoom * side) for side in pixels.shape[::-1]]
                large = np.array(Image.fromarray(pixels).resize(size, Image.NEAREST if name in maps else way))
                levels = large if name in maps else large // step * step
                Image.fromarray(levels).save(tmp_path / f"in/{name}-{zoom}-{step}.png")
    found = records(tmp_path / "in", tmp_path / "out", "--strength=0")
    assert {name for name, record in found.items() if record["status"] == "skipped"} == {
        name for name in found if name.split("-")[0] in maps
    }


def test_json_gives_back_any_name(copies, tmp_path):
    names = [b"M\xfcller", b"M\xf6ller", "Müller".encode(), b"M\\udcfcller", "M\ufdd0fc".encode(), b"\\\xed\xb2\x80\n"]
    (tmp_path / "in").mkdir()
    for name in names:
        shutil.copy(copies / "a.png", tmp_path / "in" / os.fsdecode(name + b".png"))
    found = records(tmp_path / "in", tmp_path / "out", FAST)
    assert {os.fsencode(name) for name in found} == {name + b".png" for name in names}
    assert all(Path(record["output"]).exists() for record in found.values())


@pytest.mark.parametrize(
    "line",
    [
        "ElementSpacing = 0,25 0,25 0,5",
        "ElementSpacing = 0,25 1",
        "Offset = 1,5 2 3",
        "TransformMatrix = 0,6 0,8 0 -0,8 0,6 0 0 0 1",
        "space directions: (1,25,0,0) (0,1,25,0) (0,0,1,5)",
        "space origin: (1,5,2,3)",
        "spacings: 0,25 0,25 0,5",
    ],
)
def test_decimal_commas_that_itk_would_misread_are_refused(line, volume, tmp_path):
    sizes = " ".join(map(str, volume.shape[::-1]))
    header = f"NDims = 3\nDimSize = {sizes}\n{line}\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n"
    if ":" in line:
        header = f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: {sizes}\nspace: LPS\n{line}\nencoding: raw\n\n"
    source = tmp_path / ("a.nrrd" if ":" in line else "a.mha")
    source.write_bytes(header.encode() + volume.tobytes())
    assert "decimal commas" in refusal(source, tmp_path / "out.nii", FAST)


def test_in_dicom_a_comma_can_only_be_a_decimal_one(picture, tmp_path):
    source = variant(picture, tmp_path / "a.dcm", SequenceOfUltrasoundRegions=None, PixelSpacing=["1.25", "0.375"])
    source.write_bytes(source.read_bytes().replace(b"1.25\\0.375", b"1,25\\0,375"))
    assert report("inspect", source)["spacing"][:2] == [0.375, 1.25]


@pytest.mark.parametrize("kind", ["volume", "clip"])
def test_many_threads_take_no_more_than_a_budget_of_memory(kind, volume, tmp_path):
    pixels = np.tile(volume, (12, 5, 4) if kind == "volume" else (3, 11, 15))
    flags = ["--frames", FAST] if kind == "clip" else ["--volume"]
    words = [DESPECKLE, metaimage.write(tmp_path / "a.mha", pixels), tmp_path / "b.mha", "--mask=none", "--threads=64"]
    with subprocess.Popen([*words, *flags]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    assert usage.ru_maxrss < 2.2e6
