"""Reruns the papers' experiments on phantoms, with the methods as published."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import cv2
import metaimage
import numpy as np
from manual import IMAGES, Row, write_table
from matplotlib import pyplot
from metaimage import Array
from phantoms import shapes, textured
from program import BIN, filtered, report, run, simulated
from scipy import ndimage


def score(result: Array, reference: Array) -> dict[str, float]:
    with TemporaryDirectory() as folder:
        paths = [
            metaimage.write(Path(folder, name), pixels.astype(np.float32))
            for name, pixels in (("a.mha", result), ("b.mha", reference))
        ]
        return dict(report("score", paths[0], "--reference", paths[1], "--peak=255"))


def published(noisy: Array, method: str, **parameters: object) -> Array:
    return filtered(noisy.astype(np.float32), method, "--as-published", **parameters)


def plot_andria() -> None:
    truth = simulated("--width=480", "--height=408", "--linear", "--bare")[1].astype(float)
    rules = {
        "exponential": ("universal", "exponential"),
        "VisuShrink": ("universal", "soft"),
        "BayesShrink": ("bayes", "soft"),
        "polynomial": ("universal", "polynomial"),
    }
    variances = [0.001, 0.005, 0.02, 0.05, 0.1, 0.15, 0.2]
    curves: dict[str, list[dict[str, float]]] = {name: [] for name in rules}
    for variance in variances:
        noisy = truth * (1 + np.sqrt(3 * variance) * np.random.default_rng(1).uniform(-1, 1, truth.shape))
        for name, (rule, operator) in rules.items():
            curves[name].append(
                score(published(noisy, "wavelet-shrinkage", threshold_rule=rule, shrink_operator=operator), truth)
            )
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for axis, measure, label in zip(axes, ("psnr", "beta"), ("PSNR in dB", "β"), strict=True):
        for name, curve in curves.items():
            axis.semilogx(variances, [scores[measure] for scores in curve], "o-", label=name)
        axis.set(xlabel="variance of the noise", ylabel=label)
    axes[0].legend()
    figure.savefig(IMAGES / "claims-andria.png", dpi=90)


def by_equation_10(noisy: Array, gamma: float, sigma_u: float, side: int) -> Array:
    """Kuan's filter, since the program's takes a given noise only as multiplicative."""
    if gamma == 1:
        return filtered(noisy.astype(np.float32), "kuan", radius=side // 2, contrast=sigma_u)
    mean = ndimage.uniform_filter(noisy, side)
    variance = (ndimage.uniform_filter(noisy**2, side) - mean**2) * side**2 / (side**2 - 1)
    return np.asarray(mean + np.maximum(1 - sigma_u**2 * mean / variance, 0) * (noisy - mean))


def argenti() -> Iterator[Row]:
    truth = textured(512)
    for snr, gamma, claimed in (
        (2.9, 0.5, "11.9 / 14.1"),
        (2.9, 1, "12.3 / 15.7"),
        (9.9, 0.5, "15.5 / 18.6"),
        (9.9, 1, "15.9 / 19.2"),
    ):
        sigma_u = np.sqrt(truth.var() / 10 ** (snr / 10) / np.mean(truth ** (2 * gamma)))
        noisy = truth + truth**gamma * sigma_u * np.random.default_rng(1).normal(size=truth.shape)
        kuan = max(score(by_equation_10(noisy, gamma, sigma_u, side), truth)["snr"] for side in (5, 7, 9))
        wavelets = score(published(noisy, "llmmse", gamma=gamma, sigma_u=sigma_u), truth)["snr"]
        yield [snr, gamma, claimed, f"{kuan:.1f} / {wavelets:.1f}"]


def on_the_grid(noisy: Array) -> Array:
    """The bilateral grid is no method of its own, so only the timer runs it alone."""
    with TemporaryDirectory() as folder:
        source = metaimage.write(Path(folder, "noisy.mha"), noisy.round().clip(0, 255).astype(np.uint8))
        run(BIN / "Timed", "piece", "grid", source, Path(folder, "result"))
        return np.fromfile(Path(folder, "result"), np.uint8).reshape(noisy.shape)


def plot_zhang() -> None:
    truth, random = shapes(350), np.random.default_rng(1)
    speckle = np.abs(
        ndimage.gaussian_filter(random.normal(size=truth.shape) + 1j * random.normal(size=truth.shape), 0.7)
    )
    noise = truth * (speckle / speckle.mean() - 1)
    noisy = np.asarray(truth + noise * 255 / 10 ** (24.71 / 20) / noise.std(), np.float32)
    results = {
        "noisy": ("24.7 / 0.46 / 0.18", noisy),
        "Table 1: exact bilateral (OpenCV's)": ("27.9 / 0.68 / 0.24", cv2.bilateralFilter(noisy, 0, 0.045 * 255, 2.5)),
        "Table 1: fast bilateral (our grid)": ("27.0 / 0.85 / 0.24", on_the_grid(noisy)),
        "`srbf`": ("26.2 / 0.90 / 0.16", filtered(noisy, "srbf", radius=2)),
        "`dpad`": ("27.9 / 0.93 / 0.23", filtered(noisy, "dpad", radius=2, time_step=0.2, iterations=100)),
        "`wavelet-linear`": (
            "25.0 / 0.51 / 0.17",
            filtered(noisy, "wavelet-linear", levels=1, sigma=1, bands="vertical-diagonal"),
        ),
        "`obnlm`": ("27.0 / 0.90 / 0.35", filtered(noisy, "obnlm", patch_radius=3, search_radius=7, search_step=1)),
        "`sar-bm3d`": ("27.4 / 0.92 / 0.22", filtered(noisy, "sar-bm3d", search_radius=19)),
        "soft thresholds": (
            "26.2 / 0.75 / 0.18",
            published(noisy, "wavelet-shrinkage", wavelet="coif1", levels=4, shrink_operator="soft", logarithm="off"),
        ),
        "`wavelet-bilateral`, exact": ("32.7 / 0.90 / 0.29", published(noisy, "wavelet-bilateral", bilateral="exact")),
        "`wavelet-bilateral`, grid": ("33.4 / 0.91 / 0.32", published(noisy, "wavelet-bilateral")),
        "`wavelet-bilateral`, default mode": ("", filtered(noisy, "wavelet-bilateral")),
    }
    scores = {name: score(result, truth) for name, (_, result) in results.items()}
    claims = np.array(
        [list(map(float, (claimed or "nan / nan / nan").split(" / "))) for claimed, _ in results.values()]
    )
    figure, axes = pyplot.subplots(1, 3, figsize=(11, 5), layout="constrained", sharey=True)
    places = np.arange(len(results))
    measures = {"psnr": ("PSNR in dB", 20, "%.1f"), "ssim": ("SSIM", 0, "%.2f"), "fom": ("figure of merit", 0, "%.2f")}
    for axis, paper, (key, (label, least, form)) in zip(axes, claims.T, measures.items(), strict=True):
        for shift, values, name in ((-0.2, paper, "paper"), (0.2, [own[key] for own in scores.values()], "measured")):
            axis.bar_label(axis.barh(places + shift, values, 0.4, label=name), fmt=form, fontsize=8, padding=2)
        axis.set(xlim=(least, 1.08 * axis.get_xlim()[1]), xlabel=label)
    axes[0].set(yticks=places, yticklabels=[name.replace("`", "") for name in results])
    axes[0].invert_yaxis()
    axes[0].legend()
    figure.savefig(IMAGES / "claims-zhang.png", dpi=90)


def kishore(scan: Array, truth: Array) -> Iterator[Row]:
    # The means of the paper's four pictures.
    claimed = {("soft", 8): 27.7, ("soft", 64): 34.6, ("hard", 8): 31.7, ("hard", 64): 32.7}
    results: dict[str, tuple[object, Array]] = {
        f"{kind}, {size}": (psnr, published(scan, "block-fusion", threshold=kind, block_size=size))
        for (kind, size), psnr in claimed.items()
    }
    others: dict[str, tuple[object, Array]] = {
        f"`{method}`": ("", filtered(scan, method)) for method in ("diffusion", "tv", "emd", "block-fusion")
    }
    for name, (psnr, result) in [*results.items(), *others.items(), ("noisy", ("", scan))]:
        against_input = f"{score(result, scan)['psnr']:.1f}" if result is not scan else ""
        yield [
            name,
            psnr,
            against_input,
            *(
                f"{value:.{1 if key == 'psnr' else 2}f}"
                for key, value in score(result, truth).items()
                if key in ("psnr", "ssim", "ncc", "iqi", "edge_strength")
            ),
        ]


def survey(scan: Array, truth: Array) -> Iterator[Row]:
    claimed = {
        "wavelet": 42.0,
        "lee": 37.1,
        "bandpass": 37.5,
        "median": 36.9,
        "wiener": 36.3,
        "frost": 36.0,
        "butterworth": 29.7,
    }
    for name, psnr in sorted(claimed.items(), key=lambda pair: -pair[1]):
        normal_shrink = {"threshold_rule": "normal", "shrink_operator": "soft"}
        result = published(scan, "wavelet-shrinkage", **normal_shrink) if name == "wavelet" else filtered(scan, name)
        yield [
            "NormalShrink, as published" if name == "wavelet" else f"`{name}`",
            psnr,
            *(f"{score(result, other)['psnr']:.1f}" for other in (scan, truth)),
        ]


def main() -> None:
    phantom = simulated("--width=512", "--height=384", "--linear", "--bare")
    plot_andria()
    plot_zhang()
    write_table("argenti", ["SNR of the input", "γ", "Paper", "Measured"], argenti())
    write_table(
        "kishore",
        [
            "Threshold, block",
            "Paper's PSNR",
            "Against the input",
            "Against the truth",
            "SSIM",
            "NCC",
            "IQI",
            "Edge strength",
        ],
        kishore(*phantom),
    )
    write_table("survey", ["Filter", "Paper's PSNR", "Against the input", "Against the truth"], survey(*phantom))


if __name__ == "__main__":
    main()
