"""What a result costs, in deviations of the speckle."""

from dataclasses import dataclass

import torch
from torch import Tensor

# Where the truth is flat, an error of over this is a spot.
SPOT = 0.33
# Truth that is this far from its surroundings is a finding.
FINDING = 0.8


@dataclass
class Surcharges:
    spots: float
    ripple: float
    patches: float
    fading: float


def steps_of(errors: Tensor, flat: Tensor, apart: int) -> Tensor:
    """The sum of the differences between flat places that lie so far apart along an axis."""
    total = errors.new_zeros(())
    for axis in range(2, errors.dim()):
        length = errors.shape[axis] - apart
        differences = errors.narrow(axis, apart, length) - errors.narrow(axis, 0, length)
        total = total + (differences.abs() * (flat.narrow(axis, apart, length) * flat.narrow(axis, 0, length))).sum()
    return total / (errors.dim() - 2)


def loss_of(z_scores: Tensor, targets: Tensor, surcharges: Surcharges) -> Tensor:
    """The root of each crop's mean squared error, so that the small errors in plain tissue count too.

    Where the truth is flat, whatever else the result shows is invented, and costs extra: spots by their height, and
    ripple and patches by their steps, however faint. A finding that fades costs extra too, or the cheapest way to make
    no spot would be to keep no stone.
    """
    truth, inside, flat = targets.split((z_scores.shape[1], 1, 1), 1)
    flat = flat * inside
    errors = z_scores - truth
    means = errors.mean(1, keepdim=True)
    spots = torch.relu(means.abs() - SPOT).square() * flat
    faded = (truth.abs() > FINDING) & (errors * truth < 0)
    squares = errors.square() * (1 + surcharges.fading * faded)
    costs = squares.mean(1, keepdim=True) * inside + surcharges.spots * spots
    roots = (costs.flatten(1).sum(1) / inside.flatten(1).sum(1) + 0.02).sqrt()
    ripple = ((errors - means).abs().mean(1, keepdim=True) * flat).sum()
    return roots.mean() + (surcharges.ripple * ripple + surcharges.patches * steps_of(means, flat, 3)) / inside.sum()
