"""The learned filter's network, and how it is trained."""

from argparse import Namespace

import numpy as np
import torch
from finder.echoes import read_pictures
from graph import STEPS, Graph, Kind
from optimise import Lesson
from torch import Tensor

from learned_filter.anatomy import lightly_despeckled, packed
from learned_filter.examples import INPUTS, cut_batch, simulate

WEIGHTS = "Modules/Algorithms/despeckleLearnedGraph.inc"
# So many crops of so many squares a side. The large ones teach the full reach, and the small ones more scanners.
BATCHES = ((12, 48), (7, 64), (7, 64), (3, 96))


def learned_graph() -> Graph:
    """For each square of 2x2 samples: two offsets and a gate for each of them."""
    graph = Graph(2, INPUTS, reads_levels=False)
    scales = [graph.convolve(0, 16, 16)]
    for outputs in (32, 48, 64):
        scales.append(graph.convolve(graph.halve(scales[-1], outputs), outputs, outputs))
    result = graph.convolve(scales.pop(), 48)
    result = graph.convolve(graph.join(scales.pop(), result), 32)
    result = graph.convolve(graph.convolve(graph.join(scales.pop(), result), 32), 16, side=1)
    graph.finish(graph.convolve(graph.join(scales.pop(), result), 16), 12, side=3)
    # What a join adds to the finer scale is at first only noise, and would be shut off for good.
    for layer in graph.layers:
        if layer.kind == Kind.JOIN:
            graph.weights_of(layer.coarser - 1).matrix.data *= 0.1
            graph.weights_of(layer.coarser - 1).bias.data += 0.5
    # A gate that starts shut would never open.
    graph.weights_of(len(graph.layers) - 1).bias.data[8:] += 0.4
    return graph


def heights_of(graph: Graph, inputs: Tensor) -> Tensor:
    """As ApplyOutputs in despeckleLearned.cxx."""
    first, second, gate = graph(inputs).split(4, 1)
    offsets = first.clamp(-128, 127) + second.clamp(-128, 127)
    heights: Tensor = (offsets + (gate / 64).clamp(0, 1) * (inputs[:, :4] - inputs[:, 8:12])) / STEPS
    return heights


def loss_of(heights: Tensor, targets: Tensor) -> Tensor:
    """The root of each crop's mean squared error, so that the small errors in plain tissue count too.

    Where the truth is flat, an error of over a third of a deviation is an invented structure, and costs extra.
    """
    truth, inside, flat = targets.split((4, 1, 1), 1)
    errors = heights - truth
    invented = torch.relu(errors.abs() - 0.33) * flat
    costs = (errors.square() + 2 * invented.square()).mean(1, keepdim=True) * inside
    return (costs.sum((1, 2, 3)) / inside.sum((1, 2, 3)) + 0.02).sqrt().mean()


def learned_lesson(arguments: Namespace) -> Lesson:
    real = read_pictures(arguments.pictures) if arguments.pictures else []
    anatomies = packed([lightly_despeckled(picture) for picture in real])
    count = arguments.examples or 5000
    examples = simulate(arguments.programs / "WriteExamples", anatomies, arguments.seed, count, workers=2)
    graph = learned_graph()
    random = np.random.default_rng(arguments.seed)

    def loss() -> Tensor:
        inputs, targets = cut_batch(examples, *BATCHES[random.integers(len(BATCHES))], random)
        return loss_of(heights_of(graph, inputs), targets)

    return Lesson(graph, loss, WEIGHTS, steps=125000, decay=0.05)
