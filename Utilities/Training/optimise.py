"""The training loop, for every network."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
import weights_file
from graph import Graph
from torch import Tensor

ROOT = Path(__file__).resolve().parents[2]
# Rounding slows a step, and the weights soon settle to it.
ROUNDS_FROM = 0.85


@dataclass
class TrainingTask:
    graph: Graph
    # Of a new batch.
    loss: Callable[[], Tensor]
    # Of the network in a weights file.
    name: str
    steps: int
    decay: float

    def save(self, output: Path | None) -> None:
        """With no output, it replaces the built-in network, and the checksum that the tests hold its outputs to."""
        weights_file.add(output or ROOT / f"Modules/Weights/{self.name}.weights", self.name, self.graph.stored())
        if output is None:
            (ROOT / f"Testing/Unit/Checksums/{self.name}.txt").write_text(f"{self.graph.checksum()}\n")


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


def train(task: TrainingTask, steps: int, rate: float, output: Path | None, bfloat16: bool) -> None:
    network, hidden = task.graph, task.graph.matrices()
    others = [parameter for parameter in network.parameters() if all(parameter is not weight for weight in hidden)]
    optimisers = [
        Muon(hidden, rate=rate, decay=task.decay),
        torch.optim.AdamW(others, lr=rate, weight_decay=0),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(optimiser, lambda step: min((step + 1) / 100, 1 - step / steps))
        for optimiser in optimisers
    ]
    network.bfloat16 = bfloat16
    start, losses = time.monotonic(), []
    for step in range(1, steps + 1):
        network.rounds = step / steps > ROUNDS_FROM
        loss = task.loss()
        network.zero_grad()
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            with torch.autocast("cpu", enabled=bfloat16):
                optimiser.step()
            schedule.step()
        losses.append(loss.item())
        if step % 1000 == 0 or step == steps:
            print(f"step {step}: loss {np.mean(losses[-1000:]):.4f}, {time.monotonic() - start:.0f} s", flush=True)
            task.save(output)
