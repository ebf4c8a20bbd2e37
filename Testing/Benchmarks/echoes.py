"""Gains and kept findings on real echoes, with no simulator.

DESPECKLE_LOOKS names a folder of NAME_a.png and NAME_b.png: two looks at the same tissue with independent speckle,
shown at 4.25 grey levels for each dB.
"""

import os
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from manual import write_table
from metaimage import Array
from PIL import Image
from program import ROOT, filtered
from scipy import ndimage

LOOKS = Path(os.environ.get("DESPECKLE_LOOKS", ROOT.parent / "shared/real/looks"))
LEVELS_PER_DECIBEL = 4.25
INNER = np.s_[12:-12, 12:-12]
Filter = Callable[[Array], Array]


def gain(first: Array, second: Array, smooth: Filter) -> float:
    """In dB. A result differs from the other look by its own error and that look's speckle, which are independent."""
    speckle = np.square(first - second)[INNER].mean() / 2
    misses = np.square([smooth(first) - second, smooth(second) - first]).mean(axis=0)[INNER].mean()
    return float(10 * np.log10(speckle / (misses - speckle)))


def tuned_gaussian(first: Array, second: Array) -> float:
    return max(
        gain(first, second, partial(ndimage.gaussian_filter, sigma=(depth, stretch * depth)))
        for depth, stretch in product((1.5, 2, 3, 4, 6, 8, 12), (1, 1.6, 2.5, 4))
    )


def findings_kept(scan: Array, smooth: Filter) -> Iterator[float]:
    """Of two bright echoes and a dark body, which are set into the scan every 64 pixels."""
    centres = np.zeros(scan.shape, bool)
    centres[50:-40:64, 50:-40:64] = True
    away = ndimage.distance_transform_edt(~centres, sampling=(1, 1 / 1.6))
    tissue = ndimage.gaussian_filter(scan, 6)
    echoes = [np.maximum(scan, tissue + LEVELS_PER_DECIBEL * (peak - 0.75 * away**2)) for peak in (14, 18)]
    for finding, radius in zip([*echoes, scan - 10 * LEVELS_PER_DECIBEL * (away < 7)], (1.5, 1.5, 5), strict=True):
        shown = finding.clip(0, 255)
        yield (smooth(shown) - smooth(scan))[away < radius].sum() / (shown - scan)[away < radius].sum()


def texture(picture: Array) -> float:
    return float(np.abs(np.diff(picture, 2, axis=0)).mean())


def rows(pairs: list[tuple[Array, Array]]) -> Iterator[list[object]]:
    gaussians = [tuned_gaussian(*pair) for pair in pairs]
    cleans = ["learned", "llmmse", "wavelet-shrinkage", "wavelet-bilateral", "block-fusion"]
    for method, look in [*product(cleans, ["clean"]), *product(cleans[:2], ["natural"])]:

        def smooth(scan: Array, method: str = method, look: str = look) -> Array:
            return filtered(np.rint(scan).astype(np.uint8), method, "--mask=auto", f"--look={look}").astype(float)

        gains = np.array([gain(*pair, smooth) for pair in pairs])
        shares = np.mean(
            [[texture(smooth(scan)) / texture(scan), *findings_kept(scan, smooth)] for scan, _ in pairs], axis=0
        )
        leads = gains - gaussians
        yield [
            f"`{method}`, {look}",
            f"{gains.mean():.1f}",
            f"{leads.mean():+.2f}",
            f"{leads.min():+.2f}",
            *(f"{share:.0%}" for share in shares),
        ]


def main() -> None:
    def read(path: object) -> Array:
        return np.asarray(Image.open(str(path)).convert("L"), float)

    pairs = [(read(path), read(str(path).replace("_a.png", "_b.png"))) for path in sorted(LOOKS.glob("*_a.png"))]
    if not pairs:
        print(f"{LOOKS} holds no looks, so real echoes are not measured. Set DESPECKLE_LOOKS.")
        return
    heading = ["Method", "Gain, dB", "Over the Gaussian", "At worst", "Texture", "+14 dB", "+18 dB", "−10 dB"]
    write_table("echoes", heading, rows(pairs))


if __name__ == "__main__":
    main()
