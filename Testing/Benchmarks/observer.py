"""How well a model observer finds faint lesions and small foci, and how many foci appear where there are none."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
from detection import Area, hotelling_template, responses, standing_spots
from manual import Row, write_table
from metaimage import Array
from phantoms import displayed, echoes
from program import filtered
from scipy import ndimage

PIXELS_PER_CM = 100
PULSE = 1
SITE, SITES_ACROSS = 48, 20
TUNING_PICTURES, TRAINING_PICTURES, TEST_PICTURES, PLAIN_PICTURES = 8, 10, 20, 8
LESION_RADIUS, LESION_DECIBELS, FOCUS_DECIBELS = 10, -1.5, 3
# Deviations in depth and across: round, and shaped like the beam.
GAUSSIANS = [(depth, stretch * depth) for depth, stretch in product((0.5, 1, 1.5, 2, 3, 4), (1, 2))]
FROM_CENTRE = np.hypot(*np.mgrid[:SITE, :SITE] - SITE // 2)

Filter = Callable[[Array], Array]
# Draws a scan that has the signal at the sites that are true.
Task = Callable[[Array, np.random.Generator], Array]


def lesions(present: Array, random: np.random.Generator) -> Array:
    return displayed(echoes(LESION_DECIBELS * np.kron(present, FROM_CENTRE < LESION_RADIUS), PULSE, random))


def foci(present: Array, random: np.random.Generator) -> Array:
    points = 10 ** (FOCUS_DECIBELS / 20) * np.kron(present, FROM_CENTRE == 0)
    return displayed(echoes(np.zeros(points.shape), PULSE, random, points))


def scans_of(task: Task, count: int, random: np.random.Generator) -> tuple[list[Array], Array]:
    """Half of each scan's sites have the signal, so nothing that a filter measures in a scan tells the kinds apart."""
    present = np.array([random.permutation(SITES_ACROSS**2) % 2 == 1 for _ in range(count)])
    return [task(own.reshape(SITES_ACROSS, -1), random) for own in present], present.ravel()


def gaussian(scan: Array, deviations: tuple[float, float]) -> Array:
    """In 8 bits, as the other pictures are."""
    return np.asarray(np.rint(ndimage.gaussian_filter(scan.astype(np.float32), deviations)), np.uint8)


def seen_through(smooth: Filter, scans: list[Array]) -> Array:
    return np.concatenate([responses(smooth(scan), SITE) for scan in scans])


def tuned_gaussian(task: Task, random: np.random.Generator) -> tuple[float, float]:
    scans, present = scans_of(task, TUNING_PICTURES, random)

    def area_with(deviations: tuple[float, float]) -> float:
        seen = seen_through(partial(gaussian, deviations=deviations), scans)
        return Area.of(seen @ hotelling_template(seen, present), present).value

    return max(GAUSSIANS, key=area_with)


def filters_with(*gaussians: tuple[float, float]) -> dict[str, Filter]:
    return {
        "the input": lambda scan: scan,
        **{"a Gaussian of {:g} x {:g} pixels".format(*own): partial(gaussian, deviations=own) for own in gaussians},
        "the clean look": lambda scan: filtered(scan, "auto", "--look=clean", "--exam=general"),
        "the natural look": lambda scan: filtered(scan, "auto", "--look=natural", "--exam=general"),
    }


def detection_rows(signal: str, task: Task, filters: dict[str, Filter], random: np.random.Generator) -> Iterator[Row]:
    training, trained_on = scans_of(task, TRAINING_PICTURES, random)
    test, present = scans_of(task, TEST_PICTURES, random)
    areas = [
        Area.of(seen_through(smooth, test) @ hotelling_template(seen_through(smooth, training), trained_on), present)
        for smooth in filters.values()
    ]
    for number, (name, area) in enumerate(zip(filters, areas, strict=True)):
        lead = area.minus(areas[0])
        difference = f"{lead.value:+.4f} ±{lead.margin:.4f}" if number else ""
        yield ["" if number else signal, name, f"{area.value:.3f} ±{area.margin:.3f}", difference]


def false_focus_rows(filters: dict[str, Filter], random: np.random.Generator) -> Iterator[Row]:
    scans = [foci(np.zeros((SITES_ACROSS, SITES_ACROSS)), random) for _ in range(PLAIN_PICTURES)]
    square_centimetres = sum(scan.size for scan in scans) / PIXELS_PER_CM**2
    for name, smooth in filters.items():
        row: Row = [name]
        for of_each_scan in zip(*(standing_spots(smooth(scan)) for scan in scans), strict=True):
            heights: Array = np.concatenate(of_each_scan)
            row += [f"{len(heights) / square_centimetres:.3f}", f"{np.median(heights):.0f}" if len(heights) else ""]
        yield row


def main() -> None:
    random = np.random.default_rng(1)
    gaussians, rows = [], []
    for signal, task in (("lesion", lesions), ("focus", foci)):
        gaussians.append(tuned_gaussian(task, random))
        rows += [*detection_rows(signal, task, filters_with(gaussians[-1]), random)]
    write_table("observer", ["Signal", "Picture", "AUC", "Over the input"], rows)
    heading = ["Picture", "Bright, per cm²", "Their height", "Dark, per cm²", "Their depth"]
    write_table("false-foci", heading, false_focus_rows(filters_with(*gaussians), random))


if __name__ == "__main__":
    main()
