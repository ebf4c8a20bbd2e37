"""How the learned filter's two networks are trained."""

from argparse import Namespace
from dataclasses import dataclass

import numpy as np
import torch
from graph import Graph
from optimise import TrainingTask
from torch import Tensor

from learned_filter.anatomy import lightly_despeckled, packed
from learned_filter.batches import Batches
from learned_filter.examples import PICTURES, VOLUMES, Shape, checksum_of, simulate
from learned_filter.losses import Surcharges, loss_of
from learned_filter.networks import learned_graph, volume_graph, z_scores_of
from learned_filter.pictures import read_pictures


@dataclass
class Recipe:
    network: str
    simulator: str
    shape: Shape
    examples: int
    # So many crops of so many places a side. Large ones teach the full reach, and small ones more scanners.
    batches: list[tuple[int, int]]
    steps: int
    surcharges: Surcharges


def task_of(graph: Graph, recipe: Recipe, arguments: Namespace) -> TrainingTask:
    real = read_pictures(arguments.pictures, arguments.list) if arguments.pictures else []
    anatomies = packed([lightly_despeckled(picture) for picture in real])
    count = arguments.examples or recipe.examples
    examples = simulate(arguments.programs / recipe.simulator, recipe.shape, anatomies, arguments.seed, count)
    checksum = checksum_of(examples)
    batches = Batches(examples, arguments.device)

    def loss() -> Tensor:
        random = np.random.default_rng(int(torch.randint(2**62, ())))
        crops, side = recipe.batches[random.integers(len(recipe.batches))]
        inputs, targets = batches.cut(arguments.batch * crops, side, random)
        return loss_of(z_scores_of(graph, inputs), targets.float(), recipe.surcharges)

    return TrainingTask(graph, loss, recipe.network, recipe.steps, decay=0.05, checksum=checksum)


def learned_task(arguments: Namespace) -> TrainingTask:
    recipe = Recipe(
        "picture",
        "WriteExamples",
        PICTURES,
        7000,
        [(12, 48), (7, 64), (7, 64), (3, 96)],
        125_000,
        Surcharges(spots=2, ripple=0.1, patches=0.05, fading=0.35),
    )
    return task_of(learned_graph(arguments.width), recipe, arguments)


def volume_task(arguments: Namespace) -> TrainingTask:
    recipe = Recipe(
        "volume",
        "WriteVolumes",
        VOLUMES,
        2000,
        [(5, 16), (5, 16), (3, 20), (2, 24)],
        60_000,
        Surcharges(spots=2, ripple=0.2, patches=0.05, fading=0),
    )
    return task_of(volume_graph(), recipe, arguments)
