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


SEEDS = {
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
