"""The page's size, and its times beside the program's."""

import sys
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import browsers
import videos
from manual import IMAGES, Row, write_table
from PIL import Image
from program import despeckle, simulated
from timing import Timer, interleaved, process, wall
from web import DIST, Page

FRAMES = 30


def filtering(page: Page) -> Timer:
    """From a choice until its result is shown. Neither exam is a lung."""
    exams = cycle(["general", "auto"])
    return wall(lambda: page.choose("exam", next(exams)))


def rows(folder: Path, pages: list[Page]) -> Iterator[Row]:
    despeckle("simulate", folder / "a.png")
    videos.write(folder / "a.mp4", simulated(f"--frames={FRAMES}")[0])
    for name, frames, words in (("a.png", 1, "a picture"), ("a.mp4", FRAMES, "a frame of a clip")):
        despeckle(folder / name, folder / "plain.mha", "--strength=0", "--overwrite")
        timers = {"program": process(folder / "plain.mha", folder / "out.mha", "--look=natural")}
        for page in pages:
            page.open(folder / name)
            timers[page.browser.name] = filtering(page)
        native, *others = (timing.median / frames for timing in interleaved(timers).values())
        yield [f"{words}, 640x480", f"{native:.0f} ms", *(f"{time:.0f} ms: **{time / native:.1f}**" for time in others)]
    sizes = [f"{(DIST / name).stat().st_size / 1e6:.1f} MB" for name in ("despeckle.html", "module/despeckle.wasm")]
    yield ["the page; the module", "", "; ".join(sizes), "the same"]


def main(folder: Path) -> None:
    with browsers.trap() as proxy, browsers.chromium(proxy) as chromium, browsers.firefox(proxy, folder) as firefox:
        pages = [Page(chromium, folder), Page(firefox, folder)]
        chromium.set_window_size(1200, 900)
        chromium.save_screenshot(str(folder / "page.png"))
        Image.open(folder / "page.png").convert("RGB").quantize(128).save(IMAGES / "browser.png", optimize=True)
        write_table("browser", ["", "The program", "Chromium", "Firefox"], rows(folder, pages))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
