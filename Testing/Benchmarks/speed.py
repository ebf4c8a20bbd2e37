"""The speed of single methods and pieces, each beside a peer."""

import os
import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cv2
import metaimage
import numpy as np
import pydicom
import pywt
from manual import Row, write_table
from program import ROOT, despeckle, run
from skimage import io, restoration
from timing import Timer, inside, interleaved, process, wall

WAVELET_METHODS = ["wavelet-shrinkage", "wavelet-bilateral", "block-fusion"]
MAIN_METHODS = ["llmmse", *WAVELET_METHODS, "learned"]


def against(peer_name: str, peer: Timer, ours: dict[str, Timer], rounds: int = 5) -> Iterator[Row]:
    times = interleaved(ours | {"peer": peer}, rounds)
    for name in ours:
        yield [name, times[name], peer_name, f"**{times['peer'].median / times[name].median:.1f}**"]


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


def onnx_runtime(python: str, precision: str) -> float:
    return float(run(python, "-B", ROOT / "Utilities/Training/time_onnx.py", precision).stdout)


def peers(folder: Path) -> Iterator[Row]:
    clip, picture, large, out = (folder / name for name in ("clip.dcm", "picture.mha", "large.mha", "out.dcm"))
    frames, frame = pydicom.dcmread(clip).pixel_array, metaimage.read(picture)
    single = wall(lambda: [cv2.fastNlMeansDenoising(own, None, 25, 7, 21) for own in frames[:6]])
    ours = {f"`{name}`, the sector clip": process(clip, out, "--method", name) for name in WAVELET_METHODS}
    yield from against("OpenCV's non-local means", lambda: 10 * single(), ours)
    multiple = wall(lambda: multi_frame_means(frames[:6], 22))
    ours = {"the default, the sector clip": process(clip, out)}
    yield from against("OpenCV multi-frame non-local means (5 frames)", lambda: 10 * multiple(), ours, 3)
    for size, path in (("640x480", picture), ("1920x1080", large)):
        bilateral = wall(partial(cv2.bilateralFilter, metaimage.read(path), 0, 60, 4))
        ours = {f"`llmmse`, {size}": inside("method", path, "llmmse", 1)}
        yield from against("OpenCV bilateral (σ 4)", bilateral, ours)
    for wavelet in ("haar", "db4"):
        ours = {
            f"undecimated transform and inverse, {wavelet}, 4 levels": inside("piece", "transform", picture, wavelet)
        }
        yield from against("PyWavelets", wall(partial(by_pywavelets, frame.astype(np.float32), wavelet)), ours)
    shrinkage = wall(
        lambda: restoration.denoise_wavelet(
            frame, wavelet="sym7", wavelet_levels=3, method="VisuShrink", rescale_sigma=True
        )
    )
    published = inside("method", picture, "wavelet-shrinkage", 1, "all-pixels", "as-published")
    yield from against("scikit-image, sym7, 3 levels", shrinkage, {"`wavelet-shrinkage` as published": published})
    ours = {"bilateral grid": inside("piece", "grid", picture)}
    yield from against("ITK bilateral (σ 2.5)", inside("piece", "itk", picture), ours)
    for method in ("lee", "frost") if shutil.which("otbcli_Despeckle") else ():
        ours = {f"`{method}`, 1920x1080, radius 3": inside("method", large, method, 1, "all-pixels", "radius=3")}
        yield from against("Orfeo, net of its start-up", orfeo(folder, method), ours, rounds=3)
    ours = {"`learned`, the network alone": inside("kernel", "network")}
    for precision in ("8-bit", "float"):
        runtime = partial(onnx_runtime, os.environ["DESPECKLE_TRAINING_PYTHON"], precision)
        yield from against(f"ONNX Runtime, the same layers, {precision}", runtime, ours)


def main(folder: Path) -> None:
    cv2.setNumThreads(1)
    despeckle("simulate", folder / "clip.dcm", "--frames=60")
    despeckle("simulate", folder / "picture.mha")
    despeckle("simulate", folder / "large.mha", "--width=1920", "--height=1080")
    for name, side in (("large.tif", None), ("tiny.tif", 16)):
        io.imsave(folder / name, metaimage.read(folder / "large.mha")[:side, :side], check_contrast=False)
    write_table("peers", ["Ours", "Time", "Peer", "Ratio"], peers(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
