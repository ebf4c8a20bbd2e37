"""What the Python package and its cluster add to the cost. Runs in the environment that has the package."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import despeckle
import pydicom
from manual import write_table
from program import DESPECKLE, run
from timing import inside, interleaved, median_of, process, wall


def rows(folder: Path) -> Iterator[list[object]]:
    picture = despeckle.simulate(folder / "picture.mha")[0]
    pixels = despeckle.read(picture).pixels
    for method in ("llmmse", "learned"):
        call = wall(partial(despeckle.despeckle, pixels, method, threads=1))
        times = interleaved(
            {
                "Python": median_of(call, 15),
                "C++": inside("method", picture, method, 1),
            },
            9,
        )
        yield [
            f"`{method}` at 640x480, from Python",
            f"{times['Python'].median / times['C++'].median:.2f} times as long as from C++",
        ]

    scan = despeckle.read(despeckle.simulate(folder / "batch.mha", width=256, height=256, frames=256, linear=True)[0])
    for method in ("auto", "llmmse"):
        batch = partial(despeckle.despeckle, scan.pixels[:, None], method, axes="NCYX")
        times = interleaved({name: wall(partial(batch, threads=n)) for name, n in (("one", 1), ("two", 2))}, 7)
        yield [
            f"`{method}` on a batch of 256 small pictures, on two threads",
            f"{times['one'].median / times['two'].median:.2f} times as fast as on one",
        ]

    tiny = pydicom.dcmread(despeckle.simulate(folder / "tiny.dcm", width=32, height=32)[0])
    for count in (100, 1100):
        (folder / str(count)).mkdir()
        for number in range(count):
            tiny.SOPInstanceUID = f"2.25.{number + 1}"
            tiny.save_as(folder / f"{count}/{number}.dcm")

    def per_file(*command: object) -> float:
        def time_of(count: int) -> float:
            shutil.rmtree(folder / "out", ignore_errors=True)
            return wall(lambda: run(*command, folder / str(count), folder / "out", "--quiet", "--strength=0"))()

        return (time_of(1100) - time_of(100)) / 1000

    cost = interleaved({"": lambda: per_file(sys.executable, "-m", "despeckle.cluster") - per_file(DESPECKLE)}, 3)[""]
    yield ["the cluster's own cost for each file", cost]

    clip = despeckle.simulate(folder / "clip.dcm", frames=60)[0]
    for flags in map(str.split, ("", "--compress=jpeg-ls")):
        time = interleaved({"": process(clip, folder / "out.dcm", *flags)}, 3)[""]
        sizes = (f"{path.stat().st_size / 1e6:.1f} MB" for path in (clip, folder / "out.dcm"))
        yield [" ".join(["a clip of 60 frames on one core", *flags]), f"{time}; {' in, '.join(sizes)} out"]


if __name__ == "__main__":
    write_table("costs", ["What", "Measured"], rows(Path(sys.argv[1])))
