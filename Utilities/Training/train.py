"""Train one of the networks, and write it into a weights file or in place of the built-in one."""

import argparse
from pathlib import Path

import torch
import weights_file
from finder.tasks import annotation_task, screen_task
from learned_filter.tasks import learned_task, volume_task
from lung.tasks import lung_task
from optimise import ROOT, train

TASKS = {
    "learned": learned_task,
    "volume": volume_task,
    "screen": screen_task,
    "ink": annotation_task,
    "lung": lung_task,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=TASKS, nargs="?", default="learned")
    parser.add_argument("--pictures", type=Path, help="real scans as PNG, with nothing drawn on them")
    parser.add_argument("--lungs", type=Path, help="for lung: clips and pictures of lungs, a folder for each source")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--examples", type=int, help="how many scans to simulate")
    parser.add_argument("--steps", type=int)
    parser.add_argument("--start", type=Path, help="a weights file to go on from, at half the learning rate")
    parser.add_argument(
        "--threads", type=int, default=1, help="another count rounds differently, and gives other weights"
    )
    parser.add_argument("--bfloat16", action="store_true", help="a third less time, on a processor that has it")
    parser.add_argument("--programs", type=Path, default=ROOT / "build/bin", help="where the simulators were built")
    parser.add_argument("--output", type=Path, help="a file for --weights; the other networks in it are kept")
    arguments = parser.parse_args()
    if arguments.output and arguments.output.exists():
        # Before hours of training, and not after them.
        try:
            weights_file.read(arguments.output)
        except (OSError, ValueError) as error:
            parser.error(str(error))
    torch.set_num_threads(arguments.threads)
    torch.manual_seed(arguments.seed)
    task = TASKS[arguments.network](arguments)
    if arguments.start:
        try:
            task.graph.load(weights_file.read(arguments.start).get(task.name, b""))
        except (OSError, ValueError) as error:
            parser.error(f"no {task.name} network to start from in {arguments.start}: {error}")
    rate = 1e-3 if arguments.start else 2e-3
    train(task, arguments.steps or task.steps, rate, arguments.output, arguments.bfloat16)


if __name__ == "__main__":
    main()
