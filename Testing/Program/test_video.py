"""Video files and video in DICOM, against FFmpeg's own reading."""

import os
import resource
import shutil

import metaimage
import numpy as np
import pydicom
import pytest
import videos
from dicom_files import conformance_errors, contents, encapsulated, pixels_of, result_of, variant
from program import despeckle, records, refusal, report, run

COPY = "--strength=0"


@pytest.mark.parametrize("room", [resource.RLIM_INFINITY, 1_000_000])
def test_a_video_is_filtered_as_any_clip_is(volume, room, tmp_path):
    """With no room for its frames in a temporary file, it is decoded again, in order, for several threads."""
    frames, flags = np.tile(volume, (5, 1, 1)), ["--method=llmmse", "--neighbours=1", "--threads=3"]
    despeckle(
        metaimage.write(tmp_path / "a.mha", frames, Kinds="domain domain list"), tmp_path / "expected.mha", *flags
    )
    source = videos.write(tmp_path / "a.avi", frames, "-c:v rawvideo -pix_fmt bgr24")
    despeckle(
        source, tmp_path / "b.mha", *flags, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), metaimage.read(tmp_path / "expected.mha"))


@pytest.mark.parametrize("first", [(0, 0), (3, 100), (5, -1)])
def test_colour_that_begins_late_is_read_with_the_grey_before_it(first, tmp_path):
    frames = np.random.default_rng(2).integers(0, 256, (6, 250, 300, 1), np.uint8).repeat(3, axis=-1)
    frames[first][..., 0] ^= 64
    despeckle(videos.write(tmp_path / "a.avi", frames, "-c:v rawvideo -pix_fmt bgr24"), tmp_path / "b.mha", COPY)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), frames)


@pytest.mark.parametrize("ending", ["mp4", "avi"])
@pytest.mark.parametrize("clip", ["grey_clip", "colour_clip", "slices"])
def test_writing_adds_nothing_visible(clip, ending, request, tmp_path):
    source = request.getfixturevalue(clip)
    exact = result_of(source, tmp_path).pixel_array
    despeckle(source, tmp_path / f"a.{ending}", "--method=llmmse")
    frames, times = videos.read(tmp_path / f"a.{ending}")
    errors = frames - exact.reshape(*frames.shape[:3], -1).astype(float)
    assert np.sqrt(np.mean(errors**2)) < 1.5
    assert np.abs(errors).max() <= 16
    assert abs(errors.mean()) < 0.3
    assert np.diff(times) == pytest.approx(0.0333, abs=2e-5)


def test_uneven_frame_times_are_kept(slices, tmp_path):
    steps = [0, *np.random.default_rng(1).integers(15, 70, 11).tolist()]
    source = variant(slices, tmp_path / "a.dcm", FrameTime=None, FrameTimeVector=steps, FrameIncrementPointer=0x181065)
    for name in ("b.mp4", "c.nrrd", "d.mha", "e.seq.nrrd", "f.mp4"):
        assert "time" not in "".join(report(source, source := tmp_path / name, COPY)["notes"])
    assert videos.read(source)[1] == pytest.approx(np.cumsum(steps) / 1000, abs=1e-4)
    assert "own time" in "".join(report(source, tmp_path / "g.avi", COPY)["notes"])


def test_a_phone_s_video_comes_upright_and_its_sound_gets_a_note(volume, tmp_path):
    plain = videos.write(tmp_path / "plain.mp4", volume)
    options = ["-f", "lavfi", "-i", "sine=d=0.4", "-c:v", "copy", "-metadata"]
    videos.ffmpeg("-i", plain, *options, 'comment=a "b"\n$c', tmp_path / "a.MOV")
    videos.turn(tmp_path / "a.MOV", -1)
    assert "no sound" in "".join(report(tmp_path / "a.MOV", tmp_path / "b.mha", COPY)["notes"])
    np.testing.assert_array_equal(
        metaimage.read(tmp_path / "b.mha"), np.rot90(videos.read(plain)[0][..., 0], 1, (1, 2))
    )
    despeckle(tmp_path / "a.MOV", tmp_path / "b.mp4", COPY)
    assert b'a "b"\n$c' in (tmp_path / "b.mp4").read_bytes()


def test_one_tile_of_a_picture_is_not_taken_for_all_of_it(tmp_path):
    despeckle("simulate", tmp_path / "a.png", "--width=256", "--height=192")
    run("avifenc", "--speed", 10, "--grid", "2x2", tmp_path / "a.png", tmp_path / "a.avif")
    assert "a.avif" in refusal(tmp_path / "a.avif", tmp_path / "b.png")


