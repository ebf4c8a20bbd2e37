"""A few steps of training, to show that it runs, follows its seed, and writes what --weights reads."""

import os
import re
import subprocess

import metaimage
import numpy as np
import pytest
from lungs import sliding_lung
from PIL import Image
from program import BIN, ROOT, despeckle, report, run, simulated

ENVIRONMENT = os.environ.get("DESPECKLE_TRAINING_ENVIRONMENT")
TRAINING = ROOT / "Utilities/Training"
NETWORKS = {"learned": "picture", "volume": "volume", "screen": "screen", "ink": "annotation"}

pytestmark = pytest.mark.skipif(not ENVIRONMENT, reason="it needs PyTorch, which .ci/run installs")

TINY = """
import torch
import train
from graph import Graph
from learned_filter.losses import Surcharges
from learned_filter.networks import opened
from learned_filter.tasks import PICTURES, Recipe, task_of

arguments = train.new_parser().parse_args()
torch.set_num_threads(1)
torch.manual_seed(1)
graph = Graph(2, PICTURES.inputs, reads_levels=False)
graph.finish(graph.convolve(0, 16, 16), 12)
recipe = Recipe("picture", "WriteExamples", PICTURES, 24, [(8, 24)], 400, Surcharges(2, 0.1, 0.05, 0.35))
train.run(task_of(opened(graph, PICTURES.samples), recipe, arguments), arguments)
"""

# PyTorch's device without data refuses to mix with the processor's tensors, as a GPU does.
ON_ANOTHER_DEVICE = """
import train
from muon import Muon

arguments = train.new_parser().parse_args()
task = train.TASKS[arguments.network](arguments)
task.graph.to(arguments.device)
for task.graph.rounds in (False, True):
    loss = task.loss()
    loss.backward()
    Muon(task.graph.matrices(), 1e-3, 0.1).step()
    print(loss.device)
"""

# Each sample holds its own coordinates, so a crop that is turned wrongly is no regular grid.
CROPS = """
import itertools
import numpy as np
from learned_filter.batches import Batches

for dimensions, inputs in ((2, 16), (3, 28)):
    random, examples = np.random.default_rng(1), []
    for size in random.integers(4, 7, (3, dimensions)):
        places = np.tensordot([1, 12, 144][:dimensions], np.indices(2 * size)[::-1], 1)
        corners = itertools.product((0, 1), repeat=dimensions)
        samples = np.stack([places[tuple(slice(first, None, 2) for first in at)] for at in corners], -1)
        targets = np.concatenate([samples, np.ones((*size, 2))], -1).astype(np.float16)
        half = np.zeros((*size, inputs // 2), np.uint8)
        half[..., : 2**dimensions], half[..., -dimensions:] = samples % 256, [1, 12, 144][:dimensions]
        examples.append((np.tile(half, 2), targets))
    turns = set()
    for own, truth in zip(*(part.numpy() for part in Batches(examples, "cpu").cut(600, 3, random))):
        places = np.zeros([6] * dimensions, int)
        for at, samples in zip(itertools.product((0, 1), repeat=dimensions), truth):
            places[tuple(slice(first, None, 2) for first in at)] = samples
        steps = tuple(np.unique(np.diff(places, axis=axis)).item() for axis in range(dimensions))
        turns.add(steps)
        for half in np.split(own, 2):
            assert (half[: 2**dimensions] == truth[:-2].astype(int) % 256).all()
            assert half[-dimensions:].reshape(dimensions, -1)[::-1, 0].tolist() == np.abs(steps).tolist()
    print(len(turns))
"""


def command(network, output, *options):
    script = [f"{ENVIRONMENT}/bin/python", "-B", TRAINING / "train.py", network, "--examples=4", "--steps=3"]
    return [*script, "--programs", BIN, "--output", output, "--device=cpu", *options]


def train(network, output, *options, status=0):
    return run(*command(network, output, *options), status=status)


def filtered_with(folder, *flags):
    """The pixels, and the hash of the weights that the mark names."""
    despeckle(folder / "in.mha", folder / "out.mha", "--overwrite", *flags)
    mark = metaimage.fields_of(folder / "out.mha")["ITKDespeckle"]
    return metaimage.read(folder / "out.mha").astype(float), re.search(r"weights=(\w+)", mark)[1]


@pytest.mark.parametrize("network", NETWORKS)
def test_a_seed_gives_the_same_weights_in_the_form_that_is_built_in(network, tmp_path):
    def trained(*options):
        train(network, tmp_path / "lab.weights", *options)
        return (tmp_path / "lab.weights").read_bytes()

    scan = simulated("--linear", "--bare")[0]
    Image.fromarray(scan).save(tmp_path / "tissue.png")
    first = trained()
    assert trained() == first != trained(*(["--pictures", tmp_path] if network == "ink" else ["--seed=2"]))
    built_in = ROOT / f"Modules/Weights/{NETWORKS[network]}.weights"
    assert len(first) == built_in.stat().st_size < (360_000 if network == "volume" else 240_000)
    metaimage.write(tmp_path / "in.mha", scan)
    assert filtered_with(tmp_path, "--weights", tmp_path / "lab.weights")[1] != filtered_with(tmp_path)[1]


