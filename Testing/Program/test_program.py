"""The command line, on image files."""

import os
import pty
import re
import subprocess

import metaimage
import numpy as np
import pytest
from dicom_files import contents, pixels_of
from PIL import Image
from program import DESPECKLE, ROOT, despeckle, filtered, records, refusal, report, run, settings, simulated
from scipy import ndimage

FORMATS = ["png", "bmp", "tif", "TIF", "NII.GZ", "nrrd", "nhdr", "mha", "mhd", "nii", "nii.gz"]
GEOMETRY = {"ElementSpacing": "0.25 0.5 2", "Offset": "1 -2 3", "TransformMatrix": "0 1 0 -1 0 0 0 0 1"}


@pytest.fixture(scope="module")
def scan():
    return simulated("--width=200", "--height=150", "--linear", "--bare")[0]


@pytest.fixture
def png(scan, tmp_path):
    Image.fromarray(scan).save(tmp_path / "in.png")
    return tmp_path / "in.png"


def converted(source, name):
    despeckle(source, source.parent / name, "--strength=0")
    return source.parent / name


@pytest.mark.parametrize("ending", FORMATS)
def test_every_format_gives_the_same_pixels(png, ending, tmp_path):
    despeckle(png, tmp_path / "direct.png")
    despeckle(converted(png, f"copy.{ending}"), tmp_path / "out.png")
    np.testing.assert_array_equal(Image.open(tmp_path / "out.png"), Image.open(tmp_path / "direct.png"))


@pytest.mark.parametrize("ending", ["nrrd", "mha", "nii.gz"])
@pytest.mark.parametrize("dtype", [np.uint16, np.int16, np.float32, np.float64])
def test_type_and_geometry_are_kept(volume, ending, dtype, tmp_path):
    source = metaimage.write(tmp_path / "in.mha", volume.astype(dtype), **GEOMETRY)
    despeckle(source, tmp_path / f"out.{ending}")
    result = converted(tmp_path / f"out.{ending}", "back.mha")
    assert metaimage.read(result).dtype == dtype
    assert metaimage.geometry_of(result) == pytest.approx(metaimage.geometry_of(source), abs=1e-6)


@pytest.mark.parametrize("ending", [*FORMATS, "jpg"])
@pytest.mark.parametrize("share", [0.002, 0.5, 0.95])
def test_a_truncated_image_gets_one_line(png, ending, share, tmp_path):
    source = converted(png, f"cut.{ending}")
    pixels = source.with_suffix(".raw") if ending in ("nhdr", "mhd") else source
    pixels.write_bytes(pixels.read_bytes()[: int(share * pixels.stat().st_size)])
    assert re.search(r"cut\..*truncated", refusal(source, tmp_path / "out.png"))
    assert not (tmp_path / "out.png").exists()


def test_nothing_is_overwritten_unasked_and_an_input_never(png, tmp_path):
    (tmp_path / "out.png").write_text("precious")
    (tmp_path / "link.png").symlink_to(png)
    detached = converted(png, "pair.mhd")
    before = contents(tmp_path)
    assert "--overwrite" in refusal(png, tmp_path / "out.png")
    for source, name in ((png, "in.png"), (png, "link.png"), (detached, "pair.nhdr")):
        assert "never overwritten" in refusal(source, tmp_path / name, "--overwrite")
    assert contents(tmp_path) == before
    despeckle(png, tmp_path / "out.png", "--overwrite")
    assert Image.open(tmp_path / "out.png").size == (200, 150)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--method=best", "llmmse"),
        ("--strength=3", "from 0 to 2"),
        ("--strength=nan", "strength"),
        ("--look=soft", "natural"),
        ("--method=llmmse --set=levels=9", "levels"),
        ("--method=llmmse --set=depth=2", "window_radius"),
        ("--set=levels", "NAME=VALUE"),
        ("--as-published", "published"),
        ("--frames --volume", "--volume"),
        ("--threads=0", "--threads"),
        ("--colour", "--colour"),
    ],
)
def test_a_wrong_call_exits_with_2(png, flags, named, tmp_path):
    assert named in refusal(png, tmp_path / "out.png", *flags.split(), status=2)


@pytest.mark.parametrize("flag", ["--strength", "--neighbours", "--threads", "--method"])
def test_an_empty_value_is_a_wrong_call(png, flag, tmp_path):
    assert flag in refusal(png, tmp_path / "out.png", flag, "", status=2)


