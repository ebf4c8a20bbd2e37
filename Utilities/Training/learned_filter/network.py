"""The U-Net, as Modules/Algorithms/despeckleNetwork.cxx runs it."""

import torch
from torch import Tensor, nn
from torch.nn import functional

INPUTS, OUTPUTS = 8, 4
FINE, MIDDLE, COARSE = 16, 32, 48


class Convolution(nn.Module):
    """Holds its weights as a matrix, which the Muon optimiser needs: a row for each output, by y, x and input."""

    def __init__(self, inputs: int, outputs: int, side: int, gain: float = 1.0) -> None:
        super().__init__()
        self.side = side
        taps = inputs * side * side
        self.weight = nn.Parameter(torch.randn(outputs, taps) * gain * (2 / taps) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, values: Tensor, padded: bool) -> Tensor:
        kernel = self.weight.view(len(self.bias), self.side, self.side, -1).permute(0, 3, 1, 2)
        return functional.conv2d(values, kernel, self.bias, padding=self.side // 2 if padded else 0)


def add_centred(larger: Tensor, smaller: Tensor) -> Tensor:
    margin = (larger.shape[-1] - smaller.shape[-1]) // 2
    return smaller + (larger[..., margin:-margin, margin:-margin] if margin else larger)


class Network(nn.Module):
    """Training pads each layer with zeros. The filter does not: it reads a halo, and each layer shrinks it."""

    def __init__(self, padded: bool = True) -> None:
        super().__init__()
        self.padded = padded
        shapes = [
            (INPUTS, FINE, 3, 1.0),
            (FINE, FINE, 3, 1.0),
            (FINE, MIDDLE, 3, 1.0),
            (MIDDLE, MIDDLE, 3, 1.0),
            (MIDDLE, COARSE, 3, 1.0),
            (COARSE, COARSE, 3, 1.0),
            (COARSE, COARSE, 3, 1.0),
            (COARSE, COARSE, 3, 1.0),
            (COARSE, MIDDLE, 1, 0.5),
            (MIDDLE, MIDDLE, 3, 1.0),
            (MIDDLE, FINE, 1, 0.5),
            (FINE, FINE, 3, 1.0),
            (FINE, OUTPUTS, 3, 0.1),
        ]
        self.layers = nn.ModuleList(Convolution(*shape) for shape in shapes)

    def rectified(self, values: Tensor, numbers: range) -> Tensor:
        for number in numbers:
            values = functional.relu(self.layers[number](values, self.padded), inplace=True)
        return values

    def joined(self, skipped: Tensor, coarser: Tensor, number: int) -> Tensor:
        widened = functional.interpolate(self.layers[number](coarser, self.padded), scale_factor=2.0)
        return self.rectified(add_centred(skipped, widened), range(number + 1, number + 2))

    def forward(self, inputs: Tensor) -> Tensor:
        fine = self.rectified(inputs, range(2))
        middle = self.rectified(functional.avg_pool2d(fine, 2), range(2, 4))
        coarse = self.rectified(functional.avg_pool2d(middle, 2), range(4, 8))
        outputs: Tensor = self.layers[12](self.joined(fine, self.joined(middle, coarse, 8), 10), self.padded)
        return outputs
