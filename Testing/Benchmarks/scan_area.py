"""What it costs to find the tissue."""

import sys
from collections.abc import Iterator
from pathlib import Path

from manual import write_table
from program import despeckle
from timing import inside, interleaved

CASES: dict[str, list[str]] = {
    "a sector with text and calipers": [],
    "full of tissue, with text and calipers": ["--linear"],
    "the sector, 60 frames": ["--frames=60"],
    "full of tissue, 60 frames": ["--linear", "--frames=60"],
}


def rows(folder: Path) -> Iterator[list[object]]:
    for name, options in CASES.items():
        despeckle("simulate", folder / "scan.mha", "--overwrite", *options)
        times = interleaved({part: inside("finder", folder / "scan.mha", part) for part in ("finding", "rest")}, 9)
        yield [name, *times.values(), f"**{times['finding'].median / times['rest'].median:.2f}**"]


if __name__ == "__main__":
    heading = ["640x480", "Finding the tissue", "The rest of `llmmse`", "Ratio"]
    write_table("finder", heading, rows(Path(sys.argv[1])))
