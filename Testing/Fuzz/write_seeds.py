"""Write a folder of seeds for each fuzz target."""

import io
import struct
import sys
from pathlib import Path

from PIL import Image


def jpeg(mode: str, **options: object) -> bytes:
    stream = io.BytesIO()
    Image.linear_gradient("L").resize((16, 16)).convert(mode).save(stream, "JPEG", **options)
    return stream.getvalue()


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}H", *values)


def region(height: int) -> str:
    return f"1\n1\n10\n20\n600\n400\n3\n3\n0.02\n-0.03\n5000\n0\\0\\{height}\n1\\0\\0\\0\\1\\0\nTISSUE_INTENSITY\n"


def graph(network: int, dimensions: int, inputs: int, outputs: int) -> bytes:
    """A U-Net of two scales, after the number of the network that it is tried as. That for the screen ends coarser."""
    layers = [(0, 0, 0, 1, 16), (1, 1, 0, 2, 16), (2, 1, 2, 0, 16), (0, 2 if network == 2 else 3, 0, 1, outputs)]
    stored = bytes([network, 1, dimensions, inputs, len(layers)])
    for kind, source, coarser, side, count in layers:
        stored += bytes([kind, source, coarser, side, count])
        if side:
            stored += struct.pack(">f", 0.01) * count + bytes(4 * count)
            stored += b"\1" * (count * side**dimensions * (16 if source else inputs))
    return stored


SEEDS = {
    "FuzzWeights": [
        (Path(__file__).parents[1] / "Formats/version1.weights").read_bytes(),
        *(graph(*ends) for ends in ((0, 2, 16, 12), (1, 3, 28, 24), (2, 2, 4, 18), (3, 2, 4, 4))),
    ],
    "FuzzJpegHeader": [jpeg("L"), jpeg("RGB"), jpeg("RGB", subsampling=0), jpeg("CMYK", progressive=True)],
    "FuzzModel": [path.read_bytes() for path in Path(__file__).parents[1].glob("Formats/*.model")],
    "FuzzNiqeModel": [(Path(__file__).parents[1] / "Formats/version1.niqe").read_bytes()],
    "FuzzPalette": [
        words(4, 0, 16, 0, 0, 900, 30000, 65535),
        words(4, 2, 8, 2, 0x0100, 0x0302),
        words(12, 0, 16, 1, 0, 2, 5, 9, 1, 4, 900, 2, 2, 0, 0),
    ],
    "FuzzRegions": [
        ("0.2\\0.3\n4\\3\n33\n1\\2\\3\n1\\0\\0\\0\\1\\0\n" + "".join(map(region, heights))).encode()
        for heights in ([0], [0, 1, 2], [0, 1, 0, 1])
    ],
}

for target, seeds in SEEDS.items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed{number}").write_bytes(seed)
