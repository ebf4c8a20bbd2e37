"""Train one of the networks, and write it into a weights file or in place of the built-in one."""

import argparse
from pathlib import Path

import torch
import weights_file
from checkpoint import Checkpoint
from finder.tasks import annotation_task, screen_task
from learned_filter.tasks import learned_task, volume_task
from lung.tasks import lung_task
from optimise import TrainingTask, train

ROOT = Path(__file__).resolve().parents[2]
TASKS = {
    "learned": learned_task,
    "volume": volume_task,
    "screen": screen_task,
    "ink": annotation_task,
    "lung": lung_task,
}


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def new_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=TASKS, nargs="?", default="learned")
    parser.add_argument("--pictures", type=Path, help="a folder of real scans, with nothing drawn on them")
    parser.add_argument("--list", type=Path, help="for learned and volume: a CSV file of the pictures to take from it")
    parser.add_argument("--lungs", type=Path, help="for lung: clips and pictures of lungs, a folder for each source")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--examples", type=count, help="how many scans to simulate")
    parser.add_argument("--steps", type=count)
    parser.add_argument("--batch", type=count, default=1, help="for learned and volume: so many times the crops a step")
    parser.add_argument("--width", type=count, default=1, help="for learned: so many times the channels")
    parser.add_argument("--start", type=Path, help="a weights file to go on from, at half the learning rate")
    parser.add_argument("--device", default="cuda" if torch.cuda.is_available() else "cpu")
    parser.add_argument(
        "--threads", type=count, default=1, help="another count rounds differently, and gives other weights"
    )
    parser.add_argument("--bfloat16", action="store_true", help="a third less time, on a processor that has it")
    parser.add_argument("--save-every", type=count, default=1000, help="the steps between checkpoints")
    parser.add_argument("--programs", type=Path, default=ROOT / "build/bin", help="where the simulators were built")
    parser.add_argument("--output", type=Path, help="a file for --weights; the other networks in it are kept")
    return parser


def run(task: TrainingTask, arguments: argparse.Namespace) -> None:
    """With no output, it replaces the built-in network, and the checksum that the tests hold its outputs to."""
    output = arguments.output or ROOT / f"Modules/Weights/{task.name}.weights"
    recipe = {
        "seed": arguments.seed,
        "steps": task.steps,
        "batch": arguments.batch,
        "examples": task.checksum,
        "first weights": weights_file.checksum(task.graph.stored()),
    }
    checkpoint = Checkpoint(output.with_name(f"{output.name}.{task.name}.checkpoint"), recipe)
    task.graph.bfloat16 = arguments.bfloat16
    task.graph.to(arguments.device)
    train(task, 1e-3 if arguments.start else 2e-3, arguments.seed, checkpoint, arguments.save_every)
    task.graph.cpu()
    weights_file.add(output, task.name, task.graph.stored())
    if not arguments.output:
        (ROOT / f"Testing/Unit/Checksums/{task.name}.txt").write_text(f"{task.graph.checksum()}\n")
    checkpoint.path.unlink()


def main() -> None:
    parser = new_parser()
    arguments = parser.parse_args()
    if arguments.list and not (arguments.pictures and arguments.network in ("learned", "volume")):
        parser.error("--list needs --pictures, and is for learned and volume")
    # Before hours of training, and not after them.
    try:
        if arguments.output and arguments.output.exists():
            weights_file.read(arguments.output)
        start = weights_file.read(arguments.start) if arguments.start else {}
    except (OSError, ValueError) as error:
        parser.error(str(error))
    torch.set_num_threads(arguments.threads)
    torch.backends.cudnn.deterministic = True
    torch.manual_seed(arguments.seed)
    task = TASKS[arguments.network](arguments)
    task.steps = arguments.steps or task.steps
    if arguments.start:
        try:
            task.graph.load(start.get(task.name, b""))
        except ValueError as error:
            parser.error(f"no {task.name} network to start from in {arguments.start}: {error}")
    run(task, arguments)


if __name__ == "__main__":
    main()
