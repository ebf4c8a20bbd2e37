#!/usr/bin/python3
"""Write the wavelets' scaling filters, and the transforms that the tests expect, from PyWavelets."""

from collections.abc import Iterable
from pathlib import Path
from textwrap import fill

import numpy as np
import pywt

ROOT = Path(__file__).resolve().parent.parent
NAMES = [
    "haar",
    *(f"db{order}" for order in range(2, 11)),
    *(f"sym{order}" for order in range(2, 11)),
    *(f"coif{order}" for order in range(1, 6)),
]


def write_table(path: str, about: str, rows: dict[str, Iterable[float]], digits: int) -> None:
    lines = [f"// {about}", f"// Written by Utilities/{Path(__file__).name}."]
    for name, values in rows.items():
        numbers = ", ".join(f"{value:.{digits}g}" for value in values)
        lines.append(fill(f'{{ "{name}", {{ {numbers} }} }},', 120, subsequent_indent="  "))
    (ROOT / path).write_text("\n".join(lines) + "\n")


def sampled_bands(name: str) -> list[float]:
    y, x = np.mgrid[:8, :8]
    picture = ((x * 7 + y * 13 + x * y * y * 5) % 17).astype(float)
    low, *levels = pywt.swt2(picture, name, 2, trim_approx=True, norm=True)
    bands = [band for along_y, along_x, both in reversed(levels) for band in (along_x, along_y, both)]
    return [band[2, 5] for band in (*bands, low)]


def main() -> None:
    write_table(
        "Modules/Kernels/despeckleScalingFilters.inc",
        "The orthonormal scaling filters of Daubechies' Ten Lectures on Wavelets (1992).",
        {name: pywt.Wavelet(name).rec_lo for name in NAMES},
        12,
    )
    write_table(
        "Testing/Unit/PyWaveletsBands.inc",
        "pywt.swt2 of a periodic picture at x = 5, y = 2: the bands x, y, xy of levels 1 and 2, then the low band.",
        {name: sampled_bands(name) for name in NAMES},
        7,
    )


if __name__ == "__main__":
    main()
