"""The learned filter's two networks, and how they are trained."""

from argparse import Namespace
from collections.abc import Callable

import numpy as np
import torch
from finder.echoes import read_pictures
from graph import STEPS, Graph, Kind
from optimise import TrainingTask
from torch import Tensor

from learned_filter.anatomy import lightly_despeckled, packed
from learned_filter.examples import PICTURES, VOLUMES, Shape, cut_batch, simulate


def opened(graph: Graph, samples: int) -> Graph:
    # What an upsampling adds to the finer scale is at first only noise, and would be shut off for good.
    for layer in graph.layers:
        if layer.kind == Kind.UPSAMPLE_AND_ADD:
            graph.weights_of(layer.coarser - 1).matrix.data *= 0.1
            graph.weights_of(layer.coarser - 1).bias.data += 0.5
    # A gate that starts shut would never open.
    graph.weights_of(len(graph.layers) - 1).bias.data[2 * samples :] += 0.4
    return graph


def learned_graph() -> Graph:
    """For each square of 2x2 samples: two offsets and a gate for each of them."""
    graph = Graph(2, PICTURES.inputs, reads_levels=False)
    scales = [graph.convolve(0, 16, 16)]
    for outputs in (32, 48, 64):
        scales.append(graph.convolve(graph.convolve_strided(scales[-1], outputs), outputs, outputs))
    result = graph.convolve(scales.pop(), 48)
    result = graph.convolve(graph.upsample_and_add(scales.pop(), result), 32)
    result = graph.convolve(graph.convolve(graph.upsample_and_add(scales.pop(), result), 32), 16, side=1)
    graph.finish(graph.convolve(graph.upsample_and_add(scales.pop(), result), 16), 12, side=3)
    return opened(graph, PICTURES.samples)


def volume_graph() -> Graph:
    """The same for each cube. It reaches less far, since a volume has more speckles nearby and a tile more halo."""
    graph = Graph(3, VOLUMES.inputs, reads_levels=False)
    fine = graph.convolve(graph.convolve(0, 32, side=1), 32)
    middle = graph.convolve(graph.convolve_strided(fine, 48), 48)
    coarse = graph.convolve(graph.convolve(graph.convolve_strided(middle, 64), 64), 48, side=1)
    result = graph.convolve(graph.convolve(graph.upsample_and_add(middle, coarse), 48), 32, side=1)
    graph.finish(graph.convolve(graph.convolve(graph.upsample_and_add(fine, result), 32), 32, side=1), 24)
    return opened(graph, VOLUMES.samples)


def z_scores_of(graph: Graph, inputs: Tensor) -> Tensor:
    """As NetworkUnits::LevelOf."""
    first, second, gate = graph(inputs).chunk(3, 1)
    above, below = (half[:, : gate.shape[1]] for half in inputs.chunk(2, 1))
    offsets = first.clamp(-128, 127) + second.clamp(-128, 127)
    z_scores: Tensor = (offsets + (gate / 64).clamp(0, 1) * (above - below)) / STEPS
    return z_scores


def loss_of(z_scores: Tensor, targets: Tensor) -> Tensor:
    """The root of each crop's mean squared error, so that the small errors in plain tissue count too.

    Where the truth is flat, an error of over a third of a deviation is an invented structure, and costs extra.
    """
    truth, inside, flat = targets.split((z_scores.shape[1], 1, 1), 1)
    errors = z_scores - truth
    invented = torch.relu(errors.abs() - 0.33) * flat
    costs = (errors.square() + 2 * invented.square()).mean(1, keepdim=True) * inside
    return (costs.flatten(1).sum(1) / inside.flatten(1).sum(1) + 0.02).sqrt().mean()


def losses_for(
    graph: Graph, program: str, shape: Shape, count: int, batches: list[tuple[int, int]], arguments: Namespace
) -> Callable[[], Tensor]:
    """A batch is so many crops of so many places a side. Large ones teach the full reach, and small more scanners."""
    real = read_pictures(arguments.pictures) if arguments.pictures else []
    anatomies = packed([lightly_despeckled(picture) for picture in real])
    examples = simulate(arguments.programs / program, shape, anatomies, arguments.seed, arguments.examples or count)
    random = np.random.default_rng(arguments.seed)

    def loss() -> Tensor:
        inputs, targets = cut_batch(examples, *batches[random.integers(len(batches))], random)
        return loss_of(z_scores_of(graph, inputs), targets)

    return loss


def learned_task(arguments: Namespace) -> TrainingTask:
    graph = learned_graph()
    loss = losses_for(graph, "WriteExamples", PICTURES, 5000, [(12, 48), (7, 64), (7, 64), (3, 96)], arguments)
    return TrainingTask(graph, loss, "picture", steps=125000, decay=0.05)


def volume_task(arguments: Namespace) -> TrainingTask:
    graph = volume_graph()
    loss = losses_for(graph, "WriteVolumes", VOLUMES, 2400, [(5, 16), (5, 16), (3, 20), (2, 24)], arguments)
    return TrainingTask(graph, loss, "volume", steps=60000, decay=0.05)
