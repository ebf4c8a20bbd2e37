"""A 2D or 3D graph of layers in 8-bit arithmetic, as Modules/Network runs it.

Training sees an activation's byte as byte / 32. A weight is a whole number up to 63, times a scale for each output.
"""

import io
import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

FORMAT_VERSION = 1
STEPS = 32
LARGEST_WEIGHT = 63
LANES = 16
BRIGHTEST = 255 / STEPS
# An output's byte of 128 stands for zero.
MIDDLE = 128 / STEPS


class Kind(IntEnum):
    CONVOLUTION = 0
    STRIDED_CONVOLUTION = 1
    UPSAMPLE_AND_ADD = 2


@dataclass
class Layer:
    kind: Kind
    source: int
    coarser: int = 0
    side: int = 0


def rounded(values: Tensor) -> Tensor:
    """Rounds, and lets the gradient pass as if it did not."""
    return values + (values.round() - values).detach()


class Weights(nn.Module):
    """A matrix, which the Muon optimiser needs: a row for each output, by z, y, x and input."""

    def __init__(self, taps: int, outputs: int, reads_levels: bool) -> None:
        super().__init__()
        self.reads_levels = reads_levels
        self.matrix = nn.Parameter(torch.randn(outputs, taps) * (2 / taps) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def values(self) -> Tensor:
        # Neighbouring grey levels are much alike, so their differences would otherwise be learned far too slowly.
        return 2.5 * (self.matrix - 0.85 * self.matrix.mean(1, keepdim=True)) if self.reads_levels else self.matrix

    def assign(self, values: Tensor, bias: Tensor) -> None:
        self.matrix.data = (values + 0.85 / 0.15 * values.mean(1, keepdim=True)) / 2.5 if self.reads_levels else values
        self.bias.data = bias

    def integers(self) -> tuple[Tensor, Tensor, Tensor]:
        """The weights, the biases, and the scales that turn their sums into bytes."""
        values = self.values()
        scales = values.detach().abs().amax(1).clamp(min=1e-3) / LARGEST_WEIGHT
        return rounded(values / scales[:, None]), rounded(self.bias * STEPS / scales), scales


class Graph(nn.Module):
    """Each method adds a layer, and returns the number of its result. The input is number 0, and the last the output.

    Every layer sees zeros beyond the picture.
    """

    def __init__(self, dimensions: int, inputs: int, reads_levels: bool = True) -> None:
        super().__init__()
        self.reads_levels = reads_levels
        self.dimensions = dimensions
        self.channels = [inputs]
        self.layers: list[Layer] = []
        self.weights = nn.ModuleDict()
        self.rounds = False
        self.bfloat16 = False

    def add(self, layer: Layer, outputs: int) -> int:
        if layer.source and self.channels[layer.source] % LANES:
            raise ValueError(f"the channels of a hidden layer must be a multiple of {LANES}")
        if layer.kind != Kind.UPSAMPLE_AND_ADD:
            taps = layer.side**self.dimensions * self.channels[layer.source]
            self.weights[str(len(self.layers))] = Weights(taps, outputs, self.reads_levels and layer.source == 0)
        self.layers.append(layer)
        self.channels.append(outputs)
        return len(self.layers)

    def convolve(self, source: int, *outputs: int, side: int = 3) -> int:
        for count in outputs:
            source = self.add(Layer(Kind.CONVOLUTION, source, side=side), count)
        return source

    def convolve_strided(self, source: int, outputs: int) -> int:
        return self.add(Layer(Kind.STRIDED_CONVOLUTION, source, side=2), outputs)

    def upsample_and_add(self, source: int, coarser: int) -> int:
        return self.add(Layer(Kind.UPSAMPLE_AND_ADD, source, coarser), self.channels[source])

    def finish(self, source: int, outputs: int, side: int = 1) -> None:
        weights = self.weights_of(self.convolve(source, outputs, side=side) - 1)
        weights.matrix.data *= 0.05
        weights.bias.data += MIDDLE

    def weights_of(self, number: int) -> Weights:
        weights = self.weights[str(number)]
        assert isinstance(weights, Weights)
        return weights

    def matrices(self) -> list[Tensor]:
        """Those of the hidden layers."""
        return [self.weights_of(int(number)).matrix for number in list(self.weights)[1:-1]]

    def summed(self, layer: Layer, values: Tensor, matrix: Tensor, bias: Tensor | None) -> Tensor:
        kernel = matrix.view(len(matrix), *[layer.side] * self.dimensions, -1).movedim(-1, 1)
        convolution = functional.conv2d if self.dimensions == 2 else functional.conv3d
        if layer.kind == Kind.CONVOLUTION:
            return convolution(values, kernel, bias, padding=layer.side // 2)
        padding = [side for length in reversed(values.shape[2:]) for side in (0, length % 2)]
        return convolution(functional.pad(values, padding) if any(padding) else values, kernel, bias, stride=2)

    @staticmethod
    def upsampled_sum(fine: Tensor, coarse: Tensor) -> Tensor:
        doubled: Tensor = functional.interpolate(coarse, scale_factor=2.0)
        return fine + doubled[tuple(slice(length) for length in fine.shape)]

    def forward(self, inputs: Tensor) -> Tensor:
        """From bytes to bytes less 128, which are not clamped, so that a wrong output always has a gradient."""
        precision = torch.bfloat16 if self.bfloat16 and not self.rounds else torch.float32
        maps = [inputs.to(self.weights_of(0).bias.device, precision) / STEPS]
        for number, layer in enumerate(self.layers):
            if layer.kind == Kind.UPSAMPLE_AND_ADD:
                values = self.upsampled_sum(maps[layer.source], maps[layer.coarser])
            else:
                weights = self.weights_of(number)
                matrix = weights.values()
                if self.rounds:
                    integers, _, scales = weights.integers()
                    matrix = integers * scales[:, None]
                values = self.summed(layer, maps[layer.source], matrix.to(precision), weights.bias.to(precision))
            if number + 1 < len(self.layers):
                values = functional.hardtanh(values, 0, BRIGHTEST)
                if self.rounds:
                    values.data.mul_(STEPS).round_().div_(STEPS)
            maps.append(values)
        return ((maps[-1].contiguous().float() - MIDDLE) * STEPS).to(inputs.device)

    def exactly(self, inputs: Tensor) -> Tensor:
        """The bytes that the runner must give."""
        maps = [inputs.double()]
        for number, layer in enumerate(self.layers):
            if layer.kind == Kind.UPSAMPLE_AND_ADD:
                values = self.upsampled_sum(maps[layer.source], maps[layer.coarser])
            else:
                integers, biases, scales = map(Tensor.detach, self.weights_of(number).integers())
                sums = self.summed(layer, maps[layer.source], integers.double().round(), biases.double().round())
                values = (sums.float().movedim(1, -1) * scales).movedim(-1, 1).round().double()
            maps.append(values.clamp(0, 255))
        return maps[-1].to(torch.uint8)

    def checksum(self) -> int:
        """Of the outputs for a patterned input, by z, y, x and channel."""
        z, y, x, channel = np.mgrid[: 1 if self.dimensions == 2 else 11, :45, :70, : self.channels[0]]
        inputs = (x * 7 + y * 13 + z * 3 + channel * 5 + x * y) % 61 + 150 * (x == 33) + y
        outputs = self.exactly(torch.from_numpy(inputs if self.dimensions == 2 else inputs[None]).movedim(-1, 1))
        return zlib.adler32(outputs.movedim(1, -1).numpy().tobytes())

    def stored(self) -> bytes:
        """As docs/weights.md describes."""
        parts = [struct.pack("4B", FORMAT_VERSION, self.dimensions, self.channels[0], len(self.layers))]
        for number, layer in enumerate(self.layers):
            fields = (layer.kind, layer.source, layer.coarser, layer.side, self.channels[number + 1])
            parts.append(struct.pack("5B", *fields))
            if layer.kind != Kind.UPSAMPLE_AND_ADD:
                integers, biases, scales = map(Tensor.detach, self.weights_of(number).integers())
                for values, code in ((scales, ">f4"), (biases.round(), ">i4"), (integers.round(), "i1")):
                    parts.append(values.numpy().astype(code).tobytes())
        return b"".join(parts)

    def load(self, stored: bytes) -> None:
        """Takes the weights of a stored graph of the same shape."""
        stream, own = io.BytesIO(stored), io.BytesIO(self.stored())
        if len(stored) != len(own.getvalue()) or stream.read(4) != own.read(4):
            raise ValueError("its network has another shape")
        for number, layer in enumerate(self.layers):
            stream.read(5)
            if layer.kind != Kind.UPSAMPLE_AND_ADD:
                weights = self.weights_of(number)
                outputs, taps = weights.matrix.shape
                scales, biases, integers = (
                    torch.from_numpy(np.frombuffer(stream.read(size), code).astype(np.float32))
                    for size, code in ((4 * outputs, ">f4"), (4 * outputs, ">i4"), (outputs * taps, "i1"))
                )
                weights.assign(integers.view(outputs, taps) * scales[:, None], biases * scales / STEPS)
