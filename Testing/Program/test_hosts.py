"""The Slicer module, called as Slicer calls it; VTK; and the examples."""

import json
import os
import re
import resource
from pathlib import Path
from xml.etree import ElementTree

import metaimage
import numpy as np
import pytest
from dicom_files import conformance_errors, pixels_of, region, variant
from PIL import Image
from program import BIN, BUILD, ROOT, despeckle, report, run, simulated

MODULE = BUILD / "Slicer/DespeckleUltrasound"
GEOMETRY = {"ElementSpacing": "0.25 0.5 2", "Offset": "1 -2 3", "TransformMatrix": "0 1 0 -1 0 0 0 0 1"}


def built(name):
    return pytest.mark.skipif(not (BIN / name).exists(), reason=f"{name} is not in this build")


def description():
    done = run(MODULE, "--xml")
    assert done.stdout.startswith("<?xml")
    assert not done.stderr
    return ElementTree.fromstring(done.stdout)


def call_as_slicer(source, folder, environment=None, **chosen):
    """Slicer hands over NRRD files, and every parameter's value whether it was changed or not."""
    despeckle(source, folder / "in.nrrd", "--strength=0", "--overwrite")
    words = ["--returnparameterfile", folder / "returned"]
    for parameter in description().iterfind("parameters/*[longflag]"):
        flag = parameter.findtext("longflag")
        value = chosen.get(flag, parameter.findtext("default", ""))
        if parameter.tag == "boolean":
            words += [f"--{flag}"] * (value == "true")
        elif value:
            words += [f"--{flag}", value]
    done = run(MODULE, *words, folder / "in.nrrd", folder / "out.nrrd", env=environment)
    assert not done.stderr
    despeckle(folder / "out.nrrd", folder / "by_slicer.mha", "--strength=0", "--overwrite")
    returned = dict(line.split(" = ") for line in (folder / "returned").read_text().splitlines())
    return metaimage.read(folder / "by_slicer.mha"), returned, done.stdout


@pytest.fixture
def source(volume, tmp_path):
    return metaimage.write(tmp_path / "volume.mha", volume.astype(np.float32), **GEOMETRY)


def test_the_description_follows_the_table_of_methods():
    xml, methods = description(), report("methods")
    flags = [flag.text for flag in xml.iter("longflag")]
    assert xml.findtext("category") == "Filtering.Denoising"
    assert [choice.text for choice in xml.iterfind(".//*[name='method']/element")] == [
        entry["name"] for entry in methods
    ]
    assert {
        f"{entry['name']}_{own['name']}".replace("-", "_") for entry in methods for own in entry["parameters"]
    } < set(flags)
    assert all(flag.isidentifier() for flag in flags)
    assert float(xml.findtext(".//*[name='butterworth_cutoff']/constraints/maximum")) == 0.5
    entry = json.loads((ROOT / "Wrapping/Slicer/Despeckle.json").read_text())
    assert entry.keys() >= {"$schema", "category", "scm_url"}
    assert entry["category"] == "Filtering"


@built("ThroughHosts")
def test_four_hosts_give_identical_pixels_and_geometry(source, tmp_path):
    run(BIN / "ThroughHosts", source, tmp_path / "by_itk.mha", tmp_path / "by_vtk.mha", "floats")
    despeckle(source, tmp_path / "by_program.mha")
    expected, *_ = call_as_slicer(source, tmp_path)
    assert (expected != metaimage.read(source)).mean() > 0.9
    for host in ("itk", "vtk", "program", "slicer"):
        np.testing.assert_array_equal(metaimage.read(tmp_path / f"by_{host}.mha"), expected)
        np.testing.assert_array_equal(metaimage.geometry_of(tmp_path / f"by_{host}.mha"), metaimage.geometry_of(source))


def test_slicer_has_the_programs_natural_look(source, tmp_path):
    despeckle(source, tmp_path / "natural.mha", "--look=natural")
    natural, *_ = call_as_slicer(source, tmp_path, look="natural")
    np.testing.assert_array_equal(natural, metaimage.read(tmp_path / "natural.mha"))


