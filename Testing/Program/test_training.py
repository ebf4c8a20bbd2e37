"""A few steps of training, to show that it runs and follows its seed."""

import os

import pytest
from PIL import Image
from program import BIN, ROOT, run, simulated

ENVIRONMENT = os.environ.get("DESPECKLE_TRAINING_ENVIRONMENT")
WEIGHTS = {
    "learned": "Modules/Algorithms/despeckleLearnedGraph.inc",
    "volume": "Modules/Algorithms/despeckleVolumeGraph.inc",
    "screen": "Modules/Tissue/despeckleScreenGraph.inc",
    "ink": "Modules/Tissue/despeckleInkGraph.inc",
}


@pytest.mark.skipif(not ENVIRONMENT, reason="it needs PyTorch, which .ci/run installs")
@pytest.mark.parametrize("network", WEIGHTS)
def test_a_seed_gives_the_same_weights_in_the_form_that_is_compiled_in(network, tmp_path):
    def train(*options):
        script = [f"{ENVIRONMENT}/bin/python", "-B", ROOT / "Utilities/Training/train.py", network]
        run(*script, "--examples=4", "--steps=3", "--programs", BIN, "--output", tmp_path, *options)
        return (tmp_path / WEIGHTS[network]).read_bytes()

    Image.fromarray(simulated("--linear", "--bare")[0]).save(tmp_path / "tissue.png")
    first = train()
    assert train() == first != train(*(["--pictures", tmp_path] if network == "ink" else ["--seed=2"]))
    assert len(first) == (ROOT / WEIGHTS[network]).stat().st_size < (750_000 if network == "volume" else 500_000)
