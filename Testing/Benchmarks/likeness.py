"""Whether the scans that training simulates have the statistics of real ones from modern scanners.

DESPECKLE_PICTURES names the folder that Utilities/Training/pictures.csv lists. build/likeness.png shows both kinds.
"""

import os
import sys
from pathlib import Path

import metaimage
import numpy as np
from finder.echoes import simulate_pictures
from learned_filter.anatomy import lightly_despeckled, packed
from learned_filter.pictures import read_pictures
from manual import write_table
from metaimage import Array
from PIL import Image
from program import BIN, BUILD, ROOT, report

MEASURES = ("Deviation", "Grain across", "Grain down", "Homogeneity", "Rawness")
SHOWN, SIDE = 12, 150


def smoothed_ones(pictures: list[Array], scratch: Path) -> tuple[list[Array], Array]:
    """Those that the speckle model takes for smoothed, and their measures."""
    chosen, measures = [], []
    for picture in pictures:
        path = metaimage.write(scratch / "scan.mha", picture.astype(np.uint8))
        speckle = report("inspect", path, "--mask=none")["views"][0]["speckle"]
        if speckle and speckle["state"] == "smoothed":
            chosen.append(picture)
            measures.append([speckle["deviation"], *speckle["grain"], speckle["homogeneity"], speckle["rawness"]])
    print(f"{len(chosen)} of {len(pictures)} are smoothed")
    return chosen, np.array(measures)


def sheet_of(pictures: list[Array]) -> Array:
    large = [picture for picture in pictures if min(picture.shape) >= SIDE]
    crops = [p[(len(p) - SIDE) // 2 :][:SIDE, :SIDE] for p in large[:: max(len(large) // SHOWN, 1)]]
    return np.vstack([np.hstack(crops[first : first + SHOWN // 2]) for first in (0, SHOWN // 2)])


def main() -> None:
    if "DESPECKLE_PICTURES" not in os.environ:
        print("The simulator is not compared with real scans. Set DESPECKLE_PICTURES.")
        return
    pictures = read_pictures(Path(os.environ["DESPECKLE_PICTURES"]), ROOT / "Utilities/Training/pictures.csv")
    anatomies = packed([lightly_despeckled(picture) for picture in pictures])
    real, of_real = smoothed_ones(pictures, Path(sys.argv[1]))
    simulated, of_simulated = smoothed_ones(simulate_pictures(BIN / "WriteScans", 1, 600, anatomies), Path(sys.argv[1]))
    rows = [
        [name, *(", ".join(f"{value:.2g}" for value in np.quantile(own, (0.1, 0.5, 0.9))) for own in both)]
        for name, *both in zip(MEASURES, of_real.T, of_simulated.T, strict=True)
    ]
    write_table("likeness", ["10th, 50th and 90th percentile", "Real", "Simulated"], rows)
    sheet = Image.fromarray(np.vstack([sheet_of(real), sheet_of(simulated)]).astype(np.uint8))
    sheet.resize((2 * sheet.width, 2 * sheet.height), Image.Resampling.BICUBIC).save(BUILD / "likeness.png")


if __name__ == "__main__":
    main()