@pytest.fixture
def screen(colour_clip, tmp_path):
    """Two scans side by side above an M-mode, with text, calipers and flow."""
    regions = [region(colour_clip, box) for box in ((0, 0, 120, 149), (121, 0, 241, 149))]
    regions.append(region(colour_clip, (0, 150, 241, 180), RegionSpatialFormat=2))
    return variant(colour_clip, tmp_path / "screen.dcm", SequenceOfUltrasoundRegions=regions)


@built("ThroughHosts")
def test_four_hosts_agree_on_a_colour_clip_with_an_offset_mask(screen, tmp_path):
    labels = np.zeros((2, 100, 150), np.uint8)
    labels[:, 5:, :140] = 2
    mask = metaimage.write(tmp_path / "mask.mha", labels, ElementSpacing="0.2 0.2 1", Offset="8 6 1")
    run(BIN / "ThroughHosts", screen, tmp_path / "by_itk.mha", tmp_path / "by_vtk.mha", mask)
    despeckle(screen, tmp_path / "by_program.mha", "--mask", mask)
    expected, *_ = call_as_slicer(screen, tmp_path, mask=mask, third_axis="frames")
    changed = (expected != pixels_of(screen)).any(axis=-1)
    assert changed[1:, 35:130, 40:180].sum() == changed.sum() > 0.85 * np.count_nonzero(labels)
    for host in ("itk", "vtk", "program"):
        np.testing.assert_array_equal(metaimage.read(tmp_path / f"by_{host}.mha"), expected)


@built("DicomPipeline")
@pytest.mark.parametrize("kind", ["screen", "signed"])
def test_the_itk_pipeline_writes_the_programs_file(kind, screen, grey_clip, tmp_path):
    deep = pixels_of(grey_clip).astype(np.int16) * 12 - 100
    bits = {"BitsAllocated": 16, "BitsStored": 13, "HighBit": 12, "PixelRepresentation": 1}
    source = screen if kind == "screen" else variant(grey_clip, tmp_path / "deep.dcm", deep, **bits)
    run(BIN / "DicomPipeline", source, tmp_path / "by_itk.dcm")
    despeckle(source, tmp_path / "by_program.dcm")
    assert (tmp_path / "by_itk.dcm").read_bytes() == (tmp_path / "by_program.dcm").read_bytes()
    changed = pixels_of(tmp_path / "by_itk.dcm") != pixels_of(source)
    assert changed.mean() > 0.2
    assert kind != "screen" or not changed[:, 150:].any()


def test_colour_frames_report_progress_and_the_speckle_size(colour_clip, tmp_path):
    chosen = {"third_axis": "frames", "method": "llmmse", "llmmse_levels": "3"}
    result, returned, printed = call_as_slicer(colour_clip, tmp_path, **chosen)
    despeckle(tmp_path / "in.nrrd", tmp_path / "direct.mha", "--frames", "--method=llmmse", "--set=levels=3")
    np.testing.assert_array_equal(result, metaimage.read(tmp_path / "direct.mha"))
    inspection = report("inspect", tmp_path / "in.nrrd", "--frames")
    size = np.sqrt(np.prod(inspection["views"][0]["speckle"]["grain"])) * inspection["spacing"][0]
    assert float(returned["speckle_size"]) == pytest.approx(size, rel=1e-4)
    shares = [float(share) for share in re.findall("<filter-progress>(.*?)<", printed)]
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_cropped_label_map_is_placed_by_its_geometry(source, tmp_path):
    labels = metaimage.write(
        tmp_path / "labels.mha", np.full((10, 60, 80), 3, np.int16), **{**GEOMETRY, "Offset": "-4 3 5"}
    )
    result, *_ = call_as_slicer(source, tmp_path, mask=labels)
    changed = result != metaimage.read(source)
    assert changed[1:11, 10:70, 20:100].sum() == changed.sum() > 0.9 * 10 * 60 * 80