@pytest.mark.parametrize("method", ["llmmse", "wavelet-shrinkage", "wavelet-bilateral"])
def test_a_reach_far_past_a_tiny_volume_is_refused(volume, method, tmp_path):
    source = metaimage.write(tmp_path / "in.mha", np.tile(volume[:, :32, :32], (3, 1, 1)))
    assert "fewer levels" in refusal(source, tmp_path / "out.mha", *settings(method, wavelet="db4", levels=5))


def test_the_line_tells_a_clip_from_a_volume(slices, tmp_path):
    assert despeckle(slices, tmp_path / "a.nii").stdout.endswith("learned, clip, 12 frames\n")
    assert despeckle(slices, tmp_path / "b.nii", "--volume").stdout.endswith("learned, volume, 12 slices\n")
    assert records(tmp_path / "a.nii", tmp_path / "c.mha", "--strength=0")["a.nii"]["kind"] == "clip"


@pytest.mark.parametrize("name", ["a.gif", "a.MOV", "a.mkv", "a.webp", "a.vtk", "a.dcm.gz"])
def test_dicom_is_not_written_under_another_format_s_name(picture, name, tmp_path):
    assert "files are not written" in refusal(picture, tmp_path / name)
    assert "files are not written" in refusal("simulate", tmp_path / name)
    assert not contents(tmp_path)


def test_a_format_that_cannot_hold_the_result_is_refused(png, volume, tmp_path):
    assert "only DICOM" in refusal(png, tmp_path / "out.dcm")
    assert "12 frames" in refusal(metaimage.write(tmp_path / "v.mha", volume), tmp_path / "out.png")


def test_strength_runs_from_the_input_to_smoother(scan):
    results = [filtered(scan, "llmmse", f"--strength={strength}").astype(int) for strength in (0, 0.5, 1, 2)]
    np.testing.assert_array_equal(results[0], scan)
    assert (np.diff([np.abs(np.diff(result)).mean() for result in results]) < 0).all()


def test_every_method_gives_back_the_same_shares_in_its_natural_look(scan, png):
    speckle = report("inspect", png, "--mask=none")["views"][0]["speckle"]
    taken, widths = 0.7 + 0.3 * speckle["homogeneity"], np.array(speckle["grain"][::-1]) / 2
    for method in (entry["name"] for entry in report("methods") if not entry["reads_rf"]):
        removed = scan - filtered(scan, method).astype(float)
        smoothed = ndimage.gaussian_filter(removed, widths, mode="constant", truncate=2.5)
        expected = scan - taken * (0.85 * removed - 0.6 * smoothed)
        assert np.abs(filtered(scan, method, "--look=natural") - expected).mean() < 0.5, method


def test_a_mask_file(png, scan, tmp_path):
    mask = np.zeros_like(scan)
    mask[:, :120] = 1
    despeckle(png, tmp_path / "out.mha", "--mask", metaimage.write(tmp_path / "mask.mha", mask))
    changed = metaimage.read(tmp_path / "out.mha") != scan
    assert changed[:, :120].mean() > 0.9
    assert not changed[:, 120:].any()
    assert "200x50" in refusal(png, tmp_path / "b.png", "--mask", metaimage.write(tmp_path / "small.mha", mask[:50]))
    assert "200x50" in refusal(tmp_path / "out.mha", tmp_path / "b.png", "--again", "--mask", tmp_path / "small.mha")


def test_colour_of_sixteen_bits_is_filtered_and_vectors_are_not(colour_clip, tmp_path):
    colours = pixels_of(colour_clip)[0]
    deep = colours.astype(np.uint16) * 257
    header = "NRRD0004\ntype: uint16\ndimension: 3\nsizes: 3 242 181\nendian: little\nencoding: raw\n"
    for kind in ("RGB-color", "vector"):
        (tmp_path / f"{kind}.nrrd").write_bytes(f"{header}kinds: {kind} domain domain\n\n".encode() + deep.tobytes())
    despeckle(tmp_path / "RGB-color.nrrd", tmp_path / "deep.mha")
    despeckle(metaimage.write(tmp_path / "bytes.mha", colours, 3), tmp_path / "out.mha")
    np.testing.assert_array_equal(
        metaimage.read(tmp_path / "deep.mha"), metaimage.read(tmp_path / "out.mha") * np.uint16(257)
    )
    assert "neither grey nor colour" in refusal(tmp_path / "vector.nrrd", tmp_path / "refused.mha")


