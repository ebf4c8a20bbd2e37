"""A few steps of training, to show that it runs and follows its seed."""

import os

import pytest
from program import BIN, ROOT, run

ENVIRONMENT = os.environ.get("DESPECKLE_TRAINING_ENVIRONMENT")


@pytest.mark.skipif(not ENVIRONMENT, reason="it needs PyTorch, which .ci/run installs")
def test_a_seed_gives_the_same_weights_in_the_form_that_is_compiled_in(tmp_path):
    def train(seed):
        files = [
            "--simulator",
            BIN / "WriteExamples",
            "--weights",
            tmp_path / "weights",
            "--expected",
            tmp_path / "outputs",
        ]
        run(
            f"{ENVIRONMENT}/bin/python",
            "-B",
            ROOT / "Utilities/Training/train.py",
            "--examples=4",
            "--steps=3",
            "--seed",
            seed,
            *files,
        )
        return (tmp_path / "weights").read_bytes()

    first = train(1)
    assert train(1) == first != train(2)
    assert len(first) == (ROOT / "Modules/Algorithms/despeckleNetworkWeights.inc").stat().st_size < 500_000
