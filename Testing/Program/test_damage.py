"""Cut and zeroed files of every format: no crash, and no success with wrong pixels where the format can tell."""

import os
import random

import metaimage
import numpy as np
import pytest
import videos
from damaged_files import COPY, resized, write
from dicom_files import contents
from program import despeckle, records, refusal, run

SEED = os.environ.get("DESPECKLE_SEED", "1")
SECTOR = 512
# In these, a sector of zeros is only some black pixels, or colours of a palette.
RAW = ["bmp", "tif", "nrrd", "mha", "nii", "dcm", "gif"]
CHECKED = [
    "png",
    "jpg",
    "zip.tif",
    "lzw.tif",
    "gz.nrrd",
    "z.mha",
    "nii.gz",
    "mp4",
    "mov",
    "avi",
    "deflated.dcm",
    "rle.dcm",
]
CHECKED += ["jpeg.dcm", "lossless.dcm", "ls.dcm"]


@pytest.mark.parametrize("ending", RAW + CHECKED)
def test_cut_and_zeroed(slices, volume, ending, tmp_path):
    rng, folder = random.Random(SEED + ending), tmp_path / "in"
    whole = write(tmp_path / f"a.{ending}", slices, volume)
    files = {"whole": whole}
    for turn in range(3 if ending in videos.CODECS else 10):
        place = rng.randrange(len(whole) if turn else SECTOR)
        files[f"cut{turn}"] = whole[:place]
        files[f"zeroed{turn}"] = (whole[:place] + bytes(SECTOR) + whole[place + SECTOR :])[: len(whole)]
    folder.mkdir()
    for name, data in files.items():
        (folder / f"{name}.{ending}").write_bytes(data)

    found = records(folder, tmp_path / "out", *COPY, status=1)
    results = {name.split(".")[0]: record["output"] for name, record in found.items() if record["status"] == "done"}
    assert len(contents(tmp_path / "out")) == len(results)
    assert all(
        record["reason"].startswith(record["input"]) for record in found.values() if record["status"] == "failed"
    )

    def pixels(name):
        despeckle(folder / f"{name}.{ending}", tmp_path / "pixels.mha", *COPY, "--overwrite")
        return metaimage.read(tmp_path / "pixels.mha")

    assert "whole" in results
    for name in results:
        if name.startswith("cut") or (name != "whole" and ending in CHECKED):
            np.testing.assert_array_equal(pixels(name), pixels("whole"), name)


@pytest.mark.parametrize("ending", ["mp4", "avi"])
def test_a_video_cut_between_two_frames(slices, volume, ending, tmp_path):
    whole = write(source := tmp_path / f"a.{ending}", slices, volume)
    places = run("ffprobe", "-v", "error", "-of", "csv=p=0", "-show_entries", "packet=pos", source).stdout.split()
    source.write_bytes(whole[: int(places[7].strip(",")) - 8 * (ending == "avi")])
    assert "truncated" in refusal(source, tmp_path / "b.mha")


def test_a_frame_of_an_avi_file_whose_start_is_zeroed(slices, volume, tmp_path):
    """FFmpeg looks for the next frame, and says nothing."""
    whole = write(source := tmp_path / "a.avi", slices, volume)
    places = run("ffprobe", "-v", "error", "-of", "csv=p=0", "-show_entries", "packet=pos", source).stdout.split()
    place = int(places[7].strip(",")) - 8
    source.write_bytes(whole[:place] + bytes(SECTOR) + whole[place + SECTOR :])
    assert "damaged" in refusal(source, tmp_path / "b.mha")


@pytest.mark.parametrize("ending", [name for name in RAW + CHECKED if name[-3:] not in ("dcm", *videos.CODECS)])
@pytest.mark.parametrize("rows", [64, 128])
def test_more_or_fewer_pixels_than_declared(slices, volume, ending, rows, tmp_path):
    source = tmp_path / f"a.{ending}"
    source.write_bytes(resized(ending, write(source, slices, volume), rows))
    assert str(source) in refusal(source, tmp_path / "b.mha", *COPY)
