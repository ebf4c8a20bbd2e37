"""The hot kernels beside the machine's limits, and the filters on each SIMD target."""

import sys
from collections.abc import Iterator
from pathlib import Path

from manual import Row, processor, write_table
from program import BIN, despeckle, run
from timing import inside, interleaved

TILE = 320 * 160
PEAK = 1e8
CONVOLUTION = 160 * 120 * 9 * 32 * 32
# For each pixel: the operations on floats that its equations need, and the planes that it reads or writes.
KERNELS = {
    "level": ("a fused level of `llmmse`", 94, 10),
    "analysis": ("Haar's approximation", 4, 2),
    "look-up": ("grey-level look-up", 6, 2),
    "smoothing": ("separable mean of 7x7", 14, 2),
    "warp": ("moving a neighbouring frame", 12, 4),
    "agreement": ("weighing its agreement", 34, 5),
}


def limits() -> Iterator[Row]:
    names = ["arithmetic", "byte-arithmetic", "copy-tile", "convolution", *KERNELS]
    times = interleaved({name: inside("kernel", name) for name in names}, 9)

    def rate(name: str, amount: float) -> float:
        return amount / times[name].median / 1e6

    floats, bytes_ = rate("arithmetic", PEAK), rate("byte-arithmetic", PEAK)
    copy, convolution = rate("copy-tile", 16 * TILE), rate("convolution", CONVOLUTION)
    yield [f"the peaks of this {processor()}", f"{floats:.0f} of floats, {bytes_:.0f} of bytes", "", f"{copy:.0f}", ""]
    yield ["3x3 convolution, 32 channels of bytes", f"{convolution:.0f}", f"**{convolution / bytes_:.0%}**", "", ""]
    for name, (label, operations, planes) in KERNELS.items():
        computed, moved = rate(name, operations * TILE), rate(name, 4 * planes * TILE)
        yield [label, f"{computed:.0f}", f"**{computed / floats:.0%}**", f"{moved:.0f}", f"{moved / copy:.0%}"]


def targets(picture: Path) -> Iterator[Row]:
    works = {
        "llmmse": ("method", picture, "llmmse", 1),
        "learned": ("method", picture, "learned", 1),
        "convolution": ("kernel", "convolution"),
        "peak": ("kernel", "byte-arithmetic"),
    }
    names = run(BIN / "Timed", "targets").stdout.splitlines()
    times = interleaved(
        {name + work: inside("on", k, *words) for k, name in enumerate(names) for work, words in works.items()}, 7
    )
    for name in names:
        rate, peak = CONVOLUTION / times[name + "convolution"].median, PEAK / times[name + "peak"].median
        yield [name, times[name + "llmmse"], times[name + "learned"], f"{rate / 1e6:.0f}", f"{rate / peak:.0%}"]


def main(picture: Path) -> None:
    despeckle("simulate", picture, "--linear", "--bare")
    write_table("limits", ["Kernel", "G operations/s", "Of the peak", "GB/s", "Of a copy"], limits())
    heading = ["Target", "`llmmse`", "`learned`", "Convolution, G/s", "Of its peak"]
    write_table("targets", heading, targets(picture))


if __name__ == "__main__":
    main(Path(sys.argv[1], "picture.mha"))
