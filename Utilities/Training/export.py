"""Write a network as C++ tables: its weights, and what the tests expect of them."""

import hashlib
from pathlib import Path
from textwrap import fill

import numpy as np
import torch
from network import INPUTS, Network

WRITTEN_BY = "// Written by Utilities/Training/train.py.\n"


def halved_weights(network: Network) -> bytes:
    """Layer by layer, the weights and then the biases, as big-endian IEEE half precision."""
    values = torch.cat([parameter.detach().flatten() for parameter in network.parameters()])
    return bytes(values.numpy().astype(">f2").tobytes())


def network_of(weights: bytes) -> Network:
    network = Network(padded=False)
    values = torch.from_numpy(np.frombuffer(weights, ">f2").astype(np.float32))
    torch.nn.utils.vector_to_parameters(values, network.parameters())
    return network


def write_weights(weights: bytes, path: Path) -> None:
    digits = weights.hex()
    rows = "".join(f'"{digits[start : start + 116]}",\n' for start in range(0, len(digits), 116))
    version = hashlib.sha256(weights).hexdigest()[:8]
    path.write_text(f'// The version, then the weights in half precision.\n{WRITTEN_BY}"{version}",\n{rows}')


def read_weights(path: Path) -> bytes:
    return bytes.fromhex("".join(path.read_text().split('"')[3::2]))


def write_expected_outputs(weights: bytes, path: Path) -> None:
    y, x, channel = np.mgrid[:60, :64, :INPUTS]
    inputs = ((x * 7 + y * 13 + channel * 5 + x * y) % 17 - 8) / 6 + (x > 33)
    with torch.no_grad():
        outputs = network_of(weights)(torch.from_numpy(inputs).float().permute(2, 0, 1)[None])
    numbers = ", ".join(f"{value:.6f}" for value in outputs[0].permute(1, 2, 0).flatten())
    path.write_text(
        f"// PyTorch's outputs for a patterned input, by y, x and channel.\n{WRITTEN_BY}{fill(numbers, 120)}\n"
    )
