"""Write a network as C++ tables: its weights, and what the tests expect of them."""

from pathlib import Path
from textwrap import fill

import numpy as np
import torch
from tables import write_table

from learned_filter.network import INPUTS, Network


def halved_weights(network: Network) -> bytes:
    """Layer by layer, the weights and then the biases, as big-endian IEEE half precision."""
    values = torch.cat([parameter.detach().flatten() for parameter in network.parameters()])
    return bytes(values.numpy().astype(">f2").tobytes())


def network_of(weights: bytes) -> Network:
    network = Network(padded=False)
    values = torch.from_numpy(np.frombuffer(weights, ">f2").astype(np.float32))
    torch.nn.utils.vector_to_parameters(values, network.parameters())
    return network


def write_expected_outputs(weights: bytes, path: Path) -> None:
    y, x, channel = np.mgrid[:60, :64, :INPUTS]
    inputs = ((x * 7 + y * 13 + channel * 5 + x * y) % 17 - 8) / 6 + (x > 33)
    with torch.no_grad():
        outputs = network_of(weights)(torch.from_numpy(inputs).float().permute(2, 0, 1)[None])
    numbers = ", ".join(f"{value:.6f}" for value in outputs[0].permute(1, 2, 0).flatten())
    write_table("PyTorch's outputs for a patterned input, by y, x and channel", f"{fill(numbers, 120)}\n", path)
