"""How the learned filter is trained."""

from argparse import Namespace

import numpy as np
import torch
from optimise import Lesson
from tables import write_weights
from torch import Tensor
from torch.nn import functional

from learned_filter.examples import cut_batch, simulate
from learned_filter.export import halved_weights, write_expected_outputs
from learned_filter.network import INPUTS, Network

WEIGHTS = "Modules/Algorithms/despeckleNetworkWeights.inc"
BATCH, SIDE, BORDER = 12, 56, 3


def loss_of(outputs: Tensor, batch: Tensor) -> Tensor:
    """The root of each crop's mean squared error, so that the small errors in plain tissue count too.

    Where the truth is flat, an error of over a third of a deviation is an invented structure, and costs extra.
    """
    inner = (..., slice(BORDER, -BORDER), slice(BORDER, -BORDER))
    truth, inside = batch[:, INPUTS:-1], batch[:, -1:][inner]
    errors = (outputs - truth)[inner]
    # The local mean is input 4, in units of two deviations.
    levels = truth[:, :1] + 2 * batch[:, 4:5]
    around = torch.stack([levels.roll(shift, axis)[inner] for shift in (-BORDER, -1, 1, BORDER) for axis in (2, 3)])
    flat = (around - levels[inner]).abs().amax(0) < 0.15
    invented = functional.relu(errors.abs() - 0.33) * flat
    costs = (errors.square() + 6 * invented.square()).mean(1, keepdim=True) * inside
    return (costs.sum((1, 2, 3)) / inside.sum((1, 2, 3)) + 0.01).sqrt().mean()


def learned_lesson(arguments: Namespace) -> Lesson:
    examples = simulate(arguments.programs / "WriteExamples", arguments.seed, arguments.examples or 4000, workers=2)
    network = Network()
    random = np.random.default_rng(arguments.seed)

    def loss(progress: float) -> Tensor:
        batch = cut_batch(examples, BATCH, SIDE, random)
        return loss_of(network(batch[:, :INPUTS].contiguous(memory_format=torch.channels_last)), batch)

    def save() -> None:
        weights = halved_weights(network)
        write_weights(weights, "the weights in half precision", arguments.output / WEIGHTS)
        write_expected_outputs(weights, arguments.output / "Testing/Unit/PyTorchOutputs.inc")

    matrices: list[Tensor] = [layer.get_parameter("weight") for layer in network.layers[1:-1]]
    return Lesson(network, matrices, loss, save, steps=36000, decay=0.02)
