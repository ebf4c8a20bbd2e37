"""Train the learned filter on simulated scans, and write its weights into the source tree."""

import argparse
from pathlib import Path

import torch
from examples import simulate
from export import halved_weights, write_expected_outputs, write_weights
from network import Network
from optimise import train

ROOT = Path(__file__).resolve().parents[2]
WEIGHTS = ROOT / "Modules/Algorithms/despeckleNetworkWeights.inc"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--examples", type=int, default=4000)
    parser.add_argument("--steps", type=int, default=36000)
    parser.add_argument(
        "--threads", type=int, default=1, help="another count rounds differently, and gives other weights"
    )
    parser.add_argument("--simulator", type=Path, default=ROOT / "build/bin/WriteExamples")
    parser.add_argument("--weights", type=Path, default=WEIGHTS)
    parser.add_argument("--expected", type=Path, default=ROOT / "Testing/Unit/PyTorchOutputs.inc")
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.manual_seed(arguments.seed)
    examples = simulate(arguments.simulator, arguments.seed, arguments.examples, workers=2)
    network = Network()

    def save() -> None:
        weights = halved_weights(network)
        write_weights(weights, arguments.weights)
        write_expected_outputs(weights, arguments.expected)

    train(network, examples, arguments.steps, arguments.seed, save)


if __name__ == "__main__":
    main()