def test_the_lung_network_trains_from_folders_and_can_go_on_from_a_file(tmp_path):
    for name, picture in (("lungs", sliding_lung(1)[0]), ("others", simulated("--linear", "--bare")[0])):
        (tmp_path / name).mkdir()
        Image.fromarray(picture).save(tmp_path / name / "scan.png")
    built_in, folders = (
        ROOT / "Modules/Weights/lung.weights",
        ("--lungs", tmp_path / "lungs", "--pictures", tmp_path / "others"),
    )
    train("lung", tmp_path / "lab.weights", *folders, "--start", built_in)
    assert (tmp_path / "lab.weights").stat().st_size == built_in.stat().st_size
    assert (tmp_path / "lab.weights").read_bytes() != built_in.read_bytes()
    clip = metaimage.write(tmp_path / "in.mha", sliding_lung())
    assert report("inspect", clip, "--frames", "--weights", tmp_path / "lab.weights")["exam"] == "lung"
    assert "no screen network" in train("screen", tmp_path / "lab.weights", "--start", built_in, status=2).stderr


def test_a_tiny_network_learns_and_runs_through_weights(tmp_path):
    weights = tmp_path / "tiny.weights"
    run(f"{ENVIRONMENT}/bin/python", "-B", "-c", TINY, "--programs", BIN, "--output", weights, cwd=TRAINING)
    assert weights.stat().st_size < 6000
    scan, truth = simulated("--width=256", "--height=192", "--linear", "--bare")
    metaimage.write(tmp_path / "in.mha", scan)
    (tiny, tiny_hash), (built_in, built_in_hash) = (
        filtered_with(tmp_path, "--weights", weights),
        filtered_with(tmp_path),
    )
    errors = [np.sqrt(np.mean((pixels - truth) ** 2)) for pixels in (built_in, tiny, scan.astype(float))]
    assert errors[0] < errors[1] < 0.75 * errors[2]
    assert tiny_hash != built_in_hash

    # A second network joins the first in its file.
    train("ink", weights)
    both, both_hash = filtered_with(tmp_path, "--weights", weights, "--mask=none")
    assert both_hash not in (tiny_hash, built_in_hash)
    assert np.abs(both - tiny).mean() < 0.2 * np.abs(both - built_in).mean()


def test_a_run_that_was_killed_goes_on_to_the_same_weights(tmp_path):
    options = ("--steps=30", "--save-every=2")
    train("learned", tmp_path / "whole.weights", *options)
    killed = tmp_path / "killed.weights"
    with subprocess.Popen(command("learned", killed, *options), stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline().startswith("step 2:")
        process.kill()
    assert not killed.exists()
    assert "its run had other seed" in train("learned", killed, *options, "--seed=2", status=1).stderr
    assert "going on from step" in train("learned", killed, *options).stdout
    assert killed.read_bytes() == (tmp_path / "whole.weights").read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"whole.weights", "killed.weights"}


@pytest.mark.parametrize("network", ["learned", "volume"])
def test_a_step_stays_on_the_device_that_is_named(network):
    options = [network, "--examples=4", "--device=meta", "--programs", BIN]
    done = run(f"{ENVIRONMENT}/bin/python", "-B", "-c", ON_ANOTHER_DEVICE, *options, cwd=TRAINING)
    assert done.stdout.split() == ["meta", "meta"]


def test_crops_are_turned_in_every_way_with_their_channels():
    assert run(f"{ENVIRONMENT}/bin/python", "-B", "-c", CROPS, cwd=TRAINING).stdout.split() == ["4", "48"]


def test_a_list_takes_its_boxes_of_its_pictures_and_no_others(tmp_path):
    scan = simulated("--linear", "--bare")[0]
    for name, picture in (("cut/a.png", scan[20:220, 10:310]), ("all/a b.png", scan), ("all/other.png", scan.T)):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        Image.fromarray(picture).save(tmp_path / name)
    listed = tmp_path / "list.csv"
    listed.write_text("File,Left,Top,Right,Bottom\r\na b.png,10,20,310,220\r\n,,,,\r\n", "utf-8-sig")
    options = ("--examples=12", "--pictures", tmp_path / "all", "--list", listed)
    train("learned", tmp_path / "listed.weights", *options)
    train("learned", tmp_path / "cut.weights", *options[:2], tmp_path / "cut")
    train("learned", tmp_path / "none.weights", options[0])
    by_list, by_folder, without = ((tmp_path / f"{name}.weights").read_bytes() for name in ("listed", "cut", "none"))
    assert by_list == by_folder != without
    for text, cause in (("file\nlost.png", "lost.png: there is no such file"), ("name\na b.png", "list.csv: a list")):
        listed.write_text(text)
        assert cause in train("learned", tmp_path / "bad.weights", *options, status=1).stderr


def test_an_output_that_is_no_weights_file_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("Not to be lost.")
    assert "notes.txt: not a weights file" in train("learned", tmp_path / "notes.txt", status=2).stderr
    assert (tmp_path / "notes.txt").read_text() == "Not to be lost."
