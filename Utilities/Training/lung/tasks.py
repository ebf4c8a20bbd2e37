"""The network that recognises a lung, its inputs and its loss."""

from argparse import Namespace
from collections.abc import Callable

import numpy as np
import torch
from finder.chance import Chance, Levels
from finder.tasks import BYTES_PER_LOGIT, surprise
from graph import Graph
from optimise import TrainingTask
from torch import Tensor
from torch.nn import functional

from lung.beams import SIDE
from lung.recordings import Recordings
from lung.scenes import air, bone, heart, lung, organ, vessel

THUMBNAIL = SIDE // 2
BATCH = 32


def lung_graph() -> Graph:
    """A logit for each ninth of the thumbnail, which sees most of it."""
    graph = Graph(2, 8)
    result = graph.convolve(0, 16)
    for outputs in (16, 32, 48, 48):
        result = graph.convolve(graph.convolve_strided(result, outputs), outputs)
    graph.finish(result, 1)
    return graph


def inputs_of(thumbnails: Tensor) -> Tensor:
    """The first frame, and its change to the second, as Modules/Exam/despeckleLungNetwork.cxx makes them."""
    first = thumbnails[:, :1]
    bright = first.flatten(1).kthvalue(THUMBNAIL**2 * 99 // 100).values.clamp(min=1e-6)[:, None, None, None]
    levels, changes = 200 * first / bright, 160 * ((thumbnails[:, 1:] - first).abs() / bright).sqrt()
    inputs = functional.pixel_unshuffle(torch.cat([levels, changes], 1).round().clamp(0, 255), 2)
    return inputs.contiguous(memory_format=torch.channels_last)


def logits_of(graph: Graph, thumbnails: Tensor) -> Tensor:
    outputs: Tensor = graph(inputs_of(thumbnails))
    return outputs.mean((1, 2, 3)) / BYTES_PER_LOGIT


def varied(thumbnails: Tensor) -> Tensor:
    """As another scanner, another hand and another crop would give them. Some are pictures, with no second frame."""
    count = len(thumbnails)

    def uniform(lowest: float, highest: float) -> Tensor:
        return torch.empty(count, 1, 1, 1).uniform_(lowest, highest)

    def happens(share: float) -> Tensor:
        return (uniform(0, 1) < share).float()

    def field(side: int) -> Tensor:
        return functional.interpolate(torch.randn(count, 1, side, side), THUMBNAIL, mode="bilinear")

    margin, tall = happens(0.15) * uniform(0, 0.5), uniform(0.72, 1.08)
    wide, turn = (uniform(0.72, 1.08) + margin) * (2 * happens(0.5) - 1), uniform(-0.1, 0.1) * happens(0.5)
    rows = (wide, turn, uniform(-0.12, 0.12), -turn, tall + margin, tall - 1 + uniform(-0.04, 0.08))
    grid = functional.affine_grid(torch.cat(rows, 1).view(-1, 2, 3), list(thumbnails.shape), align_corners=False)
    levels = functional.grid_sample(thumbnails, grid, align_corners=False)
    levels = levels / levels.amax((1, 2, 3), keepdim=True).clamp(min=1e-6)
    lit = levels[:, :1] > 0
    soft = functional.avg_pool2d(levels, 3, 1, 1)
    levels = (levels + uniform(-0.8, 1) * happens(0.6) * (soft - levels)).clamp(min=0)
    depth = torch.linspace(0, 1, THUMBNAIL)[:, None]
    levels = (levels * (0.12 * field(4) + uniform(-0.7, 0.6) * depth).exp()) ** uniform(-0.45, 0.45).exp()
    levels = levels + uniform(-0.12, 0.08) * happens(0.5) + uniform(0, 0.02) * torch.randn_like(levels)
    # Colour flow leaves holes.
    levels = levels.clamp(min=0).minimum(uniform(0.6, 2)) * lit * (field(8) * happens(0.08) < 0.9)
    change = (levels[:, 1:] - levels[:, :1]) * uniform(-1, 0.3).exp() * happens(0.8)
    return torch.cat([levels[:, :1], levels[:, :1] + change], 1)


def draw_examples(lungs: Recordings, others: Recordings, count: int, chance: Chance) -> list[Tensor]:
    """The thumbnails of other scans, and those of lungs."""
    walls = others.walls()
    if not walls:
        raise SystemExit("--pictures holds no scan from a linear probe, which the chest walls are cut from")
    kinds: list[dict[Callable[[], list[Levels]], int]] = [
        {
            lambda: others.pair(chance): 45,
            lambda: heart(walls, chance): 17,
            lambda: organ(walls, chance): 24,
            lambda: vessel(walls, chance): 5,
            lambda: bone(walls, chance): 7,
            lambda: air(chance): 2,
        },
        {lambda: lungs.pair(chance): 35, lambda: lung(walls, chance): 65},
    ]
    examples = [torch.empty(count // 2, 2, THUMBNAIL, THUMBNAIL, dtype=torch.float16) for _ in kinds]
    for thumbnails, shares in zip(examples, kinds, strict=True):
        for number, draw in enumerate(chance.choices(list(shares), list(shares.values()), k=len(thumbnails))):
            thumbnails[number] = functional.avg_pool2d(torch.from_numpy(np.array(draw(), np.float32)), 2)
    return examples


def lung_loss(graph: Graph, examples: list[Tensor]) -> Callable[[], Tensor]:
    labels = torch.tensor([0.02, 0.98]).repeat_interleave(BATCH // 2)

    def loss() -> Tensor:
        batch = torch.cat([kind[torch.randint(len(kind), (BATCH // 2,))] for kind in examples])
        return surprise(logits_of(graph, varied(batch.float())), labels).mean()

    return loss


def lung_task(arguments: Namespace) -> TrainingTask:
    if not (arguments.lungs and arguments.pictures):
        raise SystemExit("the lung network needs --lungs and --pictures")
    lungs, others = Recordings(arguments.lungs), Recordings(arguments.pictures)
    examples = draw_examples(lungs, others, arguments.examples or 24000, Chance(arguments.seed))
    graph = lung_graph()
    return TrainingTask(graph, lung_loss(graph, examples), "lung", 5000, decay=0.2)
