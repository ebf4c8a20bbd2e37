"""Random crops of the examples, cut on the device that trains, since a GPU would otherwise wait for them."""

from functools import cache

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from learned_filter.examples import Example

Whole = NDArray[np.int64]


@cache
def turned_channels(inputs: int, order: tuple[int, ...], mirrors: tuple[bool, ...]) -> list[int]:
    """The inputs' and then the targets', once those axes are mirrored and then all are put in that order."""
    dimensions = len(order)
    corners = np.arange(2**dimensions).reshape([2] * dimensions)
    samples = np.flip(corners, np.flatnonzero(mirrors).tolist()).transpose(order).ravel().tolist()
    half = list(range(inputs // 2))
    half[: len(samples)] = samples
    # The channels count the axes from x.
    half[-dimensions:] = [half[-1] - axis for axis in reversed(order)]
    return [*half, *(len(half) + channel for channel in half), *samples, len(samples), len(samples) + 1]


class Batches:
    """All examples end to end, with a row for each place."""

    def __init__(self, examples: list[Example], device: str) -> None:
        """Empties the list as it goes, so that nothing is held twice."""
        self.sizes = np.array([inputs.shape[:-1] for inputs, _ in examples])
        ends = self.sizes.prod(1).cumsum()
        self.starts = ends - self.sizes.prod(1)
        self.strides = self.sizes.prod(1, keepdims=True) // self.sizes.cumprod(1)
        self.inside = np.concatenate([targets[..., -2].ravel() != 0 for _, targets in examples])
        self.inputs = torch.empty(ends[-1], examples[0][0].shape[-1], dtype=torch.uint8, device=device)
        self.targets = torch.empty(ends[-1], examples[0][1].shape[-1], dtype=torch.float16, device=device)
        for start, end in zip(self.starts[::-1], ends[::-1], strict=True):
            for rows, part in zip((self.inputs, self.targets), examples.pop(), strict=True):
                rows[start:end] = torch.from_numpy(part).flatten(0, -2)

    def corners(self, count: int, side: int, random: np.random.Generator) -> tuple[Whole, Whole]:
        """The first row of each crop, whose middle is tissue, and the rows to a step along each of its axes."""
        large = np.flatnonzero(self.sizes.min(1) >= side)
        rows, strides = self.starts[:0], self.strides[:0]
        for _ in range(1000 if len(large) else 0):
            chosen = random.choice(large, 2 * count)
            steps = self.strides[chosen]
            firsts = self.starts[chosen] + (random.integers(self.sizes[chosen] - side + 1) * steps).sum(1)
            kept = self.inside[firsts + side // 2 * steps.sum(1)]
            rows, strides = np.concatenate([rows, firsts[kept]]), np.concatenate([strides, steps[kept]])
            if len(rows) >= count:
                return rows[:count], strides[:count]
        raise SystemExit("too few of the simulated scans are large enough; give more --examples")

    def cut(self, count: int, side: int, random: np.random.Generator) -> tuple[Tensor, Tensor]:
        """By crop, channel, (z,) y and x. A picture's beam mostly runs down, and a volume's along any axis."""
        rows, strides = self.corners(count, side, random)
        dimensions, inputs = strides.shape[1], self.inputs.shape[1]
        orders = np.tile(np.arange(dimensions), (count, 1))
        if dimensions == 3:
            orders = random.permuted(orders, axis=1)
        mirrors = random.random(strides.shape) < (0.5 if dimensions == 3 else np.array([0.25, 0.5]))
        rows = rows + (side - 1) * (strides * mirrors).sum(1)
        strides = np.take_along_axis(np.where(mirrors, -strides, strides), orders, 1)
        channels = [turned_channels(inputs, tuple(o), tuple(m)) for o, m in zip(orders, mirrors, strict=True)]

        plan = torch.from_numpy(np.column_stack([rows, strides, channels])).to(self.inputs.device, non_blocking=True)
        places, steps = plan[:, :1], torch.arange(side, device=plan.device)
        for axis in range(dimensions):
            places = (places[:, :, None] + plan[:, 1 + axis, None, None] * steps).flatten(1)

        def taken(part: Tensor, order: Tensor) -> Tensor:
            crops = part.index_select(0, places.flatten()).view(count, -1, part.shape[1])
            turned = crops.transpose(1, 2).gather(1, order[:, :, None].expand(-1, -1, crops.shape[1]))
            return turned.view(count, -1, *[side] * dimensions)

        first = 1 + dimensions + inputs
        return taken(self.inputs, plan[:, 1 + dimensions : first]), taken(self.targets, plan[:, first:])
