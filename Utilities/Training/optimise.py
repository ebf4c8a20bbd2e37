"""The loss and the training loop."""

import time
from collections.abc import Callable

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


def train(network: Network, examples: list[Tensor], steps: int, seed: int, save: Callable[[], None]) -> None:
    random = np.random.default_rng(seed)
    hidden = [layer.get_parameter("weight") for layer in network.layers[1:-1]]
    others = [parameter for parameter in network.parameters() if all(parameter is not weight for weight in hidden)]
    optimisers = [
        torch.optim.Muon(hidden, lr=2e-3, weight_decay=0.02, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, lr=2e-3, weight_decay=0),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / 100, 1 - step / steps))
        for optimiser in optimisers
    ]
    # Half precision is faster only where the processor has it.
    halved = torch.cpu._is_avx512_bf16_supported()
    start, losses = time.monotonic(), []
    for step in range(1, steps + 1):
        batch = cut_batch(examples, BATCH, SIDE, random)
        with torch.autocast("cpu", torch.bfloat16, enabled=halved):
            outputs = network(batch[:, :INPUTS].contiguous(memory_format=torch.channels_last))
        loss = loss_of(outputs.float(), batch)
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
