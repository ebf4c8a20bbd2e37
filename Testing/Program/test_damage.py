"""Cut and zeroed files of every format: no crash, and no success with wrong pixels where the format can tell."""

import gzip
import os
import random
import re
import struct
import subprocess
import zlib

import metaimage
import numpy as np
import pytest
import videos
from dicom_files import contents, variant
from PIL import Image
from program import DESPECKLE, despeckle, records, refusal, run

COPY = ("--strength=0", "--mask=none")
SEED = os.environ.get("DESPECKLE_SEED", "1")
SECTOR = 512
# In these, a sector of zeros is only some black pixels, or colours of a palette.
RAW = ["bmp", "tif", "nrrd", "mha", "nii", "dcm", "gif"]
CHECKED = ["png", "jpg", "zip.tif", "lzw.tif", "gz.nrrd", "z.mha", "nii.gz", "mp4", "mov", "avi", "deflated.dcm", "rle.dcm"]
CHECKED += ["jpeg.dcm", "lossless.dcm", "ls.dcm"]
CODERS = {"deflated": "dcmconv +td", "rle": "dcmcrle", "jpeg": "dcmcjpeg +eb", "lossless": "dcmcjpeg", "ls": "dcmcjpls"}


def write(path, slices, volume):
    variety, _, ending = path.name.removeprefix("a.").rpartition(".")
    pictures = [Image.fromarray(frame) for frame in volume]
    if ending in videos.CODECS:
        videos.write(path, volume, videos.CODECS[ending] + " -movflags +faststart" * (ending == "mp4"))
    elif ending == "dcm":
        run(*CODERS.get(variety, "dcmconv").split(), slices, path)
    elif ending == "tif":
        compression = {"zip": "tiff_adobe_deflate", "lzw": "tiff_lzw"}.get(variety)
        pictures[0].save(path, save_all=True, append_images=pictures[1:], compression=compression)
    elif ending in ("png", "jpg", "bmp"):
        pictures[0].save(path, quality=95)
    elif variety == "gz":
        header = b"NRRD0004\ntype: uint8\ndimension: 3\nsizes: 128 96 12\nencoding: gzip\n\n"
        path.write_bytes(header + gzip.compress(volume.tobytes(), mtime=0))
    elif variety == "z":
        path.write_bytes(metaimage.header_for(volume.shape, volume.dtype, CompressedData="True") + zlib.compress(volume))
    else:
        despeckle(slices, path, *COPY)
    return path.read_bytes()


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
    assert all(record["reason"].startswith(record["input"]) for record in found.values() if record["status"] == "failed")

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


def resized(ending, whole, rows):
    """The header declares another number of rows than the 96 that there are."""
    if ending == "png":
        header = whole[12:20] + struct.pack(">I", rows) + whole[24:29]
        return whole[:12] + header + struct.pack(">I", zlib.crc32(header)) + whole[33:]
    if ending == "jpg":
        return whole.replace(b"\x08\0\x60\0\x80", struct.pack(">BHH", 8, rows, 128), 1)
    if ending == "bmp":
        return whole[:22] + struct.pack("<I", rows) + whole[26:]
    if ending.endswith("tif"):
        return re.sub(rb"(\x01\x01[\3\4]\0\x01\0\0\0)\x60\0", lambda match: match[1] + struct.pack("<H", rows), whole)
    if ending.startswith("nii"):
        plain = gzip.decompress(whole) if ending == "nii.gz" else whole
        return (gzip.compress if ending == "nii.gz" else bytes)(plain[:44] + struct.pack("<H", rows) + plain[46:])
    return whole.replace(b" 128 96 ", b" 128 %d " % rows, 1)


@pytest.mark.parametrize("ending", [name for name in RAW + CHECKED if name[-3:] not in ("dcm", *videos.CODECS)])
@pytest.mark.parametrize("rows", [64, 128])
def test_more_or_fewer_pixels_than_declared(slices, volume, ending, rows, tmp_path):
    source = tmp_path / f"a.{ending}"
    source.write_bytes(resized(ending, write(source, slices, volume), rows))
    assert str(source) in refusal(source, tmp_path / "b.mha", *COPY)


@pytest.mark.parametrize("ending", ["png", "jpg", "bmp", "tif", "zip.tif", "gz.nrrd", "z.mha", "nii.gz", "jpeg.dcm"])
def test_no_memory_is_taken_for_what_is_not_there(slices, volume, ending, tmp_path):
    source = tmp_path / f"a.{ending}"
    whole = write(source, slices, np.tile(volume[:1], (1, 1, 60)) if ending in ("png", "bmp", "tif", "zip.tif") else volume)
    if ending == "jpg":
        source.write_bytes(whole.replace(b"\x08\0\x60\0\x80", struct.pack(">BHH", 8, 16000, 16000), 1))
    elif ending == "jpeg.dcm":
        variant(source, source, Rows=8000, Columns=8000)
    else:
        source.write_bytes(resized(ending, whole, 32000).replace(b" 128 32000 12", b" 8000 32000 12"))

    def pages_touched(path):
        with subprocess.Popen([DESPECKLE, path, tmp_path / "b.mha"], stderr=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert os.waitstatus_to_exitcode(status) == 1
        return usage.ru_minflt

    assert pages_touched(source) < pages_touched(tmp_path / "absent") + 12_000