@pytest.mark.parametrize("method", [entry["name"] for entry in report("methods") if not entry["reads_rf"]])
def test_threads_and_divisions_do_not_change_a_volume(volume, method):
    floats = volume[:, :48, :64].astype(np.float32)
    np.testing.assert_array_equal(
        filtered(floats, method, "--threads=1"), filtered(floats, method, "--threads=3", "--stream-divisions=3")
    )


def test_a_large_metaimage_streams(volume, tmp_path):
    large = np.tile(volume, (16, 3, 3)).astype(np.float32)
    source = metaimage.write(tmp_path / "in.mha", large)
    despeckle(source, tmp_path / "out.mha", "--strength=0", "--stream-divisions=5")
    np.testing.assert_array_equal(metaimage.read(tmp_path / "out.mha"), large)


def test_a_saved_model_gives_the_same_result(png, tmp_path):
    despeckle("inspect", png, "--save-model", tmp_path / "model")
    despeckle(png, tmp_path / "measured.png")
    despeckle(png, tmp_path / "given.png", "--model", tmp_path / "model")
    np.testing.assert_array_equal(Image.open(tmp_path / "given.png"), Image.open(tmp_path / "measured.png"))
    despeckle(png, tmp_path / "old.png", "--model", ROOT / "Testing/Formats/version1.model")
    assert "in.png: line 1" in refusal(png, tmp_path / "bad.png", "--model", png)


def test_json_has_its_documented_keys(png, picture, tmp_path):
    record = records(png, tmp_path / "out.png")["in.png"]
    assert record.keys() >= {"version", "input", "output", "status", "reason", "method", "frames", "notes"}
    inspection = report("inspect", picture)
    assert inspection.keys() >= {"version", "kind", "size", "spacing", "dicom", "scan_area", "views", "auto_method"}
    assert inspection["views"][0]["speckle"].keys() >= {"scale", "typical_level", "deviation", "grain"}
    methods = {entry["name"]: entry["parameters"] for entry in report("methods")}
    assert methods["llmmse"][1].keys() >= {"name", "type", "unit", "default", "range", "help"}


def test_long_work_shows_a_bar_on_a_terminal_only(volume, tmp_path):
    source = metaimage.write(tmp_path / "in.mha", np.tile(volume, (2, 2, 2)))
    words = [DESPECKLE, source, tmp_path / "out.mha", "--overwrite", "--method=llmmse", "--set=wavelet=db4"]
    screen, terminal = pty.openpty()
    subprocess.run(words, stderr=terminal, check=True)
    os.write(terminal, b"end")
    assert re.search(rb"\[#+\.*\] \d+%", os.read(screen, 65536))
    assert not run(*words).stderr


@pytest.mark.parametrize(
    ("flag", "choices"), [("--look", "clean natural"), ("--mask", "auto none"), ("--compress", "same jpeg rle jpeg-ls")]
)
def test_the_completion_offers_a_flags_choices(flag, choices):
    script = 'source "$0"; COMP_WORDS=("$2" "$1" ""); COMP_CWORD=2; _despeckle; echo "${COMPREPLY[@]}"'
    assert (
        run("bash", "-c", script, ROOT / "Utilities/Packaging/completion.bash", flag, DESPECKLE).stdout
        == choices + "\n"
    )


def test_the_manual_the_man_page_and_the_completion_know_every_flag():
    commands = ["", *re.findall(r"^  despeckle (\w+)", despeckle("--help").stdout, re.MULTILINE)]
    manuals = [(ROOT / name).read_text() for name in ("Utilities/Packaging/despeckle.1", "docs/command-line.md")]
    script = 'source "$0"; COMP_WORDS=("$2" "$1" --); COMP_CWORD=2; _despeckle; echo "${COMPREPLY[@]}"'
    for command in commands:
        flags = set(re.findall(r"^  (?:-h,)?(--[a-z-]+)", despeckle(*command.split(), "--help").stdout, re.MULTILINE))
        assert flags == set(
            run("bash", "-c", script, ROOT / "Utilities/Packaging/completion.bash", command, DESPECKLE).stdout.split()
        )
        for manual in manuals:
            assert flags <= set(re.findall(r"--[a-z-]+", manual.replace("\\-", "-")))
