"""The manual's pictures of simulated scans."""

import numpy as np
from manual import IMAGES
from PIL import Image
from program import ROOT, filtered, simulated


def main() -> None:
    scan = simulated("--width=560", "--height=420")[0]
    after = filtered(scan, "auto", "--mask=auto")
    natural = filtered(scan, "auto", "--mask=auto", "--look=natural")
    Image.fromarray(np.hstack([scan, natural, after])).save(IMAGES / "before-after.png", optimize=True)
    icon = np.hstack([scan[140:268, 157:221], after[140:268, 221:285]])
    Image.fromarray(icon).save(ROOT / "Wrapping/Slicer/Despeckle.png", optimize=True)

    scan, truth = simulated("--width=560", "--height=420", "--linear", "--bare")
    for method in ("llmmse", "wavelet-shrinkage", "wavelet-bilateral", "block-fusion", "learned"):
        middle = filtered(scan, method) if method == "learned" else filtered(scan, method, "--as-published")
        panels = [scan, middle, truth if method == "learned" else filtered(scan, method)]
        Image.fromarray(np.hstack([panel[90:340, 150:450] for panel in panels])).save(
            IMAGES / f"{method}.png", optimize=True
        )


if __name__ == "__main__":
    main()
