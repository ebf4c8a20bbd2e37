"""The finder's two networks, their batches and their losses."""

from argparse import Namespace
from collections import deque
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from graph import Graph
from optimise import TrainingTask
from torch import Tensor
from torch.nn import functional

from finder.chance import Chance
from finder.echoes import Echoes, read_pictures, simulate_pictures
from finder.screens import Screen, draw_screen

BYTES_PER_LOGIT = 8
POOL = 600
HAS_FAST_HALVES = "avx512_bf16" in Path("/proc/cpuinfo").read_text()


def screen_graph() -> Graph:
    """For each cell of 4x4 pixels: which of them are scan; whether it is trace; and whether it may hold annotation."""
    graph = Graph(2, 4)
    scales = [graph.convolve(graph.convolve_strided(graph.convolve(0, 16), 32), 16)]
    for outputs, depth in ((32, 1), (32, 1), (48, 1), (48, 2)):
        scales.append(graph.convolve(graph.convolve_strided(scales[-1], outputs), *[outputs] * depth))
    result = scales.pop()
    for outputs in (32, 32, 16, 16):
        result = graph.convolve(graph.upsample_and_add(scales.pop(), result), outputs)
    graph.finish(result, 18)
    return graph


def annotation_graph() -> Graph:
    """For each square of 2x2 pixels: which of them are annotation."""
    graph = Graph(2, 4)
    fine = graph.convolve(0, 32, 16)
    middle = graph.convolve(graph.convolve_strided(fine, 32), 32)
    coarse = graph.convolve(graph.convolve_strided(middle, 32), 32)
    middle = graph.convolve(graph.upsample_and_add(middle, coarse), 16)
    graph.finish(graph.convolve(graph.upsample_and_add(fine, middle), 16, 16), 4)
    return graph


def cut(screen: Screen, top: int, left: int, height: int, width: int) -> Tensor:
    """The screen's five layers. Beyond it all is black."""
    crop = np.zeros((5, height, width), np.uint8)
    for layer, whole in zip(crop, vars(screen).values(), strict=True):
        part = whole[top : top + height, left : left + width]
        layer[: part.shape[0], : part.shape[1]] = part
    return torch.from_numpy(crop)


def logits_of(graph: Graph, levels: Tensor) -> Tensor:
    squares = functional.pixel_unshuffle(levels, 2).contiguous(memory_format=torch.channels_last)
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_FAST_HALVES and not graph.rounds):
        outputs: Tensor = graph(squares)
    return outputs / BYTES_PER_LOGIT


