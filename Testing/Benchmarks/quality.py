"""Ranks every method by quality and time, on pictures with a known truth.

DESPECKLE_CASES names a folder of case*_noisy.png, each with its _truth.png and _mask.png.
"""

import os
import sys
from pathlib import Path

import numpy as np
from manual import IMAGES, write_table
from matplotlib import pyplot
from metaimage import Array
from peers import PEERS
from program import ROOT, despeckle, report
from scipy import ndimage
from skimage import io, metrics
from timing import inside

CASES = Path(os.environ.get("DESPECKLE_CASES", ROOT.parent / "shared/benchmark/cases"))


def truth_and_mask(noisy: Path) -> list[Array]:
    return [io.imread(str(noisy).replace("_noisy", name)).astype(float) for name in ("_truth", "_mask")]


def scores(noisy: Path, result: Array) -> list[float]:
    """PSNR, SSIM, PSNR where the truth is steepest, and the mean error."""
    truth, mask = truth_and_mask(noisy)
    scored = ndimage.binary_erosion(mask > 0, iterations=8, border_value=1)
    slope = ndimage.gaussian_gradient_magnitude(truth, 1)
    steep = scored & (slope >= np.quantile(slope[scored], 0.9))
    whole, edges = (
        metrics.peak_signal_noise_ratio(truth[part], result[part].astype(float), data_range=255)
        for part in (scored, steep)
    )
    wang = {"gaussian_weights": True, "use_sample_covariance": False, "data_range": 255, "full": True}
    similarity = metrics.structural_similarity(truth, result.astype(float), **wang)[1]
    return [whole, similarity[scored].mean(), edges, (result - truth)[scored].mean()]


def plot(rows: dict[str, list[float]]) -> None:
    figure, axis = pyplot.subplots(figsize=(9, 6), layout="constrained")
    labels: list[tuple[float, float]] = []
    for name, (psnr, *_, cost) in rows.items():
        axis.plot(cost, psnr, "s" if name in PEERS else "o", color="tab:red" if name in PEERS else "tab:blue")
        height = psnr
        while any(abs(np.log10(cost / x)) < 0.3 and abs(height - y) < 0.14 for x, y in labels):
            height -= 0.03
        labels.append((cost, height))
        axis.annotate(
            name,
            (cost, psnr),
            (1.12 * cost, height),
            va="center",
            fontsize=8,
            arrowprops={"arrowstyle": "-", "lw": 0.3},
        )
    axis.set(xscale="log", xlabel="milliseconds for 640x480 on one thread, model included", ylabel="PSNR in dB")
    axis.grid(alpha=0.3)
    figure.savefig(IMAGES / "quality-time.png", dpi=90)


def main(folder: Path) -> None:
    cases = sorted(CASES.glob("case*_noisy.png"))
    if not cases:
        print(f"{CASES} holds no cases, so quality is not measured. Set DESPECKLE_CASES.")
        return

    def ours(method: str, case: Path) -> list[float]:
        despeckle(case, folder / "out.png", "--method", method, "--overwrite")
        return scores(case, io.imread(folder / "out.png"))

    def best(peer: str, case: Path) -> list[float]:
        noisy, (truth, mask) = io.imread(case), truth_and_mask(case)
        trials = PEERS[peer](noisy, np.where(mask > 0, noisy - truth, np.nan))
        return max([*scores(case, np.rint(result).clip(0, 255)), 1000 * seconds] for result, seconds in trials)

    rows = {
        name: [
            *np.mean([ours(name, case) for case in cases], axis=0),
            np.mean([inside("method", case, name, 1)() for case in cases[:2]]),
        ]
        for name in (entry["name"] for entry in report("methods")[1:] if not entry["reads_rf"])
    }
    rows |= {peer: [*np.mean([best(peer, case) for case in cases], axis=0)] for peer in PEERS}
    rows = {name: rows[name] for name in sorted(rows, key=rows.__getitem__, reverse=True)}
    plot(rows)
    rows["unfiltered"] = [*np.mean([scores(case, io.imread(case)) for case in cases], axis=0), 0]
    lines = [[name, *map(format, values, (".2f", ".3f", ".2f", "+.2f", ".0f"))] for name, values in rows.items()]
    write_table("quality", ["Method", "PSNR", "SSIM", "Edge PSNR", "Bias", "ms"], lines)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
