"""Through each pair of formats at strength 0, an independent reader finds the same scan, or there is a note."""

import os
import random

import numpy as np
import pytest
from peers import PEERS, Scan
from program import refusal, report

KINDS = {"picture": (1, 1), "clip": (6, 1), "volume": (1, 5), "4D": (3, 4)}
PICTURES, VIDEOS = ["png", "jpg", "bmp"], ["mp4", "avi", "mov", "gif"]
STACKS = ["tif", "nrrd", "nhdr", "seq.nrrd", "mha", "mhd", "nii", "nii.gz"]
SOURCES = {"picture": [*PICTURES, "dcm"], "clip": [*VIDEOS, "dcm"], "volume": [], "4D": []}
SEED = os.environ.get("DESPECKLE_SEED", "1")


def random_scan(clip, kind, ending, rng):
    frames, depth = KINDS[kind]
    height, width = (rng.randrange(33, 60) // step * step for step in [2 if ending in VIDEOS else 1] * 2)
    pixels = clip[: frames * depth, :height, :width].reshape(frames, depth, height, width, 1)
    if rng.random() < 0.3:
        pixels = (pixels * [1, 0.8, 0.5]).astype("u1")
    elif ending in STACKS and rng.random() < 0.5:
        pixels = pixels.astype(rng.choice(["u2", "i2", "f4"])) * 100
    affine = np.eye(4)
    if rng.random() < 0.7:
        affine[:3, :3] = np.linalg.qr([[rng.gauss(0, 1) for _ in range(3)] for _ in range(3)])[0]
        affine[:3, 3] = [rng.uniform(-50, 50) for _ in range(3)]
    affine[:3, :3] *= [rng.uniform(0.1, 0.9) for _ in range(3)]
    return Scan(pixels, affine, rng.choice([0.02, 0.04, 0.1]))


def is_too_much_for(ending, pixels):
    frames, depth = pixels.shape[:2]
    if ending in PICTURES:
        return frames * depth > 1 or pixels.dtype.str[1:] not in ("u1", "u2" if ending == "png" else "")
    return ending in VIDEOS and (pixels.dtype != "u1" or min(frames, depth) > 1)


def assert_same_or_noted(source, result, notes):
    frames, depth = source.pixels.shape[:2]
    if "that the slices are a volume" in notes:
        result.pixels = result.pixels.swapaxes(0, 1)
    assert result.pixels.shape == source.pixels.shape
    assert result.pixels.dtype.str[1:] == source.pixels.dtype.str[1:]
    if "lossy" in notes:
        assert np.abs(result.pixels - source.pixels.astype(float)).mean() < 2.5
    else:
        np.testing.assert_array_equal(result.pixels, source.pixels)
    axes = 3 if depth > 1 else 2
    if "the spacing" not in notes:
        assert result.spacing[:axes] == pytest.approx(source.spacing[:axes], rel=1e-5)
    if "the origin and the directions" not in notes:
        directions = [(scan.affine[:3, :3] / scan.spacing)[:, :axes] for scan in (result, source)]
        np.testing.assert_allclose(*directions, atol=1e-5)
        np.testing.assert_allclose(result.affine[:3, 3], source.affine[:3, 3], atol=1e-4)
    if frames > 1:
        assert result.frame_time == pytest.approx(source.frame_time, rel=1e-4)


@pytest.mark.parametrize(("kind", "ending"), [(kind, ending) for kind in KINDS for ending in SOURCES[kind] + STACKS])
def test_each_pair_of_formats(clip, kind, ending, tmp_path):
    rng, (write, read), path = random.Random(SEED + kind + ending), PEERS[ending], tmp_path / f"in.{ending}"
    write(path, random_scan(clip, kind, ending, rng), rng)
    source = read(path)
    for target in [*PICTURES, *STACKS, "mp4", "avi"]:
        result = tmp_path / f"{target}.{target}"
        if is_too_much_for(target, source.pixels):
            assert "cannot hold" in refusal(path, result, "--strength=0")
            continue
        record = report(path, result, "--strength=0")
        notes = "; ".join(record["notes"])
        assert record["kind"] == kind.replace("4D", "volume")
        assert_same_or_noted(source, PEERS[target][1](result), notes)
        if target in STACKS[1:]:
            is_list_of_colours = target == "seq.nrrd" and min(len(source.pixels), source.pixels.shape[-1]) > 1
            assert not notes or (is_list_of_colours and notes.startswith("ITK 5 cannot open")), target
        if target in STACKS:
            # We read what we wrote as the others do.
            report(result, tmp_path / "back.nii", "--strength=0", "--overwrite")
            assert_same_or_noted(source, PEERS["nii"][1](tmp_path / "back.nii"), notes)
