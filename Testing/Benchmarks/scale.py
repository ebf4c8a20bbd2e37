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
from manual import write_table
from program import DESPECKLE, despeckle, run, simulated
from timing import interleaved, process, wall


def measured(label: str, source: Path, rounds: int = 3, method: str = "llmmse", ending: str = "") -> list[object]:
    result = source.with_name("out" + (ending or source.suffix))
    peaks = []

    def once() -> float:
        shutil.rmtree(result, ignore_errors=True)
        result.unlink(missing_ok=True)
        words = [
            "/usr/bin/time",
            "--format=%M",
            DESPECKLE,
            source,
            result,
            "--method",
            method,
            "--threads=2",
            "--quiet",
        ]
        return wall(lambda: peaks.append(int(run(*words).stderr)))()

    time = interleaved({label: once}, rounds)[label]
    return [label, f"`{method}`", time, f"{max(peaks) * 1024 / 1e6:.0f} MB"]


def write_volume(path: Path, shape: tuple[int, int, int], dtype: type) -> Path:
    """Each slice is the mean of two scans, one of which it shares with the next."""
    scans = simulated(f"--width={shape[2]}", f"--height={shape[1]}", "--frames=8", "--linear", "--bare")[0]
    with path.open("wb") as file:
        file.write(metaimage.header_for(shape, np.dtype(dtype)))
        for number in range(shape[0]):
            file.write((scans[number % 8] / 2 + scans[(number + 1) % 8] / 2).astype(dtype).tobytes())
    return path


def sequences(folder: Path) -> Iterator[list[object]]:
    """Each kind of file, and then one ten times as long."""
    scans = simulated("--width=320", "--height=240", "--frames=10", "--linear", "--bare")[0]
    for count in (500, 5000):
        frames = np.tile(scans, (count // 10, 1, 1))
        size = f"{count} frames of 320x240"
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
        yield measured(f"a compressed, tracked sweep, {size}", sweep, 1)
        tifffile.imwrite(folder / "stack.tif", frames, imagej=True, metadata={"axes": "TYX"})
        yield measured(f"a TIFF stack, {size}", folder / "stack.tif", 1)
        yield measured(f"an MP4 video, {size}", videos.write(folder / "video.mp4", frames), 1)
        times = metaimage.write(folder / "times.mha", frames.reshape(-1, 100, 240, 320))
        despeckle(times, folder / "times.nii", "--strength=0", "--overwrite")
        yield measured(f"a 4D NIfTI, {count // 100} volumes of 320x240x100", folder / "times.nii", 1)
        despeckle("simulate", folder / "clip.dcm", "--width=320", "--height=240", "--frames=2", "--overwrite")
        clip = pydicom.dcmread(folder / "clip.dcm")
        clip.NumberOfFrames, clip.PixelData = count, frames.tobytes()
        clip.file_meta.TransferSyntaxUID = pydicom.uid.DeflatedExplicitVRLittleEndian
        clip.save_as(folder / "deflated.dcm")
        yield measured(f"deflated DICOM to NRRD, {size}", folder / "deflated.dcm", 1, ending=".nrrd")


def rows(folder: Path) -> Iterator[list[object]]:
    despeckle("simulate", folder / "tiny.png", "--width=32", "--height=32")
    yield ["a PNG of 32x32", "`auto`", interleaved({"": process(folder / "tiny.png", folder / "out.png")}, 21)[""], ""]
    for width, height in ((1920, 1080), (6072, 3415)):
        despeckle("simulate", folder / "picture.mha", f"--width={width}", f"--height={height}", "--overwrite")
        yield measured(f"a picture of {width}x{height}", folder / "picture.mha")
    despeckle("simulate", folder / "clip.dcm", "--frames=10")
    clip = pydicom.dcmread(folder / "clip.dcm")
    ten_frames = clip.PixelData
    for clip.NumberOfFrames in (100, 1000):
        clip.PixelData = ten_frames * (clip.NumberOfFrames // 10)
        clip.save_as(folder / "clip.dcm")
        yield measured(f"a clip of {clip.NumberOfFrames} frames of 640x480", folder / "clip.dcm", 1, "auto")
    despeckle("simulate", folder / "picture.dcm")
    picture = pydicom.dcmread(folder / "picture.dcm")
    (folder / "study").mkdir()
    for count in (200, 2000):
        for number in range(count):
            picture.SOPInstanceUID = f"2.25.{number + 1}"
            picture.save_as(folder / f"study/{number}.dcm")
        yield measured(f"a study of {count} files of 640x480", folder / "study")
    shutil.rmtree(folder / "out")
    yield measured("a volume of 256³ bytes", write_volume(folder / "volume.mha", (256, 256, 256), np.uint8), 3, "auto")
    for slices, size in ((205, ""), (2048, ", 2 GiB")):
        volume = write_volume(folder / "volume.mha", (slices, 512, 512), np.float32)
        for method in ("auto", "llmmse"):
            yield measured(f"a volume of 512x512x{slices} floats{size}", volume, 1, method)


if __name__ == "__main__":
    COLUMNS, FOLDER = ["Input", "Method", "Time", "Peak memory"], Path(sys.argv[1])
    write_table("benchmarks.md", "scale", COLUMNS, rows(FOLDER))
    kinds = list(sequences(FOLDER))
    half = len(kinds) // 2
    write_table("benchmarks.md", "sequences", COLUMNS, [kinds[k + part] for k in range(half) for part in (0, half)])
