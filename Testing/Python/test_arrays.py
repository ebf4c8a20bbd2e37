import json
import os
import pickle
import signal
import sys
import threading

import despeckle
import metaimage
import numpy as np
import pydicom
import pytest
from program import ROOT, run


@pytest.mark.parametrize("name", ["sector.dcm", "flow.dcm", "clip.dcm"])
def test_pixels_and_files_equal_the_programs(study, name, run_program, tmp_path):
    run_program(study / name, tmp_path / "program.dcm")
    shares = []
    (record,) = despeckle.process(study / name, tmp_path / "package.dcm", progress=shares.append)
    assert (tmp_path / "package.dcm").read_bytes() == (tmp_path / "program.dcm").read_bytes()
    assert (record["status"], shares[-1]) == ("done", 1)
    scan = pickle.loads(pickle.dumps(despeckle.read(study / name)))
    np.testing.assert_array_equal(scan, pydicom.dcmread(study / name).pixel_array)
    np.testing.assert_array_equal(despeckle.despeckle(scan), pydicom.dcmread(tmp_path / "program.dcm").pixel_array)


def test_the_natural_look_equals_the_programs(study, run_program, tmp_path):
    run_program(study / "sector.dcm", tmp_path / "program.dcm", "--look=natural")
    despeckle.process(study / "sector.dcm", tmp_path / "package.dcm", look="natural")
    assert (tmp_path / "package.dcm").read_bytes() == (tmp_path / "program.dcm").read_bytes()
    result = despeckle.despeckle(despeckle.read(study / "sector.dcm"), look="natural")
    np.testing.assert_array_equal(result, pydicom.dcmread(tmp_path / "program.dcm").pixel_array)


@pytest.mark.parametrize("dtype", ["u1", "i2", ">u2", "f2", "f4", "f8", "i8"])
def test_any_type_and_strides(volume, dtype):
    view = volume.astype(dtype)[3, ::-1, ::2].T
    view.flags.writeable = False
    result = despeckle.despeckle(view, "llmmse", levels=3)
    assert (result.dtype, result.shape) == (view.dtype, view.shape)
    assert (result != view).any()
    np.testing.assert_array_equal(result, despeckle.despeckle(view.copy(), "llmmse", levels=3))


def test_masks_frames_and_models(volume, run_program, tmp_path):
    mask = np.zeros(volume.shape[1:], bool)
    mask[30:, 40:120] = True
    flags = ["--frames", "--strength=1.5", "--mask", metaimage.write(tmp_path / "mask.mha", mask.astype(np.uint8))]
    run_program(
        metaimage.write(tmp_path / "in.mha", volume), tmp_path / "out.mha", "--method=lee", "--set=radius=2", *flags
    )
    result = despeckle.despeckle(volume, "lee", 1.5, mask, frames=True, radius=2)
    np.testing.assert_array_equal(result, metaimage.read(tmp_path / "out.mha"))
    model = despeckle.measure(volume, mask, frames=True)["model"]
    np.testing.assert_array_equal(despeckle.despeckle(volume[5], "lee", 1.5, mask, model=model, radius=2), result[5])


def test_a_colour_clip_with_an_offset_mask_equals_the_programs(run_program, tmp_path):
    clip = despeckle.simulate(tmp_path / "in.dcm", width=240, height=180, frames=3, colour=True, linear=True)[0]
    labels = np.ones((2, 100, 150), np.uint8)
    mask = metaimage.write(tmp_path / "mask.mha", labels, ElementSpacing="0.2 0.2 1", Offset="8 6 1")
    run_program(clip, tmp_path / "out.mha", "--mask", mask)
    for given in (mask, despeckle.read(mask)):
        result = despeckle.despeckle(despeckle.read(clip), mask=given)
        np.testing.assert_array_equal(result, metaimage.read(tmp_path / "out.mha"))


def test_a_saved_model_is_never_overwritten(study, tmp_path):
    model = tmp_path / "saved"
    model.write_text(despeckle.measure(study / "sector.dcm")["model"])
    with pytest.raises(despeckle.DespeckleError, match="never overwritten"):
        despeckle.process(study / "sector.dcm", model, model=model, overwrite=True)


def test_the_reports_mirror_the_programs(study, run_program):
    def printed(*words):
        return json.loads(run_program(*words, "--json").stdout)

    scan, truth = study / "sector.dcm", study / "truth/sector.png"
    assert despeckle.measure(scan).items() > printed("inspect", scan).items()
    assert despeckle.score(despeckle.read(scan), truth, mask="auto") == printed(
        "score", scan, "--reference", truth, "--mask=auto"
    )
    assert despeckle.methods() == [entry for entry in printed("methods") if entry["name"] != "obnlm"]
    assert all(
        own["name"] + "=" in despeckle.despeckle.__doc__ for entry in despeckle.methods() for own in entry["parameters"]
    )


def test_errors_carry_the_programs_messages(study, volume, run_program, tmp_path):
    (tmp_path / "cut.dcm").write_bytes((study / "clip.dcm").read_bytes()[:9000])
    message = (
        run_program(tmp_path / "cut.dcm", tmp_path / "out.dcm", status=1).stderr.removeprefix("despeckle: ").strip()
    )
    for call in (despeckle.read, despeckle.measure, lambda path: despeckle.process(path, tmp_path / "out.dcm")):
        with pytest.raises(despeckle.DespeckleError) as caught:
            call(tmp_path / "cut.dcm")
        assert str(caught.value) == message
    assert despeckle.process(tmp_path, tmp_path / "out")[0]["reason"] == message
    for wrong, words in (
        ({"strength": 3}, "from 0 to 2"),
        ({"look": "soft"}, "natural"),
        ({"method": "tv", "depth": 1}, "weight"),
        ({"mask": volume[0, 1:]}, "shape"),
    ):
        with pytest.raises(ValueError, match=words):
            despeckle.despeckle(volume, **wrong)
    with pytest.raises(TypeError, match="bool"):
        despeckle.despeckle(volume > 0)


def test_other_threads_run_and_ctrl_c_stops_it(volume):
    # Unless it is stopped, this takes hours.
    endless = np.tile(volume, (300, 2, 2))
    interrupter = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    # A process that was started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    interrupter.start()
    with pytest.raises(KeyboardInterrupt):
        despeckle.despeckle(endless, "sar-bm3d", search_radius=19)


def test_an_exception_from_the_callback_stops_a_study(study, tmp_path):
    with pytest.raises(ZeroDivisionError):
        despeckle.process(study, tmp_path, "sar-bm3d", progress=lambda share: share / 0, threads=1)
    assert len(list(tmp_path.iterdir())) < 3


def test_the_plotting_example(study, tmp_path):
    run(sys.executable, ROOT / "Examples/Python/plot_methods.py", study / "sector.dcm", tmp_path / "plot.png")
    assert despeckle.read(tmp_path / "plot.png").pixels.shape[:2] == (450, 1500)