def test_slicers_own_libraries_do_not_get_in_the_way(source, tmp_path):
    for name in re.findall(r"(\S+) =>", run("ldd", MODULE).stdout):
        (tmp_path / name).write_text("Another build of this library.")
    environment = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path), "PYTHONHOME": "/nowhere", "ITK_AUTOLOAD_PATH": ""}
    assert call_as_slicer(source, tmp_path, environment)[1]["method_used"] == "learned"


def test_rf_lines_become_a_picture_with_no_speckle_size(tmp_path):
    lines = metaimage.write(tmp_path / "rf.mha", np.tile(900 * np.cos(np.arange(400)), (20, 1)).astype(np.int16))
    run(MODULE, "--method", "envelope", "--returnparameterfile", tmp_path / "returned", lines, tmp_path / "out.mha")
    assert metaimage.read(tmp_path / "out.mha")[:, 100:300].min() > 240
    assert metaimage.read(tmp_path / "out.mha").dtype == np.uint8
    assert "speckle_size = 0\n" in (tmp_path / "returned").read_text()


def test_the_module_names_a_bad_file(tmp_path):
    assert "absent.nrrd: no such file" in run(MODULE, tmp_path / "absent.nrrd", tmp_path / "out.nrrd", status=1).stderr


def test_the_panel_opens_short_and_reads_as_words():
    groups = description().findall("parameters")
    in_sight = [entry for group in groups if not group.get("advanced") for entry in group.iterfind("*[name]")]
    assert len(groups) + len(in_sight) < 15
    assert all(len(entry.findall("element")) < 4 for entry in in_sight)
    for entry in description().iterfind("parameters/*[name]"):
        assert re.fullmatch(r"([a-z0-9-]+:\n)?[A-Z][a-z ]+( \([A-Za-z -]+\))?", entry.findtext("label"))
        assert float(entry.findtext("constraints/maximum", "0")) < 1e4


def test_colour_for_a_scalar_node_says_what_to_choose(colour_clip, tmp_path):
    despeckle(colour_clip, tmp_path / "in.nrrd", "--strength=0")
    scalar = tmp_path / "BCDE_vtkMRMLScalarVolumeNodeC.nrrd"
    assert "Create new VectorVolume" in run(MODULE, tmp_path / "in.nrrd", scalar, status=1).stderr
    assert not scalar.exists()
    vector = tmp_path / "BCDE_vtkMRMLVectorVolumeNodeC.nrrd"
    run(MODULE, tmp_path / "in.nrrd", vector)
    despeckle("simulate", tmp_path / "grey.nrrd", "--width=64", "--height=64")
    assert '"Create new Volume"' in run(MODULE, tmp_path / "grey.nrrd", vector, status=1).stderr


@pytest.mark.parametrize("name", ["out.nrrd", "out.nhdr", "out.tif"])
@pytest.mark.parametrize("missing", [1, 100_000])
def test_the_module_leaves_nothing_on_a_full_disk(name, missing, source, tmp_path):
    run(MODULE, "--strength", "0", source, tmp_path / "whole" / name)
    room = max(path.stat().st_size for path in (tmp_path / "whole").iterdir()) - missing
    full = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))}
    done = run(MODULE, "--strength", "0", source, tmp_path / "full" / name, status=1, **full)
    assert f"{name}: cannot be written" in done.stderr
    assert not list((tmp_path / "full").iterdir())


def test_one_frame_of_a_stack_is_that_of_the_whole(grey_clip, tmp_path):
    despeckle(grey_clip, tmp_path / "in.nrrd", "--strength=0")
    for name, frame in (("all", -1), ("one", 2)):
        words = ["--third_axis", "volume", "--frame", frame, "--tissue", tmp_path / f"{name}_tissue.mha"]
        run(MODULE, *words, tmp_path / "in.nrrd", tmp_path / f"{name}.mha")
    for ending in (".mha", "_tissue.mha"):
        np.testing.assert_array_equal(
            metaimage.read(tmp_path / f"one{ending}"), metaimage.read(tmp_path / f"all{ending}")[2]
        )


