"""No file that a job reads is replaced, whatever the names, and no result mixes two inputs."""

import gzip
import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import metaimage
import numpy as np
import pytest
from dicom_files import another_instance, contents
from program import BUILD, DESPECKLE, ROOT, despeckle, refusal

COPY = "--strength=0"
FIRST, SECOND = np.random.default_rng(1).integers(1, 255, (2, 3, 20, 24), np.uint8)


def detached(header, field, pixels=FIRST):
    """A header alone, whose pixels are where the field says."""
    header.parent.mkdir(parents=True, exist_ok=True)
    if header.suffix.lower() == ".mhd":
        header.write_bytes(metaimage.header_for(pixels.shape, pixels.dtype).replace(b"LOCAL", field.encode()))
    else:
        sizes = " ".join(map(str, pixels.shape[::-1]))
        header.write_text(f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: {sizes}\nencoding: raw\ndata file: {field}\n")
    return header


def pair(header, name, pixels=FIRST):
    detached(header, name, pixels)
    (header.parent / name).parent.mkdir(exist_ok=True)
    pixels.tofile(header.parent / name)
    return header


def pixels_in(path):
    despeckle(path, path.parent / "back.mha", COPY, "--overwrite")
    pixels = metaimage.read(path.parent / "back.mha")
    (path.parent / "back.mha").unlink()
    return pixels


def alias(path, ending, rng):
    """Another way to name a file, or a name that a library might take for it."""
    folder, fresh = path.parent, f"n{rng.randrange(10**9)}"
    way = rng.choice(["itself", "soft", "hard", "folder", "dots", "missing", "case", "twice", "stem"])
    if way == "soft":
        (folder / (fresh + ending)).symlink_to(path.name)
    if way == "hard":
        os.link(path, folder / (fresh + ending))
    if way in ("folder", "missing"):
        (folder / fresh).symlink_to(".")
    return {
        "itself": path,
        "folder": folder / fresh / path.name,
        "dots": folder / ".." / folder.name / path.name,
        "missing": folder / f"{fresh}_" / ".." / fresh / path.name,
        "case": folder / (path.stem + path.suffix.upper()),
        "twice": folder / (path.name + path.suffix),
        "stem": folder / (path.stem + ending),
    }.get(way, folder / (fresh + ending))


@pytest.fixture(scope="module")
def originals(picture, tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for name in ("a.nii", "a.png", "mask.nii", "mask.png"):
        despeckle(picture, folder / name, COPY)
    shutil.copy(picture, folder / "a.dcm")
    for stem, ending in (("b", ".mhd"), ("c", ".nhdr"), ("mask", ".mhd")):
        pair(folder / (stem + ending), f"{stem}_pixels.raw", pixels_in(folder / "a.png")[None])
    shutil.copy(ROOT / "Testing/Formats/version1.model", folder / "saved.model")
    return folder


@pytest.mark.parametrize("seed", range(6))
def test_no_alias_of_an_input_is_written(originals, seed, tmp_path):
    rng, refused = random.Random(seed), 0
    for turn in range(25):
        folder = Path(shutil.copytree(originals, tmp_path / str(turn)))
        source = folder / rng.choice(["a.nii", "a.png", "a.dcm", "b.mhd", "c.nhdr"])
        mask = folder / rng.choice(["mask.nii", "mask.png", "mask.mhd"])
        command = rng.choice(["despeckle", "despeckle", "overlay", "model", "slicer", "returned"])
        read = [source, mask, *[folder / "saved.model"] * (command == "despeckle")]
        read += [folder / f"{path.stem}_pixels.raw" for path in read if path.suffix in (".mhd", ".nhdr")]
        output = alias(rng.choice(read), rng.choice([".nii", ".png", ".mhd", ".nhdr"]), rng)
        inspect = [DESPECKLE, "inspect", source, "--mask", mask, "--overwrite"]
        slicer = [BUILD / "Slicer/DespeckleUltrasound", "--strength", "0", "--mask", mask, source]
        words = {
            "despeckle": [DESPECKLE, source, output, "--mask", mask, "--model", read[2 % len(read)], "--overwrite"],
            "overlay": [*inspect, "--overlay", output],
            "model": [*inspect, "--save-model", output],
            "slicer": [*slicer, output],
            "returned": [*slicer, folder / "out.nrrd", "--returnparameterfile", output],
        }[command]
        before = [(path.stat().st_ino, path.read_bytes()) for path in read]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        assert done.returncode in (0, 1), words
        assert [(path.stat().st_ino, path.read_bytes()) for path in read] == before, words
        refused += "never overwritten" in done.stderr
    assert 5 < refused < 25


@pytest.mark.parametrize("header", ["in.mhd", "in.nhdr"])
@pytest.mark.parametrize("field", ["LIST\nd/s0.raw\nd/s1.raw\nd/s2.raw", "d/s%d.raw 0 2 1"])
def test_pixel_files_in_a_list_or_a_pattern(header, field, tmp_path):
    (tmp_path / "d").mkdir()
    for number, pixels in enumerate(FIRST):
        pixels.tofile(tmp_path / f"d/s{number}.raw")
    source = detached(tmp_path / header, field)
    np.testing.assert_array_equal(pixels_in(source), FIRST)
    assert "never overwritten" in refusal("inspect", source, "--save-model", tmp_path / "d/s1.raw", "--overwrite")


def test_a_study_spares_the_inputs_of_its_other_jobs(picture, tmp_path):
    another_instance(picture, tmp_path / "dicom/a.dcm")
    another_instance(picture, tmp_path / "dicom/b.dcm")
    (tmp_path / "out").mkdir()
    os.link(tmp_path / "dicom/b.dcm", tmp_path / "out/a.dcm")
    pair(tmp_path / "images/a.mhd", "a.raw")
    pair(tmp_path / "images/b.mhd", "../out/a.raw", SECOND)
    detached(tmp_path / "out/a.mhd", "a.raw")
    before = contents(tmp_path)
    assert "own folder" in refusal(tmp_path / "dicom", tmp_path / "new/../dicom", "--overwrite", status=2)
    output = tmp_path / "new/../out"
    for study in ("dicom", "images"):
        assert "never overwritten" in despeckle(tmp_path / study, output, "--overwrite", status=1).stderr
    assert before.items() <= contents(tmp_path).items()


def test_one_result_does_not_replace_another(picture, tmp_path):
    both = tmp_path / "both.png"
    assert "another result" in refusal("inspect", picture, "--save-model", both, "--overlay", both, "--overwrite")


def test_results_never_share_a_pixel_file(tmp_path):
    sources = [metaimage.write(tmp_path / f"{k}.mha", pixels) for k, pixels in enumerate((FIRST, SECOND))]
    names, held, rng = ["a.mhd", "a.nhdr", "a.MHD", "a%d.mhd", "LIST.nhdr"], {}, random.Random(1)
    for _ in range(20):
        name, choice = rng.choice(names), rng.randrange(2)
        despeckle(sources[choice], tmp_path / name, COPY, "--overwrite")
        held[name] = (FIRST, SECOND)[choice]
        for name, pixels in held.items():
            np.testing.assert_array_equal(pixels_in(tmp_path / name), pixels)
    assert len(list(tmp_path.glob("*.raw"))) == len(held)


def test_the_pixel_file_of_an_unrelated_scan_is_kept(tmp_path):
    other = pair(tmp_path / "scan.mhd", "a.raw", SECOND)
    despeckle(metaimage.write(tmp_path / "in.mha", FIRST), tmp_path / "a.mhd", COPY, "--overwrite")
    np.testing.assert_array_equal([pixels_in(tmp_path / "a.mhd"), pixels_in(other)], [FIRST, SECOND])


@pytest.mark.parametrize("name", ["a.mhd", "a.nhdr"])
def test_a_pixel_file_with_no_header_does_not_block_the_rerun(name, tmp_path):
    source = metaimage.write(tmp_path / "in.mha", FIRST)
    despeckle(source, tmp_path / name, COPY)
    whole = contents(tmp_path)
    (tmp_path / name).unlink()
    despeckle(source, tmp_path / name, COPY)
    assert contents(tmp_path) == whole
    (tmp_path / name).unlink()
    despeckle(metaimage.write(source, SECOND), tmp_path / name, COPY)
    np.testing.assert_array_equal(pixels_in(tmp_path / name), SECOND)


def test_a_compressed_nifti_is_not_read_from_its_neighbour(tmp_path):
    despeckle(metaimage.write(tmp_path / "in.mha", FIRST), tmp_path / "a.nii", COPY)
    (tmp_path / "a.nii.gz").write_bytes(gzip.compress((tmp_path / "a.nii").read_bytes()))
    despeckle(metaimage.write(tmp_path / "in.mha", SECOND), tmp_path / "a.nii", COPY, "--overwrite")
    np.testing.assert_array_equal(pixels_in(tmp_path / "a.nii.gz"), FIRST)


@pytest.mark.parametrize("kind", ["dcm", "mha"])
@pytest.mark.parametrize("replace", [os.replace, shutil.copy2])
def test_an_input_that_is_replaced_during_the_run_fails(slices, volume, kind, replace, tmp_path):
    def write(name, pixels):
        if kind == "dcm":
            return another_instance(slices, tmp_path / f"{name}.dcm", pixels, NumberOfFrames=len(pixels))
        return metaimage.write(tmp_path / f"{name}.mha", pixels)

    # Large enough to be read as it is filtered.
    pixels = np.tile(volume, (250, 1, 1))
    source, other = write("a", pixels), write("b", 255 - pixels)
    os.utime(other, ns=(0, source.stat().st_mtime_ns))
    out = tmp_path / f"out/a.{kind}"
    with subprocess.Popen([DESPECKLE, source, out, "--frames", "--threads=1"], stderr=subprocess.PIPE) as process:
        while process.poll() is None and not out.parent.exists():
            time.sleep(0.001)
        process.send_signal(signal.SIGSTOP)
        replace(other, source)
        process.send_signal(signal.SIGCONT)
        assert b"changed or replaced" in process.stderr.read()
    assert process.returncode == 1
    assert not contents(out.parent)
