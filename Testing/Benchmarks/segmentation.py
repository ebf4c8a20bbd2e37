"""How well a geodesic active contour finds real vessels after each filter.

DESPECKLE_VESSELS names a folder with images/NAME.png and masks/NAME.png, in which vessels are green.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import SimpleITK as sitk
from manual import write_table
from metaimage import Array
from PIL import Image
from program import filtered
from scipy import ndimage

# The slope that halves the contour's speed, in grey levels a pixel, and the iterations after which it may stop.
SLOPES = (0.5, 1, 2, 4)
STOPS = (70, 100, 140, 200, 280, 400)
GAUSSIANS = (1.5, 3, 5)
MARGIN = 40
Filter = Callable[[Array], Array]


@dataclass
class Vessel:
    picture: int
    box: tuple[slice, ...]
    mask: Array


def vessels_in(number: int, labels: Image.Image) -> Iterator[Vessel]:
    red, green, _ = np.moveaxis(np.asarray(labels.convert("RGB")), -1, 0)
    parts, _ = ndimage.label(green > red)
    for label, bounds in enumerate(ndimage.find_objects(parts), 1):
        box = tuple(slice(max(side.start - MARGIN, 0), side.stop + MARGIN) for side in bounds)
        yield Vessel(number, box, parts[box] == label)


def dices(picture: Array, mask: Array) -> list[float]:
    """For each setting. The contour starts as half of the largest circle that fits into the vessel."""
    depth = ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1]
    start = (
        ndimage.distance_transform_edt(np.arange(depth.size).reshape(depth.shape) != depth.argmax()) - depth.max() / 2
    )
    slope = ndimage.gaussian_gradient_magnitude(picture.astype(np.float32), 1)
    scores = []
    for halving in SLOPES:
        speed = sitk.GetImageFromArray((1 / (1 + (slope / halving) ** 2)).astype(np.float32))
        contour = sitk.GetImageFromArray(start.astype(np.float32))
        for iterations in np.diff(STOPS, prepend=0).tolist():
            contour = sitk.GeodesicActiveContourLevelSet(contour, speed, 0, 1, 1, 1, iterations)
            found = ndimage.binary_fill_holes(sitk.GetArrayViewFromImage(contour) < 0)
            scores.append(2 * (found & mask).sum() / (found.sum() + mask.sum()))
    return scores


def tuned_on_the_others(scores: Array, vessels: list[Vessel]) -> Array:
    """Each vessel's score with the setting that is best in all other pictures."""
    pictures = np.array([vessel.picture for vessel in vessels])
    return np.array(
        [own[scores[pictures != picture].mean(0).argmax()] for own, picture in zip(scores, pictures, strict=True)]
    )


def main() -> None:
    if "DESPECKLE_VESSELS" not in os.environ:
        print("Segmentation is not measured. Set DESPECKLE_VESSELS.")
        return
    folder = Path(os.environ["DESPECKLE_VESSELS"])
    paths = sorted(folder.glob("images/*.png"))
    pictures = [np.asarray(Image.open(path).convert("L")) for path in paths]
    vessels = [v for k, path in enumerate(paths) for v in vessels_in(k, Image.open(folder / "masks" / path.name))]

    def ours(method: str, *flags: str) -> list[Filter]:
        return [lambda picture: filtered(picture, method, "--mask=auto", *flags)]

    candidates: dict[str, list[Filter]] = {
        "a Gaussian, tuned": [partial(ndimage.gaussian_filter, sigma=width, output=np.float32) for width in GAUSSIANS],
        "none": [np.asarray],
        "`learned`, clean": ours("learned"),
        "`learned`, clean, `--strength 2`": ours("learned", "--strength=2"),
        "`learned`, natural": ours("learned", "--look=natural"),
        "`llmmse`, clean": ours("llmmse"),
    }
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    results = {}
    with ProcessPoolExecutor() as pool:
        for name, filters in candidates.items():
            scores = []
            for smooth in filters:
                smoothed = [smooth(picture) for picture in pictures]
                crops = [smoothed[vessel.picture][vessel.box] for vessel in vessels]
                scores.append(list(pool.map(dices, crops, [vessel.mask for vessel in vessels])))
            results[name] = tuned_on_the_others(np.hstack(scores), vessels)
    rows = []
    for name, own in results.items():
        leads = own - results["a Gaussian, tuned"]
        lead = f"{leads.mean():+.3f} ±{2 * leads.std(ddof=1) / np.sqrt(len(leads)):.3f}" if leads.any() else ""
        rows.append([name, f"{own.mean():.3f}", lead])
    write_table("segmentation", ["Filter", f"Dice of {len(vessels)} vessels", "Over the Gaussian"], rows)


if __name__ == "__main__":
    main()
