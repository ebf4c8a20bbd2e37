"""One file through the program, ITK with its own reader, VTK, Slicer's logic and Python."""

import os
import warnings
from pathlib import Path

import despeckle
import itk
import metaimage
import numpy as np
import pytest
import SimpleITK
from lungs import sliding_lung
from numpy.testing import assert_array_equal
from program import BIN, BUILD, ROOT, report, run, simulated

SLICER_PYTHON = os.environ.get("DESPECKLE_SLICER_PYTHON")
REAL_SWEEP = Path(os.environ.get("DESPECKLE_SCANS", ROOT.parent / "shared/scans"), "images/bone_l14_sequence.mha")


def slices(count):
    return simulated("--width=128", "--height=96", f"--frames={count}", "--bare", "--linear")[0]


def tracking(frames):
    fields = {"Kinds": "domain domain list", "UltrasoundImageOrientation": "MF"}
    for k in range(frames):
        fields[f"Seq_Frame{k:04}_ProbeToTrackerTransform"] = f"1 0 0 0 0 1 0 0 0 0 1 {0.3 * k:g} 0 0 0 1"
        fields[f"Seq_Frame{k:04}_Timestamp"] = f"{7 + 0.05 * k:g}"
    return fields


def picture(path):
    metaimage.write(path, simulated("--width=200", "--height=150")[0])


def colour_clip(path):
    pixels = simulated("--width=242", "--height=181", "--frames=4", "--colour", "--linear")[0]
    metaimage.write(path, pixels, 3, Kinds="domain domain time", ElementSpacing="0.2 0.2 0.04")


def tracked_sweep(path):
    metaimage.write(path, slices(12), **tracking(12))


def real_sweep(path):
    if not REAL_SWEEP.exists():
        pytest.skip("there is no folder of real scans; set DESPECKLE_SCANS")
    path.write_bytes(REAL_SWEEP.read_bytes())


def volume(path):
    """PLUS calls the slices of the volumes that it reconstructs a list too."""
    metaimage.write(path, slices(12), Kinds="domain domain list", ElementSpacing="0.25 0.25 0.5")


def lung(path):
    metaimage.write(path, sliding_lung(), Kinds="domain domain time")


def thick_slices(path):
    metaimage.write(path, slices(6), ElementSpacing="0.2 0.2 3")


def blank(path):
    metaimage.write(path, np.zeros((90, 120), np.uint8))


def with_notes(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = work()
    return result, [str(warning.message) for warning in caught if warning.category is despeckle.DespeckleWarning]


def tags_in(path):
    image = SimpleITK.ReadImage(path)
    return {key: image.GetMetaData(key) for key in image.GetMetaDataKeys() if key.startswith(("Seq_", "Ultra", "Kind"))}


@pytest.mark.skipif(not SLICER_PYTHON or not (BIN / "ThroughHosts").exists(), reason="a host is not in this build")
@pytest.mark.parametrize(
    ("write", "kind", "note"),
    [
        (picture, "picture", None),
        (colour_clip, "clip", None),
        (tracked_sweep, "clip", None),
        (real_sweep, "clip", None),
        (lung, "clip", "looks like a lung"),
        (volume, "volume", None),
        (thick_slices, "volume", "slice by slice"),
        (blank, "picture", "no speckled tissue"),
    ],
)
def test_every_host_gives_the_same_pixels_and_notes(write, kind, note, tmp_path):
    write(source := tmp_path / "in.mha")
    record = report(source, tmp_path / "program.mha")
    expected = metaimage.read(tmp_path / "program.mha")
    assert record["kind"] == kind
    assert record["changed"] == (write not in (blank, lung))
    assert [note in text for text in record["notes"]] == ([True] if note else [])

    results = {}
    told = "clip" if kind == "clip" else "bytes"
    lines = run(BIN / "ThroughHosts", source, tmp_path / "itk.mha", tmp_path / "vtk.mha", told).stdout.splitlines()
    for host in ("itk", "vtk"):
        notes = [line.removeprefix(f"{host}: ") for line in lines if line.startswith(host)]
        results[host] = metaimage.read(tmp_path / f"{host}.mha"), notes

    path = os.pathsep.join(map(str, (BUILD / "Slicer", ROOT / "Testing/Slicer")))
    node = "VectorVolume" if write is colour_clip else "ScalarVolume"
    script = Path(__file__).with_name("by_slicer.py")
    done = run(
        SLICER_PYTHON, "-B", script, source, node, tmp_path / "slicer.npy", env={**os.environ, "PYTHONPATH": path}
    )
    results["slicer"] = np.load(tmp_path / "slicer.npy"), done.stdout.splitlines()

    image, notes = with_notes(lambda: despeckle.despeckle(SimpleITK.ReadImage(source)))
    SimpleITK.WriteImage(image, tmp_path / "python.mha")
    results["python"] = SimpleITK.GetArrayFromImage(image), notes

    for host, (pixels, notes) in results.items():
        assert_array_equal(pixels.reshape(expected.shape), expected, host)
        assert notes == record["notes"], host
    for host in ("program", "itk", "python"):
        assert tags_in(tmp_path / f"{host}.mha") == tags_in(source), host


@pytest.mark.parametrize("name", ["clip.dcm", "clip.nrrd", "sweep.mha"])
def test_a_clip_that_a_toolkit_read_is_a_clip_in_python(name, tmp_path):
    source = tmp_path / name
    if name == "sweep.mha":
        tracked_sweep(source)
    else:
        despeckle.simulate(source, width=128, height=96, frames=9, bare=True, linear=True)
    for image, values in (
        (SimpleITK.ReadImage(source), SimpleITK.GetArrayFromImage),
        (itk.imread(str(source)), itk.array_from_image),
    ):
        as_clip = despeckle.despeckle(np.asarray(values(image)), axes="TYX")
        assert_array_equal(values(despeckle.despeckle(image)), as_clip)
        assert (values(despeckle.despeckle(image, frames=False)) != as_clip).any()
