"""The scripted module's logic, and the command-line module, on Slicer's own libraries."""

import subprocess

import metaimage
import numpy as np
import pytest
import slicer
import vtk
from DespeckleLib import DespeckleError, program, removed
from DespeckleLib.description import settings_in, summaries_in
from DespeckleLib.views import Views
from mrml import browse, load, pixels_of, read_nrrd, save, write_nrrd
from numpy.testing import assert_array_equal
from program import ROOT, despeckle, report, run
from raw_echoes import as_plus_stores, baseband, rf_lines
from removed_view import assert_shows_removed

KINDS = ["picture", "colour picture", "volume", "clip", "colour clip", "4D"]


@pytest.fixture
def source(tmp_path):
    return tmp_path / "in.nrrd"


@pytest.fixture
def loaded(scans, scene, source):
    def loaded(kind):
        pixels = scans[kind] if isinstance(kind, str) else kind
        still = "VectorVolume" if pixels.shape[-1] > 1 else "ScalarVolume"
        return load(scene, write_nrrd(source, pixels), "Sequence" if len(pixels) > 1 else still)

    return loaded


def by_program(source, *flags):
    despeckle(source, source.with_name("by_program.nrrd"), "--overwrite", *flags)
    return read_nrrd(source.with_name("by_program.nrrd"))


def test_weights_are_named_from_the_working_folder(loaded, logic, source, monkeypatch):
    monkeypatch.chdir(ROOT / "Testing/Formats")
    result = pixels_of(logic.run(loaded("clip"), weights="version1.weights").output)
    assert_array_equal(result, by_program(source, "--weights=version1.weights"))
    assert (result != by_program(source)).any()


def matrix_of(volume):
    matrix = vtk.vtkMatrix4x4()
    volume.GetIJKToRASMatrix(matrix)
    return slicer.util.arrayFromVTKMatrix(matrix)


def shift(node, *millimetres):
    transform, matrix = node.GetScene().AddNewNodeByClass("vtkMRMLLinearTransformNode"), np.eye(4)
    matrix[:3, 3] = millimetres
    transform.SetMatrixTransformToParent(slicer.util.vtkMatrixFromArray(matrix))
    node.SetAndObserveTransformNodeID(transform.GetID())


def label_map(like, labels):
    node = like.GetScene().AddNewNodeByClass("vtkMRMLLabelMapVolumeNode", "labels")
    slicer.util.updateVolumeFromArray(node, labels)
    node.CopyOrientation(like)
    return node


def overlapping_segments(like):
    """Also returns their union."""
    node = like.GetScene().AddNewNodeByClass("vtkMRMLSegmentationNode", "segments")
    union = np.zeros(pixels_of(like).shape[1:4], bool)
    for box in (np.s_[:9, 30:55, 40:70], np.s_[:7, 45:75, 55:90]):
        labels = np.zeros(union.shape, np.uint8)
        labels[box] = union[box] = 1
        image = slicer.vtkSlicerSegmentationsModuleLogic.CreateOrientedImageDataFromVolumeNode(label_map(like, labels))
        node.AddSegmentFromBinaryLabelmapRepresentation(image, "segment")
    assert node.GetSegmentation().GetNumberOfLayers() == 2
    return node, union


