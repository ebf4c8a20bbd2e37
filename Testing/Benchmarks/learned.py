"""What the learned filter invents and what it erases, beside llmmse."""

from collections.abc import Iterator

import numpy as np
from manual import write_table
from metaimage import Array
from phantoms import displayed, echoes, shapes, textured
from program import filtered, simulated
from scipy import ndimage

METHODS = ("learned", "llmmse")
CELL, ROWS, COLUMNS = 128, 4, 6
Y, X = np.mgrid[: ROWS * CELL, : COLUMNS * CELL] % CELL - CELL // 2
FROM_CENTRE = np.hypot(X, Y)


def scan(decibels: Array, pulse: float = 1, points: Array | float = 0) -> Array:
    return displayed(echoes(decibels, pulse, np.random.default_rng(1), points))


def mean_cell(picture: Array) -> Array:
    return np.asarray(picture.reshape(ROWS, CELL, COLUMNS, CELL).mean(axis=(0, 2)))


def both(values: list[float], form: str) -> str:
    return " / ".join(format(value, form) for value in values)


def inventions() -> Iterator[list[object]]:
    for pulse in (0.35, 0.7, 1.5, 3, 4.5):
        plain, cysts = scan(0 * X, pulse), scan(-60 * (FROM_CENTRE < 30), pulse)
        strays = [
            np.quantile(np.abs(filtered(plain, method) - plain.mean()), 0.999) / plain.std() for method in METHODS
        ]
        rings = np.arange(15, 30)
        walls = [
            ndimage.mean(filtered(cysts, method) - cysts[FROM_CENTRE > 50].mean(), FROM_CENTRE // 2, rings).max()
            / plain.std()
            for method in METHODS
        ]
        yield [f"{2.36 * pulse:.1f} x {4.71 * pulse:.1f}", both(strays, ".2f"), both(walls, ".3f")]


def contrasts() -> Iterator[list[object]]:
    for decibels in (-12, -6, -3, 3, 6, 12):
        row: list[object] = [f"{decibels:+} dB"]
        for diameter in (8, 16, 32, 64):
            lesions = scan(decibels * (diameter / 2 > FROM_CENTRE))
            inner, outer = 0.4 * diameter > FROM_CENTRE, FROM_CENTRE > 50
            before, *after = (
                own[inner].mean() - own[outer].mean()
                for own in (lesions, *(filtered(lesions, method) for method in METHODS))
            )
            row.append(both([contrast / before for contrast in after], ".0%"))
        yield row


def point_targets() -> Iterator[list[object]]:
    def peak_and_width(picture: Array) -> tuple[float, float]:
        cell = mean_cell(picture)
        profile = ndimage.zoom(cell[CELL // 2] - np.median(cell), 20, order=1)
        return profile.max(), np.sum(profile > profile.max() / 2) / 20

    for decibels in (10, 15, 20, 30):
        points = scan(0 * X, points=10 ** (decibels / 20) * (FROM_CENTRE == 0))
        (peak, width), *after = map(peak_and_width, (points, *(filtered(points, method) for method in METHODS)))
        yield [
            f"{decibels} dB",
            both([own / peak for own, _ in after], ".0%"),
            f"{width:.1f}",
            both([own for _, own in after], ".1f"),
        ]


def margins() -> Iterator[list[object]]:
    """Pixels are counted one by one, since a sharp outline that wanders would pass for a soft one in the mean."""
    for softness in (1, 8, 16, 32):
        edges = scan(-12 * np.clip((np.abs(X) - CELL / 4) / softness + 0.5, 0, 1))
        profile = edges.reshape(-1, CELL).mean(axis=0)
        low, high = profile[:8].mean(), profile[CELL // 2 - 8 : CELL // 2 + 8].mean()
        before, *after = (
            np.mean(np.abs(own - (low + high) / 2) < 0.3 * (high - low)) * CELL / 2
            for own in (ndimage.zoom(profile, 20, order=1), *(filtered(edges, method) for method in METHODS))
        )
        yield [softness, f"{before:.1f}", both(after, ".1f")]


def clean_pictures() -> Iterator[list[object]]:
    for name, picture in (
        ("the simulator's truth", simulated("--bare")[1]),
        ("flat shapes", shapes(400)),
        ("shapes under texture", textured(400)),
    ):
        clean = np.rint(picture).astype(np.uint8)
        errors = [np.mean((filtered(clean, method) - clean.astype(float)) ** 2) for method in METHODS]
        yield [
            name,
            " / ".join(f"{10 * np.log10(255**2 / error):.1f} dB" if error else "unchanged" for error in errors),
        ]


if __name__ == "__main__":
    write_table("inventions", ["Beam, pixels", "Error of 99.9% of the pixels", "Brightest ring"], inventions())
    write_table("contrasts", ["Lesion", "8 pixels", "16 pixels", "32 pixels", "64 pixels"], contrasts())
    write_table("points", ["Over the tissue", "Peak kept", "Width before", "Width after"], point_targets())
    write_table("margins", ["Ramp, pixels", "Width before", "Width after"], margins())
    write_table("clean", ["Picture", "PSNR against itself"], clean_pictures())
