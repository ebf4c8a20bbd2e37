"""Clips and volumes: quality beside a peer, time, and the live stream."""

import sys
from collections.abc import Iterator
from pathlib import Path

import cv2
import metaimage
import numpy as np
from manual import Row, write_table
from metaimage import Array
from phantoms import beating, organ
from program import BIN, despeckle, run
from speed import MAIN_METHODS, multi_frame_means
from timing import interleaved, process

# Speckled, its truth, and where its thin structure is.
Series = tuple[Array, Array, Array]


def scores(series: Series, result: Array) -> list[float]:
    """PSNR, that of the thin structure, and the root mean square change of the error from frame to frame."""
    error = result - series[1]
    decibels = [10 * np.log10(255**2 / np.mean(part**2)) for part in (error, error[series[2]])]
    return [*decibels, np.sqrt(np.mean(np.diff(error, axis=0) ** 2))]


def row(name: str, scored: list[list[float]], columns: int = 3) -> Row:
    return [name, *(f"{value:.2f}" for value in np.mean(scored, axis=0)[:columns])]


def by_program(folder: Path, pixels: Array, *flags: str, **fields: str) -> Array:
    despeckle(metaimage.write(folder / "in.mha", pixels, 1, **fields), folder / "out.mha", "--overwrite", *flags)
    return metaimage.read(folder / "out.mha")


def live(folder: Path, pixels: Array) -> Array:
    run(BIN / "TimedLive", metaimage.write(folder / "in.mha", pixels), len(pixels), 1, folder / "out.raw")
    return np.fromfile(folder / "out.raw", np.uint8).reshape(pixels.shape)


def clips(folder: Path) -> Iterator[Row]:
    random = np.random.default_rng(1)
    cases = [beating(pulse, persistence, random) for pulse, persistence in ((1.0, 0.3), (1.4, 0.6), (1.1, 0.9))]
    for method in ("learned", "llmmse"):
        for count in (0, 4):
            flags = ("--frames", f"--method={method}", f"--neighbours={count}")
            yield row(
                f"`{method}`, {count} neighbours", [scores(own, by_program(folder, own[0], *flags)) for own in cases]
            )
    yield row("`learned`, live", [scores(own, live(folder, own[0])) for own in cases])
    best = [max(scores(own, multi_frame_means(own[0], strength)) for strength in (16, 22, 30)) for own in cases]
    yield row("OpenCV multi-frame non-local means, tuned on the truth", best)


def volumes(folder: Path) -> Iterator[Row]:
    random = np.random.default_rng(1)
    cases = [(organ(pulse, every, random), every) for pulse, every in ((0.7, 1), (1.2, 1), (0.8, 3))]
    choices = {f"`{method}`": [f"--method={method}"] for method in reversed(MAIN_METHODS)}
    for name, flags in (choices | {"`learned`, slice by slice": ["--method=learned", "--frames"]}).items():
        results = (by_program(folder, own[0], *flags, ElementSpacing=f"1 1 {every}") for own, every in cases)
        yield row(name, [scores(own, result) for (own, _), result in zip(cases, results, strict=True)], 2)


def times(folder: Path) -> Iterator[Row]:
    block = organ(0.8, 1, np.random.default_rng(1))[0]
    metaimage.write(folder / "volume.mha", np.pad(block, [(0, 256 - side) for side in block.shape], "symmetric"))
    files = folder / "volume.mha", folder / "out.mha"
    both = interleaved({method: process(*files, f"--method={method}") for method in ("auto", "llmmse")}, 3)
    ratio = both["auto"].median / both["llmmse"].median
    yield ["a volume of 256³, whole process", both["auto"], f"`llmmse`: {both['llmmse']}", f"**{ratio:.2f}**"]


def main(folder: Path) -> None:
    cv2.setNumThreads(1)
    write_table("neighbours", ["Method", "PSNR", "At the valve", "Flicker"], clips(folder))
    write_table("volumes", ["Method", "PSNR", "At thin structure"], volumes(folder))
    write_table("series", ["Work", "The default", "Against", "Ratio"], times(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