def test_a_video_that_was_cut_without_coding_it_again(volume, tmp_path):
    whole = videos.write(tmp_path / "whole.mp4", np.tile(volume, (3, 1, 1)))
    videos.ffmpeg("-ss", "0.5", "-i", whole, "-c", "copy", tmp_path / "a.mp4")
    despeckle(tmp_path / "a.mp4", tmp_path / "b.mha", COPY)
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha"), videos.read(tmp_path / "a.mp4")[0][..., 0])


@pytest.mark.parametrize(
    ("syntax", "name", "codec", "standard"),
    [
        ("100", "a.m2v", "-c:v mpeg2video -q:v 2", "ISO_13818_2"),
        ("101", "a.mpg", "-c:v mpeg2video -q:v 2", "ISO_13818_2"),
        ("102", "a.mp4", videos.CODECS["mp4"], "ISO_14496_10"),
        ("104.1", "a.ts", videos.CODECS["mp4"], "ISO_14496_10"),
        ("107", "a.mp4", videos.CODECS["mov"], "ISO_23008_2"),
        ("108", "a.ts", videos.CODECS["mov"] + "10le", "ISO_23008_2"),
    ],
)
def test_video_in_dicom(slices, volume, syntax, name, codec, standard, tmp_path):
    stream = videos.write(tmp_path / name, (volume[..., None] * [1, 0.8, 0.5]).astype("u1"), codec).read_bytes()
    colours = {"SamplesPerPixel": 3, "PlanarConfiguration": 0, "PhotometricInterpretation": "YBR_PARTIAL_420"}
    source = encapsulated(slices, tmp_path / "a.dcm", syntax, [stream[:5000], stream[5000:]], **colours)
    despeckle(source, tmp_path / "b.dcm", COPY)
    np.testing.assert_array_equal(pixels_of(tmp_path / "b.dcm"), videos.read(tmp_path / name)[0])
    assert pydicom.dcmread(tmp_path / "b.dcm").LossyImageCompressionMethod == standard
    assert conformance_errors(tmp_path / "b.dcm") <= conformance_errors(slices)
    source = encapsulated(slices, tmp_path / "a.dcm", syntax, [stream], NumberOfFrames=9, **colours)
    assert "128x96x12" in refusal(source, tmp_path / "c.dcm")


