"""The optimiser of the hidden layers."""

from typing import Any

import torch
from torch import Tensor


def orthogonal(matrices: list[Tensor]) -> list[Tensor]:
    """By Newton and Schulz's iteration. It runs on the Gram matrices, which are small, and on all of them at once."""
    rows = max(len(matrix) for matrix in matrices)
    grams = matrices[0].new_zeros(len(matrices), rows, rows)
    for gram, matrix in zip(grams, matrices, strict=True):
        gram[: len(matrix), : len(matrix)] = matrix @ matrix.T
    squares = grams.diagonal(dim1=1, dim2=2).sum(1)[:, None, None] + 1e-14
    grams /= squares
    identity = torch.eye(rows, device=grams.device)
    turns = identity / squares.sqrt()
    for _ in range(5):
        turn = torch.baddbmm(3.4445 * identity - 4.775 * grams, grams, grams, alpha=2.0315)
        turns, grams = turn @ turns, turn @ grams @ turn
    return [turn[: len(matrix), : len(matrix)] @ matrix for turn, matrix in zip(turns, matrices, strict=True)]


class Muon(torch.optim.Optimizer):
    """Momentum, made orthogonal (Jordan and others, 2024).

    PyTorch's own works in half precision, which on most processors takes a quarter of the whole step.
    """

    def __init__(self, matrices: list[Tensor], rate: float, decay: float) -> None:
        super().__init__(matrices, {"lr": rate, "decay": decay})
        for matrix in matrices:
            self.state[matrix]["momentum"] = torch.zeros_like(matrix)

    def step(self, closure: Any = None) -> Any:
        (group,) = self.param_groups
        matrices, rate = group["params"], group["lr"]
        updates = [m.grad.lerp(self.state[m]["momentum"].lerp_(m.grad, 0.05), 0.95) for m in matrices]
        for matrix, update in zip(matrices, orthogonal(updates), strict=True):
            matrix.data.mul_(1 - rate * group["decay"]).sub_(update, alpha=rate * 0.2 * max(matrix.shape) ** 0.5)
