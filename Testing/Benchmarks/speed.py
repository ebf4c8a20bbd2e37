"""Speed beside the peers, and beside the machine's limits."""

import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cv2
import metaimage
import numpy as np
import pydicom
import pywt
from manual import processor, write_table
from program import BIN, ROOT, despeckle, run
from skimage import io, restoration
from timing import Timer, inside, interleaved, process, wall

WAVELET_METHODS = ["wavelet-shrinkage", "wavelet-bilateral", "block-fusion"]
MAIN_METHODS = ["llmmse", *WAVELET_METHODS, "learned"]
Row = list[object]


def against(peer_name: str, peer: Timer, ours: dict[str, tuple[Timer, float]], rounds: int = 5) -> Iterator[Row]:
    times = interleaved({name: timer for name, (timer, _) in ours.items()} | {"peer": peer}, rounds)
    for name, (_, reach) in ours.items():
        yield [
            name,
            times[name],
            peer_name,
            times["peer"],
            f"**{times['peer'].median / times[name].median:.1f}**",
            reach,
        ]


def orfeo(folder: Path, method: str) -> Timer:
    def on(name: str) -> Timer:
        words = ["-in", folder / name, "-out", folder / "otb.tif", "-filter", method, f"-filter.{method}.rad", 3]
        return wall(
            lambda: run("otbcli_Despeckle", *words, env={**os.environ, "ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": "1"})
        )

    return lambda: on("large.tif")() - on("tiny.tif")()


def by_pywavelets(pixels: metaimage.Array, wavelet: str) -> object:
    return pywt.iswt2(pywt.swt2(pixels, wavelet, 4), wavelet)


def multi_frame_means(frames: metaimage.Array, strength: float) -> metaimage.Array:
    """With two frames on each side."""
    padded = list(np.pad(frames, ((2, 2), (0, 0), (0, 0)), "reflect"))
    return np.array(
        [
            cv2.fastNlMeansDenoisingMulti(padded[first : first + 5], 2, 5, None, strength, 7, 21)
            for first in range(len(frames))
        ]
    )


def onnx_runtime(python: str) -> float:
    return float(run(python, "-B", ROOT / "Utilities/Training/time_onnx.py").stdout)


def peers(folder: Path) -> Iterator[Row]:
    clip, picture, large, out = (folder / name for name in ("clip.dcm", "picture.mha", "large.mha", "out.dcm"))
    frames, frame = pydicom.dcmread(clip).pixel_array, metaimage.read(picture)
    reaches = dict(zip(MAIN_METHODS, (30, 20, 20, 20, 5), strict=True))
    yield from against(
        "OpenCV non-local means (7, 21), filtering alone",
        wall(lambda: [cv2.fastNlMeansDenoising(own, None, 25, 7, 21) for own in frames]),
        {
            f"`{name}`, clip, whole process": (process(clip, out, "--method", name), reach)
            for name, reach in reaches.items()
        },
        rounds=3,
    )
    tenth = wall(lambda: multi_frame_means(frames[:6], 22))
    ours = {"the default, clip, whole process": (process(clip, out), 20.0)}
    yield from against("OpenCV multi-frame non-local means (5 frames), from a tenth", lambda: 10 * tenth(), ours, 3)
    for size, path in (("640x480", picture), ("1920x1080", large)):
        bilateral = wall(partial(cv2.bilateralFilter, metaimage.read(path), 0, 60, 4))
        ours = {f"`llmmse`, {size}, scan area and model included": (inside("method", path, "llmmse", 1), 3.0)}
        yield from against("OpenCV bilateral (σ 4)", bilateral, ours)
    floats = frame.astype(np.float32)
    for wavelet in ("haar", "db4"):
        there_and_back = wall(partial(by_pywavelets, floats, wavelet))
        ours = {
            f"undecimated transform and inverse, {wavelet}, 4 levels": (
                inside("piece", "transform", picture, wavelet),
                40,
            )
        }
        yield from against("PyWavelets", there_and_back, ours)
    shrinkage = wall(
        lambda: restoration.denoise_wavelet(
            frame, wavelet="sym7", wavelet_levels=3, method="VisuShrink", rescale_sigma=True
        )
    )
    ours = {
        "`wavelet-shrinkage` as published": (
            inside("method", picture, "wavelet-shrinkage", 1, "all-pixels", "as-published"),
            6,
        )
    }
    yield from against("scikit-image, sym7, 3 levels", shrinkage, ours)
    yield from against(
        "ITK bilateral (σ 2.5)",
        inside("piece", "itk", picture),
        {"bilateral grid": (inside("piece", "grid", picture), 30)},
    )
    for method in ("lee", "frost"):
        ours = {f"`{method}`, 1920x1080, radius 3": (inside("method", large, method, 1, "all-pixels", "radius=3"), 5)}
        yield from against("Orfeo, net of its start-up", orfeo(folder, method), ours, rounds=3)
    if python := os.environ.get("DESPECKLE_TRAINING_PYTHON"):
        runtime = partial(onnx_runtime, python)
        yield from against(
            "ONNX Runtime, same network in floats",
            runtime,
            {"`learned`, the network alone": (inside("kernel", "network"), 1)},
            3,
        )
    for name in MAIN_METHODS:
        ours = {f"`{name}`, clip, two threads": (process(clip, out, "--method", name, threads=2), 1.8)}
        yield from against("itself on one", process(clip, out, "--method", name), ours)


def limits() -> Iterator[Row]:
    pixels = 320 * 160
    # Bytes read and written, or multiply-adds; and the limit that they are set against.
    kernels = {
        "copy-memory": ("copy, beyond the caches", 2**28, None),
        "copy-tile": ("copy, between tiles", 16 * pixels, None),
        "arithmetic": ("multiply-add of floats, in registers", 1e8, None),
        "analysis": ("Haar analysis", 20 * pixels, "copy-tile"),
        "synthesis": ("Haar synthesis", 20 * pixels, "copy-tile"),
        "gain": ("LLMMSE gain", 20 * pixels, "copy-tile"),
        "look-up": ("grey-level look-up", 8 * pixels, "copy-tile"),
        "convolution": ("3x3 convolution, 32 channels of bytes", 160 * 120 * 9 * 32 * 32, "arithmetic"),
    }
    times = interleaved({name: inside("kernel", name) for name in kernels}, 3)
    rates = {name: amount / times[name].median / 1e6 for name, (_, amount, _) in kernels.items()}
    for name, (label, _, limit) in kernels.items():
        unit = "G multiply-adds/s" if "arithmetic" in (name, limit) else "GB/s"
        yield [
            label,
            f"{rates[name]:.1f} {unit}",
            f"{rates[name] / rates[limit]:.0%} of {kernels[limit][0]}" if limit else "",
        ]
    yield ["processor", processor(), "SIMD target " + run(BIN / "Timed", "target").stdout.strip()]


def main(folder: Path) -> None:
    cv2.setNumThreads(1)
    despeckle("simulate", folder / "clip.dcm", "--frames=60")
    despeckle("simulate", folder / "picture.mha")
    despeckle("simulate", folder / "large.mha", "--width=1920", "--height=1080")
    for name, side in (("large.tif", None), ("tiny.tif", 16)):
        io.imsave(folder / name, metaimage.read(folder / "large.mha")[:side, :side], check_contrast=False)
    write_table("benchmarks.md", "peers", ["Ours", "Time", "Peer", "Time", "Ratio", "Aim"], peers(folder))
    write_table("benchmarks.md", "limits", ["Kernel", "Rate", "Share"], limits())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