@pytest.mark.parametrize(
    "playlist",
    ["ffconcat version 1.0\nfile {}\n", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"],
)
def test_a_playlist_is_not_followed(volume, playlist, tmp_path):
    other = videos.write(tmp_path / "other.ts", volume, videos.CODECS["mp4"])
    (tmp_path / "a.mp4").write_text(playlist.format(other))
    assert "not a video" in refusal(tmp_path / "a.mp4", tmp_path / "b.mha")


@pytest.mark.parametrize("name", ["concat:a.mp4|a.mp4", "-y %03d $(x) 'ü'.mp4"])
def test_a_name_is_only_a_name(volume, name, tmp_path):
    shutil.copy(videos.write(tmp_path / "a.mp4", volume), tmp_path / name)
    despeckle(COPY, "--", name, f"{name}/{name}".replace(".mp4/", "/"), cwd=tmp_path)
    (result,) = tmp_path.glob("*/*.mp4")
    assert len(videos.read(result)[0]) == 12


def test_without_ffmpeg_the_message_says_what_to_install(slices, volume, tmp_path):
    source, bare = videos.write(tmp_path / "a.mp4", volume), {**os.environ, "PATH": str(tmp_path)}
    assert "install the package ffmpeg" in refusal(source, tmp_path / "b.mha", env=bare)
    assert "install the package ffmpeg" in refusal(slices, tmp_path / "b.avi", COPY, env=bare)
    assert list(contents(tmp_path)) == ["a.mp4"]


def test_in_a_folder_what_is_only_read_becomes_mp4(volume, tmp_path):
    (tmp_path / "in").mkdir()
    for ending in videos.CODECS:
        videos.write(tmp_path / f"in/a.{ending}", volume)
    done = records(tmp_path / "in", tmp_path / "out", "--method=llmmse")
    assert {record["status"] for record in done.values()} == {"done"}
    assert set(contents(tmp_path / "out")) == {"a.mp4", "a.avi", "a.mov.mp4", "a.gif.mp4"}


CONTAINERS = {
    "mkv": "-c:v ffv1",
    "webm": "-c:v libvpx-vp9 -crf 10",
    "mpg": "-c:v mpeg1video -q:v 2",
    "vob": "-c:v mpeg2video -q:v 2",
    "ts": "-c:v libx264 -crf 12",
    "m2ts": "-c:v mpeg2video -q:v 2",
    "wmv": "-c:v wmv2 -q:v 2",
    "flv": "-c:v flv -q:v 2",
    "ogv": "-c:v libtheora -q:v 10",
    "mxf": "-c:v mpeg2video -q:v 2",
    "y4m": "-pix_fmt gray",
    "h264": "-c:v libx264 -crf 12",
    "mjpeg": "-c:v mjpeg -q:v 2",
}


@pytest.mark.parametrize("ending", CONTAINERS)
def test_other_containers(volume, ending, tmp_path):
    (tmp_path / "in").mkdir()
    source = videos.write(tmp_path / f"in/a.{ending}", volume, CONTAINERS[ending])
    (tmp_path / "in/viewer.ts").write_text("export const frames = 12;\n")
    found = records(tmp_path / "in", tmp_path / "out", COPY)
    assert (found[source.name]["output"], found["viewer.ts"]["status"]) == (
        f"{tmp_path}/out/{source.name}.mp4",
        "skipped",
    )
    # Named alone, it is told by its contents.
    despeckle(source if ending == "mjpeg" else shutil.copy(source, tmp_path / "recording"), tmp_path / "b.mha", COPY)
    frames = videos.read(source)[0]
    np.testing.assert_array_equal(metaimage.read(tmp_path / "b.mha").reshape(*volume.shape, -1)[..., 0], frames[..., 0])
    source.write_bytes(source.read_bytes()[: source.stat().st_size * 3 // 5 + 11])
    assert "truncated" in refusal(source, tmp_path / "c.mha", COPY)


@pytest.mark.parametrize("name", ["a.mkv", "a.m3u8", "a.ts", "a"])
def test_no_playlist_is_followed(volume, name, tmp_path):
    videos.write(tmp_path / "part.ts", volume, CONTAINERS["ts"])
    lists = ["#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n", "ffconcat version 1.0\nfile {}\n"]
    for text in lists:
        (tmp_path / name).write_text(text.format(tmp_path / "part.ts"))
        assert "not a" in refusal(tmp_path / name, tmp_path / "b.mha")


@pytest.mark.parametrize("change", ["transpose", "scale=128:48", "scale=64:96"])
def test_a_size_that_changes_midway_is_refused(volume, change, tmp_path):
    parts = [videos.write(tmp_path / f"{k}.h264", volume, f"-vf {way}") for k, way in enumerate(["null", change])]
    (tmp_path / "a.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert "changes midway" in refusal(tmp_path / "a.h264", tmp_path / "b.mha", COPY)


def test_fields_and_deep_grey_are_noted(volume, tmp_path):
    fields = videos.write(tmp_path / "a.mpg", volume, "-c:v mpeg2video -vf setfield=bff -flags +ildct+ilme")
    assert "interlaced" in report(fields, tmp_path / "a.mha", COPY)["notes"][0]
    deep = videos.write(tmp_path / "b.mkv", volume, "-c:v ffv1 -pix_fmt gray12le")
    assert not report(deep, tmp_path / "b.mha", COPY)["notes"]
    np.testing.assert_allclose(metaimage.read(tmp_path / "b.mha") / 257, volume, atol=0.5)
    assert "its result has 8" in report(deep, tmp_path / "b.mp4", COPY)["notes"][-1]
    assert np.abs(videos.read(tmp_path / "b.mp4")[0][..., 0] - volume.astype(int)).mean() < 1


@pytest.mark.parametrize(("attributes", "step"), [({}, None), ({"CineRate": 40}, 0.025)])
@pytest.mark.parametrize("milliseconds", [0.1, 100000])
def test_a_frame_time_that_no_scanner_has_is_unknown(slices, milliseconds, attributes, step, tmp_path):
    attributes = {"CineRate": None, "RecommendedDisplayFrameRate": None, "FrameTime": milliseconds, **attributes}
    notes = report(variant(slices, tmp_path / "a.dcm", **attributes), tmp_path / "b.mp4", COPY)["notes"]
    assert np.diff(videos.read(tmp_path / "b.mp4")[1]) == pytest.approx(step or 0.04)
    assert any("counts as unknown" in note for note in notes) == (step is None)


def test_the_times_of_ultrafast_imaging_are_kept_but_not_played(volume, tmp_path):
    source = metaimage.write(tmp_path / "a.mha", volume, Kinds="domain domain time", ElementSpacing="1 1 0.0002")
    despeckle(source, tmp_path / "b.nrrd", COPY)
    assert b"(0,0,2e-04)" in (tmp_path / "b.nrrd").read_bytes().replace(b"0.0002", b"2e-04")
    assert "plays at 25" in report(source, tmp_path / "b.mp4", COPY)["notes"][-1]
