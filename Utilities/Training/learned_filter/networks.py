"""The learned filter's two networks."""

import torch
from graph import STEPS, Graph, Kind
from torch import Tensor
from torch.nn import functional

from learned_filter.examples import PICTURES, VOLUMES


def opened(graph: Graph, samples: int) -> Graph:
    # What an upsampling adds to the finer scale is at first only noise, and would be shut off for good.
    for layer in graph.layers:
        if layer.kind == Kind.UPSAMPLE_AND_ADD:
            graph.weights_of(layer.coarser - 1).matrix.data *= 0.1
            graph.weights_of(layer.coarser - 1).bias.data += 0.5
    # A gate that starts shut would never open.
    graph.weights_of(len(graph.layers) - 1).bias.data[2 * samples :] += 0.4
    return graph


def learned_graph(width: int = 1) -> Graph:
    """For each square of 2x2 samples: two offsets and a gate for each of them."""
    graph = Graph(2, PICTURES.inputs, reads_levels=False)
    first, second, third, fourth = (width * channels for channels in (16, 32, 48, 64))
    scales = [graph.convolve(0, first, first)]
    for outputs in (second, third, fourth):
        scales.append(graph.convolve(graph.convolve_strided(scales[-1], outputs), outputs, outputs))
    result = graph.convolve(scales.pop(), third)
    result = graph.convolve(graph.upsample_and_add(scales.pop(), result), second)
    result = graph.convolve(graph.convolve(graph.upsample_and_add(scales.pop(), result), second), first, side=1)
    graph.finish(graph.convolve(graph.upsample_and_add(scales.pop(), result), first), 12, side=3)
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
    # Convolutions are fastest with the channels last, and all else with them first.
    layout = torch.channels_last if graph.dimensions == 2 else torch.channels_last_3d
    first, second, gate = graph(inputs.contiguous(memory_format=layout)).chunk(3, 1)
    above, below = (half[:, : gate.shape[1]].float() for half in inputs.chunk(2, 1))
    offsets = functional.hardtanh(first, -128, 127) + functional.hardtanh(second, -128, 127)
    return (offsets + functional.hardtanh(gate, 0, 64) * ((above - below) / 64)) / STEPS
