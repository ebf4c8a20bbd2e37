"""The loss and the training loop."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from examples import cut_batch
from network import INPUTS, Network
from torch import Tensor
from torch.nn import functional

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


class Muon(torch.optim.Optimizer):
    """Momentum, made orthogonal (Jordan and others, 2024).

    PyTorch's own works in half precision, which on most processors takes a quarter of the whole step.
    """

    def __init__(self, matrices: list[Tensor], rate: float, decay: float) -> None:
        super().__init__(matrices, {"lr": rate})
        self.decay = decay
        self.momenta = [torch.zeros_like(matrix) for matrix in matrices]

    def step(self, closure: Any = None) -> Any:
        (group,) = self.param_groups
        for matrix, momentum in zip(group["params"], self.momenta, strict=True):
            update = matrix.grad.lerp(momentum.lerp_(matrix.grad, 0.05), 0.95)
            update /= update.norm() + 1e-7
            for _ in range(5):
                gram = update @ update.T
                update = 3.4445 * update + (-4.775 * gram + 2.0315 * gram @ gram) @ update
            matrix.data -= group["lr"] * (self.decay * matrix.data + 0.2 * max(matrix.shape) ** 0.5 * update)


def train(network: Network, examples: list[Tensor], steps: int, seed: int, save: Callable[[], None]) -> None:
    random = np.random.default_rng(seed)
    hidden: list[Tensor] = [layer.get_parameter("weight") for layer in network.layers[1:-1]]
    others = [parameter for parameter in network.parameters() if all(parameter is not weight for weight in hidden)]
    optimisers = [
        Muon(hidden, rate=2e-3, decay=0.02),
        torch.optim.AdamW(others, lr=2e-3, weight_decay=0),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / 100, 1 - step / steps))
        for optimiser in optimisers
    ]
    start, losses = time.monotonic(), []
    for step in range(1, steps + 1):
        batch = cut_batch(examples, BATCH, SIDE, random)
        outputs = network(batch[:, :INPUTS].contiguous(memory_format=torch.channels_last))
        loss = loss_of(outputs, batch)
        network.zero_grad()
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        losses.append(loss.item())
        if step % 1000 == 0 or step == steps:
            print(f"step {step}: loss {np.mean(losses[-1000:]):.4f}, {time.monotonic() - start:.0f} s", flush=True)
            save()
