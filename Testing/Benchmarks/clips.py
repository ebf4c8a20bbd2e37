"""The whole program on clips, from DICOM to DICOM, beside OpenCV's non-local means and on two threads."""

import itertools
import os
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import metaimage
import numpy as np
from manual import Row, write_table
from program import ROOT, despeckle
from timing import Timer, Timing, interleaved, wall

REAL = Path(os.environ.get("DESPECKLE_CLIP", ROOT.parent / "shared/scans/dicom/toshiba_xario_jpeg_cine.dcm"))
METHODS: dict[str, list[str]] = {"`llmmse`": ["--method=llmmse"], "`learned`": ["--method=learned"], "the default": []}
ROUNDS = 12


def clips(folder: Path) -> Iterator[tuple[str, Path]]:
    despeckle("simulate", folder / "full.dcm", "--frames=60", "--linear", "--bare")
    yield "full", folder / "full.dcm"
    despeckle("simulate", folder / "sector.dcm", "--frames=60")
    yield "sector", folder / "sector.dcm"
    despeckle("simulate", folder / "flow.dcm", "--frames=60", "--colour")
    despeckle(folder / "flow.dcm", folder / "jpeg.dcm", "--strength=0", "--compress=jpeg")
    yield "JPEG", folder / "jpeg.dcm"
    if REAL.exists():
        yield "real JPEG", REAL
    else:
        print("DESPECKLE_CLIP names no file, so no real clip is timed.", file=sys.stderr)


def non_local_means(clip: Path, folder: Path) -> Timer:
    """Each round has other frames, so that the peer is timed as near to us as we are to it."""
    despeckle(clip, folder / "frames.mha", "--strength=0", "--overwrite")
    frames = metaimage.read(folder / "frames.mha")
    greys = [cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY) if frame.ndim == 3 else frame for frame in frames]
    parts = itertools.cycle(np.array_split(greys, ROUNDS))

    def timer() -> float:
        part = next(parts)
        return wall(lambda: [cv2.fastNlMeansDenoising(grey, None, 25, 7, 21) for grey in part])() / len(part)

    return lambda: len(greys) * timer()


def processes(count: int, clip: Path, folder: Path, *flags: str) -> Timer:
    """The mean time of so many that run at once, each into a new file."""

    def one(number: int) -> float:
        result = folder / f"result{number}.dcm"
        taken = wall(lambda: despeckle(clip, result, *flags))()
        result.unlink()
        return taken

    def timer() -> float:
        with ThreadPoolExecutor(count) as pool:
            return statistics.mean(pool.map(one, range(count)))

    return timer


def ratio(slower: Timing, faster: Timing) -> float:
    return float(np.median(np.divide(slower.milliseconds, faster.milliseconds)))


def rows(folder: Path) -> Iterator[Row]:
    for name, clip in clips(folder):
        timers = {"peer": non_local_means(clip, folder)}
        for method, flags in METHODS.items():
            timers[method + " twice"] = processes(2, clip, folder, *flags, "--threads=1")
            timers[method] = processes(1, clip, folder, *flags, "--threads=1")
            timers[method + " on two"] = processes(1, clip, folder, *flags, "--threads=2")
        times = interleaved(timers, ROUNDS)
        yield [name, "non-local means", times["peer"], "", "", ""]
        for method in METHODS:
            yield [
                "",
                method,
                times[method],
                f"**{ratio(times['peer'], times[method]):.0f}**",
                f"{ratio(times[method], times[method + ' on two']):.2f}",
                f"{2 * ratio(times[method], times[method + ' twice']):.2f}",
            ]


if __name__ == "__main__":
    cv2.setNumThreads(1)
    heading = ["Clip", "Method", "One thread", "Ratio", "Two threads", "Two processes"]
    write_table("clips", heading, rows(Path(sys.argv[1])))
