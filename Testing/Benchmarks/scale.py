"""How time and memory grow with pixels, frames and files."""

import shutil
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

import metaimage
import numpy as np
import pydicom
import tifffile
import videos
from manual import Row, write_table
from program import DESPECKLE, despeckle, run, simulated

# An input, and its method, time and peak memory.
Measured = tuple[str, str, str, str]


def measured(label: str, source: Path, method: str = "llmmse", ending: str = "") -> Measured:
    result = source.with_name("out" + (ending or source.suffix))
    shutil.rmtree(result, ignore_errors=True)
    result.unlink(missing_ok=True)
    words = [DESPECKLE, source, result, "--method", method, "--threads=2", "--quiet"]
    seconds, kibibytes = run("/usr/bin/time", "--format=%e %M", *words).stderr.split()
    return label, f"`{method}`", f"{float(seconds):.3g}", f"{int(kibibytes) * 1024 / 1e6:.0f}"


def write_volume(path: Path, shape: tuple[int, int, int], dtype: type) -> Path:
    """Each slice is the mean of two scans, one of which it shares with the next."""
    scans = simulated(f"--width={shape[2]}", f"--height={shape[1]}", "--frames=8", "--linear", "--bare")[0]
    with path.open("wb") as file:
        file.write(metaimage.header_for(shape, np.dtype(dtype)))
        for number in range(shape[0]):
            file.write((scans[number % 8] / 2 + scans[(number + 1) % 8] / 2).astype(dtype).tobytes())
    return path


def sequences(folder: Path, times: int) -> Iterator[Measured]:
    scans = simulated("--width=320", "--height=240", "--frames=10", "--linear", "--bare")[0]
    count = 500 * times
    frames = np.tile(scans, (count // 10, 1, 1))
    fields = {
        f"Seq_Frame{frame:04}_{name}": value
        for frame in range(count)
        for name, value in (
            ("ProbeToTrackerTransform", f"1 0 0 0 0 1 0 0 0 0 1 {frame} 0 0 0 1"),
            ("ProbeToTrackerTransformStatus", "OK"),
            ("Timestamp", str(frame / 25)),
        )
    }
    sweep = folder / "sweep.mha"
    sweep.write_bytes(
        metaimage.header_for(frames.shape, frames.dtype, 1, CompressedData="True", **fields)
        + zlib.compress(frames.tobytes(), 1)
    )
    yield measured("a compressed sweep of 500 frames of 320x240", sweep)
    tifffile.imwrite(folder / "stack.tif", frames, imagej=True, metadata={"axes": "TYX"})
    yield measured("those as a TIFF stack", folder / "stack.tif")
    yield measured("as MP4", videos.write(folder / "video.mp4", frames))
    volumes = metaimage.write(folder / "times.mha", frames.reshape(-1, 100, 240, 320))
    despeckle(volumes, folder / "times.nii", "--strength=0", "--overwrite")
    yield measured("as 4D NIfTI", folder / "times.nii")
    despeckle("simulate", folder / "clip.dcm", "--width=320", "--height=240", "--frames=2", "--overwrite")
    clip = pydicom.dcmread(folder / "clip.dcm")
    clip.NumberOfFrames, clip.PixelData = count, frames.tobytes()
    clip.file_meta.TransferSyntaxUID = pydicom.uid.DeflatedExplicitVRLittleEndian
    clip.save_as(folder / "deflated.dcm")
    yield measured("as deflated DICOM", folder / "deflated.dcm", ending=".nrrd")


def single_scans(folder: Path, times: int) -> Iterator[Measured]:
    width, height = (round(side * times**0.5) for side in (1920, 1080))
    despeckle("simulate", folder / "picture.mha", f"--width={width}", f"--height={height}", "--overwrite")
    yield measured("a picture of 1920x1080", folder / "picture.mha")
    despeckle("simulate", folder / "clip.dcm", "--frames=10", "--overwrite")
    clip = pydicom.dcmread(folder / "clip.dcm")
    clip.NumberOfFrames, clip.PixelData = 100 * times, clip.PixelData * 10 * times
    clip.save_as(folder / "clip.dcm")
    yield measured("a clip of 100 frames of 640x480", folder / "clip.dcm", "auto")
    despeckle("simulate", folder / "picture.dcm", "--overwrite")
    picture = pydicom.dcmread(folder / "picture.dcm")
    (folder / "study").mkdir(exist_ok=True)
    for number in range(200 * times):
        picture.SOPInstanceUID = f"2.25.{number + 1}"
        picture.save_as(folder / f"study/{number}.dcm")
    yield measured("a study of 200 such pictures", folder / "study")
    shutil.rmtree(folder / "out")
    volume = write_volume(folder / "volume.mha", (205 * times, 512, 512), np.float32)
    yield measured("a volume of 512x512x205 floats", volume, "auto")
    yield measured("the same", volume)


def rows(folder: Path) -> Iterator[Row]:
    for inputs in (single_scans, sequences):
        for (label, method, seconds, peak), (*_, longer, higher) in zip(
            list(inputs(folder, 1)), inputs(folder, 10), strict=True
        ):
            yield [label, method, f"{seconds}; {longer}", f"{peak}; {higher}"]


if __name__ == "__main__":
    write_table("scale", ["Input", "Method", "Seconds", "Peak MB"], rows(Path(sys.argv[1])))