def roughness(pixels):
    return np.abs(np.diff(pixels.astype(float), axis=0)).mean()


def test_a_released_pipeline_still_works_and_spares_flow_and_m_mode(picture, screen, tmp_path):
    run(BIN / "NamedFilterPipeline", picture, tmp_path / "out.dcm")
    assert not conformance_errors(tmp_path / "out.dcm")
    assert roughness(pixels_of(tmp_path / "out.dcm")) < roughness(pixels_of(picture)) / 3
    run(BIN / "NamedFilterPipeline", screen, tmp_path / "colour.dcm")
    changed = (pixels_of(tmp_path / "colour.dcm") != pixels_of(screen)).any(axis=-1)
    assert changed.mean() > 0.2
    assert not changed[:, 150:].any()
    assert not changed[np.ptp(pixels_of(screen), axis=-1) > 40].any()


@built("BeforeAndAfter")
def test_the_dicom_examples(picture, tmp_path):
    run(BIN / "DicomPipeline", picture, tmp_path / "out.dcm")
    assert not conformance_errors(tmp_path / "out.dcm")
    run(BIN / "BeforeAndAfter", picture, tmp_path / "out.dcm", tmp_path / "both.png")
    both = np.asarray(Image.open(tmp_path / "both.png"))[..., 0]
    np.testing.assert_array_equal(both, np.hstack([pixels_of(picture), pixels_of(tmp_path / "out.dcm")]))


@built("SegmentCysts")
def test_the_segmentation_example_beats_a_plain_threshold(tmp_path):
    scan, truth = simulated("--width=160", "--height=120", "--frames=8", "--linear", "--bare")
    run(BIN / "SegmentCysts", metaimage.write(tmp_path / "in.mha", scan), tmp_path / "labels.mha", 45)
    wrong = (metaimage.read(tmp_path / "labels.mha") > 0) != (truth <= 45)
    assert wrong.sum() < ((scan <= 45) != (truth <= 45)).sum() / 4


@built("ViewSideBySide")
def test_the_vtk_example_renders_before_and_after(tmp_path):
    despeckle("simulate", tmp_path / "in.png", "--width=320", "--height=240")
    despeckle(tmp_path / "in.png", tmp_path / "out.png")
    run("xvfb-run", "--auto-servernum", BIN / "ViewSideBySide", tmp_path / "in.png", tmp_path / "window.png")
    window = np.asarray(Image.open(tmp_path / "window.png").convert("L"), float)
    expected = np.hstack([Image.open(Path(tmp_path, name)) for name in ("in.png", "out.png")])
    assert np.abs(window - expected).mean() < 1


def test_slicer_takes_neighbours_as_the_program_does(source, tmp_path):
    results = []
    for chosen, flags in (({}, []), ({"method": "llmmse", "neighbours": "2"}, ["--method=llmmse", "--neighbours=2"])):
        despeckle(source, tmp_path / "by_program.mha", "--frames", "--overwrite", *flags)
        results.append(call_as_slicer(source, tmp_path, third_axis="frames", **chosen)[0])
        np.testing.assert_array_equal(results[-1], metaimage.read(tmp_path / "by_program.mha"))
    assert "takes no neighbours" in call_as_slicer(source, tmp_path, neighbours="2")[2]


@built("LiveStream")
def test_the_live_example_prints_each_frames_time(tmp_path):
    despeckle("simulate", tmp_path / "clip.dcm", "--frames=3", "--width=160", "--height=120")
    lines = run(BIN / "LiveStream", tmp_path / "clip.dcm").stdout
    assert re.findall(r"frame (\d): \[160, 120\] in [\d.]+ ms", lines) == ["0", "1", "2"]
