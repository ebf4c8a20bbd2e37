"""The training loop, for every network."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import torch
from checkpoint import Checkpoint, Part
from graph import Graph
from muon import Muon
from torch import Tensor

# Rounding slows a step, and the weights soon settle to it.
ROUNDS_FROM = 0.9


@dataclass
class TrainingTask:
    graph: Graph
    # Of a new batch. One that draws from PyTorch's generator alone gets the same batches in a run that was stopped.
    loss: Callable[[], Tensor]
    # Of the network in a weights file.
    name: str
    steps: int
    decay: float
    # Of the examples, where the task can tell.
    checksum: int = 0


def train(task: TrainingTask, rate: float, seed: int, checkpoint: Checkpoint, save_every: int) -> None:
    network, hidden = task.graph, task.graph.matrices()
    others = [parameter for parameter in network.parameters() if all(parameter is not weight for weight in hidden)]
    optimisers = [Muon(hidden, rate=rate, decay=task.decay), torch.optim.AdamW(others, weight_decay=0, foreach=True)]
    parts: list[Part] = [network, *optimisers]
    done = checkpoint.restore(parts)
    if done:
        print(f"going on from step {done} in {checkpoint.path}", flush=True)
    start = time.monotonic()
    # They stay on the device, so that no step waits for the one before.
    losses = []
    for step in range(done + 1, task.steps + 1):
        torch.default_generator.manual_seed(seed * 10_000_019 + step)
        network.rounds = step / task.steps > ROUNDS_FROM
        loss = task.loss()
        network.zero_grad()
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1, foreach=True)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min(step / 100, 1 - (step - 1) / task.steps)
            optimiser.step()
        losses.append(loss.detach())
        if step % save_every == 0 or step == task.steps:
            checkpoint.save(step, parts)
            print(f"step {step}: loss {torch.stack(losses).mean():.4f}, {time.monotonic() - start:.0f} s", flush=True)
            losses.clear()
