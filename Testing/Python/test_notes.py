"""What the program prints as a note is a warning, and other weights reach every way to despeckle."""

import json
import warnings

import dask.array
import despeckle
import numpy as np
import pydicom
import pytest
from numpy.testing import assert_array_equal
from program import ROOT

BLANK = np.zeros((60, 80), np.uint8)
NO_TISSUE = "no speckled tissue was found, so the pixels are unchanged"
WEIGHTS = ROOT / "Testing/Formats/version1.weights"
WAYS = {
    "despeckle": despeckle.despeckle,
    "Stream": lambda image, **options: despeckle.Stream(**options)(image),
    "Transform": lambda image, **options: despeckle.Transform(**options)(image),
    "Dask": lambda image, **options: despeckle.despeckle(dask.array.from_array(image, 50), **options).compute(),
}


@pytest.mark.parametrize("way", WAYS)
def test_a_note_is_a_warning_at_the_callers_line(way, volume):
    with pytest.warns(despeckle.DespeckleWarning) as caught:
        WAYS[way](BLANK)
    assert [(str(warning.message), warning.filename) for warning in caught] == [(NO_TISSUE, __file__)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        WAYS[way](volume[0])


@pytest.mark.parametrize("lazily", [False, True])
def test_a_batch_says_which_scan(lazily, volume):
    batch = volume[:5].copy()
    batch[3] = 0
    with pytest.warns(despeckle.DespeckleWarning) as caught:
        np.asarray(despeckle.despeckle(dask.array.from_array(batch, (2, -1, -1)) if lazily else batch, axes="NYX"))
    assert [str(warning.message) for warning in caught] == [f"number 3 of the batch: {NO_TISSUE}"]


def test_a_stream_warns_when_a_note_begins(volume):
    stream, counts = despeckle.Stream("llmmse"), []
    for frame in (BLANK, BLANK + 1, volume[0], BLANK):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            stream(frame)
        counts.append(len(caught))
    assert counts == [1, 0, 0, 1]


def test_reading_warns_of_what_the_program_notes(study, run_program, tmp_path):
    dataset = pydicom.dcmread(study / "sector.dcm")
    del dataset.SequenceOfUltrasoundRegions
    dataset.save_as(tmp_path / "in.dcm")
    with pytest.warns(despeckle.DespeckleWarning, match="no calibration") as caught:
        despeckle.read(tmp_path / "in.dcm")
    printed = json.loads(run_program(tmp_path / "in.dcm", tmp_path / "out.nrrd", "--json").stdout)
    assert {str(warning.message) for warning in caught} <= set(printed["notes"])


@pytest.mark.parametrize("way", WAYS)
def test_other_weights_give_the_programs_pixels(way, volume, run_program, tmp_path):
    despeckle.write(volume[0], tmp_path / "in.mha")
    run_program(tmp_path / "in.mha", tmp_path / "out.mha", "--weights", WEIGHTS, "--mask=none")
    result = WAYS[way](volume[0], weights=WEIGHTS, mask="none")
    assert_array_equal(result, despeckle.read(tmp_path / "out.mha").pixels)
    assert (result != WAYS[way](volume[0], mask="none")).mean() > 0.3