def assert_changed_in(region, result, pixels):
    changed = (result != pixels).any(axis=-1)
    region = np.broadcast_to(region, changed.shape)
    assert not changed[~region].any()
    assert all(frame[own].mean() > 0.7 for frame, own in zip(changed, region, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_the_stored_result_equals_the_programs(kind, scans, loaded, logic, source, tmp_path):
    node = loaded(kind)
    output = logic.run(node).output
    assert output.GetClassName() == node.GetClassName()
    result = read_nrrd(save(output, tmp_path / "out.nrrd"))
    assert result.dtype == scans[kind].dtype
    assert_array_equal(result, by_program(source))
    assert (result != scans[kind]).mean() > 0.2
    assert_array_equal(pixels_of(node), scans[kind])


def test_settings_are_the_programs(loaded, logic, source):
    result = logic.run(
        loaded("volume"), look="natural", strength=0.7, method="llmmse", llmmse_levels=3, third_axis="frames"
    )
    flags = ["--look=natural", "--strength=0.7", "--method=llmmse", "--set=levels=3", "--frames"]
    assert_array_equal(pixels_of(result.output), by_program(source, *flags))


@pytest.mark.parametrize("kind", ["clip", "colour clip"])
def test_a_frame_stands_for_its_sequence_and_the_result_joins_the_browser(kind, loaded, logic, scene):
    sequence = loaded(kind)
    sequence.GetNthDataNode(1).SetOrigin(40, 50, 60)
    browser = browse(sequence, 2)
    proxy = browser.GetProxyNode(sequence)
    shift(proxy, 1, 2, 3)
    proxy.GetDisplayNode().AutoWindowLevelOff()
    proxy.GetDisplayNode().SetWindowLevel(123, 45)

    result = logic.run(proxy)
    assert scene.GetNumberOfNodesByClass("vtkMRMLVolumeNode") == 2
    assert browser.GetProxyNode(result.output) is result.volume
    assert (result.output.GetIndexName(), result.output.GetIndexUnit()) == ("time", "s")
    assert result.output.GetNumberOfDataNodes() == sequence.GetNumberOfDataNodes()
    for k in range(sequence.GetNumberOfDataNodes()):
        browser.SetSelectedItemNumber(k)
        assert result.output.GetNthIndexValue(k) == sequence.GetNthIndexValue(k) == f"{0.04 * k * k:g}"
        assert_array_equal(pixels_of(result.volume)[0], pixels_of(result.output)[k])
        assert_array_equal(matrix_of(result.volume), matrix_of(proxy))
    assert result.volume.GetClassName() == proxy.GetClassName()
    assert result.volume.GetTransformNodeID() == proxy.GetTransformNodeID()
    assert (result.volume.GetDisplayNode().GetWindow(), result.volume.GetDisplayNode().GetLevel()) == (123, 45)


def test_a_recording_whose_size_changes_is_two_clips(scans, loaded, logic, source):
    clips = [scans["clip"][:4], scans["clip"][4:, :, :100]]
    sequence, later = loaded(clips[0]), loaded(clips[1])
    for k in range(3):
        sequence.SetDataNodeAtValue(later.GetNthDataNode(k), str(10 + k))
    output = logic.run(sequence).output
    expected = [frame for clip in clips for frame in by_program(write_nrrd(source, clip))]
    for k, frame in enumerate(expected):
        assert_array_equal(pixels_of(output.GetNthDataNode(k))[0], frame)


@pytest.mark.parametrize("kind", ["volume", "clip", "4D"])
def test_overlapping_segments_are_one_mask_everywhere(kind, scans, loaded, logic, source, tmp_path):
    node = loaded(kind)
    segments, union = overlapping_segments(node if kind == "volume" else browse(node).GetProxyNode(node))
    result = pixels_of(logic.run(node, segments).output)
    assert_changed_in(union, result, scans[kind])

    mask = save(segments, tmp_path / "mask.seg.nrrd")
    assert len(read_nrrd(mask)) == 2
    assert_array_equal(result, by_program(source, "--mask", mask))
    run(logic.program, "--mask", mask, source, tmp_path / "by_module.nrrd")
    assert_array_equal(result, read_nrrd(tmp_path / "by_module.nrrd"))


def test_a_mask_lies_where_it_is_shown(scans, loaded, logic):
    node = loaded("volume")
    coarse = np.zeros((12, 20, 24), np.int16)
    coarse[2:10, 5:15, 4:16] = 256
    mask = label_map(node, coarse)
    mask.SetSpacing(0.75, 0.9, 0.4)
    # The first axis points to the front, and the second to the left.
    shift(node, 0, 1, 0)
    shift(mask, -3, 3.5, 0)
    region = np.zeros((12, 80, 96), bool)
    region[2:10, 24:54, 21:57] = True
    assert_changed_in(region, pixels_of(logic.run(node, mask).output), scans["volume"])


def test_a_sequence_of_masks_gives_each_frame_its_own(scans, loaded, logic, scene):
    sequence = loaded("clip")
    browser = browse(sequence)
    masks, regions = scene.AddNewNodeByClass("vtkMRMLSequenceNode"), np.zeros(scans["clip"].shape[:4], bool)
    for k, region in enumerate(regions):
        region[:, 50:90, 50 + 4 * k : 85 + 4 * k] = True
        masks.SetDataNodeAtValue(
            label_map(browser.GetProxyNode(sequence), region.astype(np.uint8)), sequence.GetNthIndexValue(k)
        )
    browser.AddSynchronizedSequenceNode(masks)
    assert_changed_in(regions, pixels_of(logic.run(sequence, browser.GetProxyNode(masks)).output), scans["clip"])


@pytest.mark.parametrize(
    ("kind", "third_axis"), [("clip", "auto"), ("colour clip", "auto"), ("4D", "auto"), ("4D", "frames")]
)
def test_a_preview_is_the_frame_of_the_result(kind, third_axis, scans, loaded, logic):
    sequence = loaded(kind)
    browse(sequence, 1)
    preview = logic.run(sequence, preview=True, third_axis=third_axis)
    assert_array_equal(pixels_of(preview.volume)[0], pixels_of(logic.run(sequence, third_axis=third_axis).output)[1])
    assert_changed_in(pixels_of(preview.tissue)[..., 0] == 1, pixels_of(preview.volume), scans[kind][1:2])
    assert not preview.volume.GetSaveWithScene()


@pytest.mark.parametrize("kind", KINDS)
def test_a_preview_shows_what_was_removed(kind, scans, loaded, logic, source):
    node, frame = loaded(kind), min(1, len(scans[kind]) - 1)
    volume = browse(node, frame).GetProxyNode(node) if frame else node
    shift(volume, 1, 2, 3)
    shown = logic.run(node, preview=True).removed
    before, after = scans[kind][frame], by_program(source)[frame]
    pair = (before, after) if "colour" in kind else (before[..., 0], after[..., 0])
    assert_shows_removed(pixels_of(shown)[0, ..., 0], *pair, "colour" in kind)
    assert_array_equal(matrix_of(shown), matrix_of(volume))
    assert shown.GetTransformNodeID() == volume.GetTransformNodeID()
    display = shown.GetDisplayNode()
    assert (display.GetWindowLevelMin(), display.GetWindowLevelMax(), display.GetAutoWindowLevel()) == (0, 255, 0)
    assert display.GetColorNodeID() == "vtkMRMLColorTableNodeGrey"
    assert not shown.GetSaveWithScene()


def test_a_large_volume_shows_what_was_removed_piece_by_piece(loaded, scene):
    before = np.random.default_rng(1).uniform(0, 1000, (1, 5, 400, 400, 1)).astype(np.float32)
    after = 0.9 * before + 50
    before[..., :9, :] = after[..., :9, :] = np.nan
    node, images = (
        scene.AddNewNodeByClass("vtkMRMLScalarVolumeNode"),
        [loaded(own).GetImageData() for own in (before, after)],
    )
    node.SetAndObserveImageData(vtk.vtkImageData())
    assert len(list(removed.fill(node.GetImageData(), *images))) > 1
    assert_shows_removed(pixels_of(node), before, after)


def test_rf_lines_have_no_view_of_what_was_removed(loaded, logic):
    lines = (np.random.default_rng(1).normal(900, 90, (40, 600)) * np.sin(np.arange(600))).astype(np.int16)
    preview = logic.run(loaded(lines[None, None, ..., None]), preview=True, method="envelope")
    assert preview.volumes() == [preview.volume, preview.tissue]
    assert "what was removed cannot be shown" in preview.notes[-1]


@pytest.mark.parametrize("image_type", ["RF_REAL", "RF_IQ_LINE", "RF_I_LINE_Q_LINE"])
def test_raw_echoes_of_plus_become_the_programs_b_mode(logic, scene, image_type, tmp_path):
    stored = rf_lines() if image_type == "RF_REAL" else as_plus_stores(baseband(rf_lines()), image_type)
    source = metaimage.write(tmp_path / "a.mha", stored[None].astype("i2"), UltrasoundImageType=image_type)
    despeckle(source, tmp_path / "b.mha")
    made = logic.run(load(scene, source, "ScalarVolume"))
    assert_array_equal(pixels_of(made.volume).squeeze(), metaimage.read(tmp_path / "b.mha").squeeze())


def test_the_tissue_gives_the_label_layer_back(loaded, logic, scene):
    node, view, views = loaded("picture"), scene.AddNewNodeByClass("vtkMRMLSliceCompositeNode"), Views(scene)
    labels = label_map(node, np.ones((1, 2, 2), np.uint8))
    view.SetLabelVolumeID(labels.GetID())
    preview = logic.run(node, preview=True)
    assert views.show(preview.volume, preview.tissue)
    assert (view.GetBackgroundVolumeID(), view.GetLabelVolumeID()) == (preview.volume.GetID(), preview.tissue.GetID())
    assert not views.show(node, None)
    assert (view.GetBackgroundVolumeID(), view.GetLabelVolumeID(), view.GetLabelOpacity()) == (
        node.GetID(),
        labels.GetID(),
        1,
    )


def test_cancelling_ends_the_process_and_leaves_nothing(loaded, logic, scene, monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *words, **options: started.append(start(*words, **options)) or started[0]
    )
    node = loaded("4D")
    count = scene.GetNumberOfNodes()
    job = logic.start(node, method="sar-bm3d")
    while not started:
        assert job.step()
    job.cancel()
    assert started[0].returncode < 0
    assert not job.step()
    assert (job.result, scene.GetNumberOfNodes()) == (None, count)


def test_notes_and_errors_name_the_node(loaded, logic, scene):
    blank = loaded(np.zeros((1, 1, 60, 60, 1), np.uint8))
    assert "no speckled tissue" in logic.run(blank).notes[0]
    empty, far = scene.AddNewNodeByClass("vtkMRMLSegmentationNode", "empty"), overlapping_segments(loaded("volume"))[0]
    shift(far, 500, 0, 0)
    vectors = scene.AddNewNodeByClass("vtkMRMLVectorVolumeNode", "field")
    slicer.util.updateVolumeFromArray(vectors, np.ones((4, 30, 30, 3), np.float32))
    labels, nothing = (
        label_map(blank, np.ones((1, 9, 9), np.uint8)),
        scene.AddNewNodeByClass("vtkMRMLSequenceNode", "new"),
    )
    count = scene.GetNumberOfNodes()
    for node, settings, cause in (
        (labels, {}, "^labels: it is no grey or colour volume"),
        (nothing, {}, "^new: it is empty"),
        (vectors, {}, "^field: its pixels"),
        (blank, {"strength": 3}, "^scan: strength is"),
        (blank, {"mask": blank}, "a mask must be"),
        (blank, {"mask": empty}, "^empty: none of its labels lies over scan"),
        (blank, {"mask": far}, "^segments: none of its labels"),
    ):
        with pytest.raises(DespeckleError, match=cause):
            logic.run(node, **settings)
    assert scene.GetNumberOfNodes() == count


def test_the_panels_settings_follow_the_table_of_methods(logic):
    settings, methods = settings_in(program.describe(logic.program)), report("methods")
    assert summaries_in(settings["method"]) == {method["name"]: method["summary"] for method in methods}
    for method in methods:
        own = [setting.flag for setting in settings.values() if setting.method == method["name"]]
        assert own == [f"{method['name']}_{parameter['name']}".replace("-", "_") for parameter in method["parameters"]]


@pytest.mark.parametrize("kind", ["clip", "colour clip", "4D"])
@pytest.mark.parametrize("list_first", [False, True])
@pytest.mark.parametrize("third_axis", ["auto", "volume"])
def test_the_command_line_module_keeps_a_sequence(kind, list_first, third_axis, scans, logic, scene, source, tmp_path):
    write_nrrd(source, scans[kind], list_first)
    run(logic.program, "--third_axis", third_axis, "--method", "llmmse", source, tmp_path / "out.nrrd")
    flags = ["--volume"] * (third_axis == "volume")
    expected = by_program(source, "--method=llmmse", *flags).reshape(scans[kind].shape)
    assert_array_equal(read_nrrd(tmp_path / "out.nrrd"), expected)
    # No Slicer stores colour behind the list.
    if not (list_first and kind == "colour clip"):
        result = load(scene, tmp_path / "out.nrrd", "Sequence")
        assert_array_equal(pixels_of(result), expected)
        assert result.GetNthIndexValue(1) == "0.04"


@pytest.mark.parametrize("colour", [[], ["--colour"]])
def test_slicer_loads_the_programs_sequence_with_its_times(colour, scene, tmp_path):
    despeckle("simulate", tmp_path / "in.dcm", "--width=160", "--height=120", "--frames=5", *colour)
    despeckle(tmp_path / "in.dcm", tmp_path / "out.seq.nrrd", "--strength=0")
    sequence = load(scene, tmp_path / "out.seq.nrrd", "Sequence")
    assert_array_equal(pixels_of(sequence), read_nrrd(tmp_path / "out.seq.nrrd"))
    assert sequence.GetIndexUnit() == "s"
    assert 0 < float(sequence.GetNthIndexValue(1)) < 0.1