def surprise(logits: Tensor, labels: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(logits, labels, reduction="none")


def screen_loss(graph: Graph, echoes: Echoes, chance: Chance) -> Callable[[], Tensor]:
    pool = deque((draw_screen(echoes, 8, chance) for _ in range(20)), POOL)
    shapes = ((3, 384, 512), (4, 320, 384), (4, 320, 384), (8, 192, 256), (24, 64, 96))

    def loss() -> Tensor:
        pool.append(draw_screen(echoes, 8, chance))
        count, *size = chance.choices(shapes, (6, 5, 5, 3, 1))[0]
        crops = []
        for screen in chance.choices(pool, k=count):
            top, left = (
                chance.randint(0, max(have - want, 0)) for have, want in zip(screen.levels.shape, size, strict=True)
            )
            crop = cut(screen, top, left, *size)
            crops.append(crop.flip(2) if chance.happens(0.5) else crop)
        levels, scan, trace, _, legible = torch.stack(crops).float().split(1, 1)
        logits = logits_of(graph, levels)
        # What is black matters little, unless echoes are near; and the scan's edge matters most.
        means = functional.avg_pool2d(levels, 4)
        lit = functional.max_pool2d(means, 3, 1, 1) > 3
        share = functional.avg_pool2d(scan, 4)
        edge = functional.avg_pool2d(share, 3, 1, 1, count_include_pad=False).sub(0.5).abs() < 0.45
        # Whatever is bright and no scan is harmed if it is filtered.
        weights = 0.15 + lit * (0.85 + 2 * edge) + 1.5 * (means > 20) * (1 - share)
        annotated = functional.max_pool2d(legible, 4)
        beside_annotation = functional.max_pool2d(annotated, 3, 1, 1) - annotated
        suspects = surprise(logits[:, 17:], annotated) * (1 + 7 * annotated - beside_annotation) * (0.05 + share)
        scans = surprise(logits[:, :16], functional.pixel_unshuffle(scan, 4)).mean(1, keepdim=True)
        traces = surprise(logits[:, 16:17], functional.avg_pool2d(trace, 4))
        return (weights * (scans + 0.7 * traces) + 1.5 * suspects).mean()

    return loss


def annotation_crops(screen: Screen, side: int, chance: Chance) -> list[Tensor]:
    """Around annotation in the scan, around the sharpest echoes, and anywhere in the scan."""
    levels, scan, _, annotation, _ = cut(screen, 0, 0, *screen.levels.shape).float()[:, None]
    rise = (levels - functional.avg_pool2d(levels, 5, 1, 2)) * scan
    scanned, annotated, sharpest = (functional.max_pool2d(layer, 16)[0] for layer in (scan, annotation * scan, rise))
    places = []
    for weights, count in ((annotated, 20), ((sharpest * (1 - annotated)).clamp(min=0) ** 4, 8), (scanned, 3)):
        if weights.any():
            cells = chance.choices(
                range(weights.numel()), weights.flatten().tolist(), k=min(count, int(weights.count_nonzero()))
            )
            places += [divmod(cell, weights.shape[1]) for cell in cells]
    crops = []
    for place in places:
        top, left = (
            min(max(16 * cell + chance.randint(-8, 24) - side // 2, 0), max(length - side, 0))
            for cell, length in zip(place, screen.levels.shape, strict=True)
        )
        crops.append(cut(screen, top, left, side, side))
    return crops


def annotation_loss(graph: Graph, echoes: Echoes, chance: Chance) -> Callable[[], Tensor]:
    side, batch = 56, 24
    pool: deque[Tensor] = deque(maxlen=20 * POOL)
    mistaken: deque[Tensor] = deque(maxlen=POOL)

    def loss() -> Tensor:
        while len(pool) < 10 * batch or chance.happens(0.33):
            pool.extend(annotation_crops(draw_screen(echoes, 24, chance), side, chance))
        chosen = chance.choices(pool, k=batch - 2) + chance.choices(mistaken or pool, k=2)
        crops = torch.stack(chosen).float()
        levels, scan, _, annotation, _ = (crops.flip(3) if chance.happens(0.3) else crops).split(1, 1)
        logits = functional.pixel_shuffle(logits_of(graph, levels), 2)
        # A false mark far from any annotation is the fault that shows, however few its pixels.
        clear = scan * (functional.max_pool2d(annotation, 7, 1, 3) == 0)
        false_marks = (functional.softplus(logits) * clear)[..., 4:-4, 4:-4].amax((1, 2, 3))
        mistaken.extend(crop for crop, cost in zip(chosen[:-2], false_marks.tolist(), strict=False) if cost > 0.7)
        return (surprise(logits, annotation) * (0.15 + 0.85 * scan)).mean() + 0.004 * false_marks.mean()

    return loss


def task_of(
    name: str,
    graph: Graph,
    losses: Callable[[Graph, Echoes, Chance], Callable[[], Tensor]],
    steps: int,
    arguments: Namespace,
) -> TrainingTask:
    real = read_pictures(arguments.pictures) if arguments.pictures else []
    echoes = Echoes(
        real, simulate_pictures(arguments.programs / "WriteScans", arguments.seed, arguments.examples or 400)
    )
    # With less decay the weights grow until most activations are 0 or 255, and learning stalls.
    return TrainingTask(graph, losses(graph, echoes, Chance(arguments.seed)), name, steps, decay=0.2)


def screen_task(arguments: Namespace) -> TrainingTask:
    return task_of("screen", screen_graph(), screen_loss, 26000, arguments)


def annotation_task(arguments: Namespace) -> TrainingTask:
    return task_of("annotation", annotation_graph(), annotation_loss, 46000, arguments)
