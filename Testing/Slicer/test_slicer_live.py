"""The Live switch's logic, on Slicer's own nodes."""

import subprocess
import time

import numpy as np
import pytest
import slicer
import vtk
from DespeckleLib import DespeckleError
from mrml import browse, load, pixels_of, write_nrrd
from numpy.testing import assert_array_equal
from program import BIN, run


@pytest.fixture
def follow(logic):
    started = []

    def follow(*nodes, **flags):
        started.append(logic.follow(*nodes, **flags))
        return started[-1]

    yield follow
    for live in started:
        live.stop()


@pytest.fixture
def browser(scans, scene, tmp_path):
    return lambda kind: browse(load(scene, write_nrrd(tmp_path / "in.nrrd", scans[kind]), "Sequence"))


def next_frame(live):
    end = time.monotonic() + 60
    while not live.step():
        assert time.monotonic() < end
        time.sleep(0.002)
    return pixels_of(live.output).copy()


def world_of(volume):
    matrix, parent = vtk.vtkMatrix4x4(), vtk.vtkMatrix4x4()
    volume.GetIJKToRASMatrix(matrix)
    slicer.vtkMRMLTransformNode.GetMatrixTransformBetweenNodes(volume.GetParentTransformNode(), None, parent)
    return slicer.util.arrayFromVTKMatrix(parent) @ slicer.util.arrayFromVTKMatrix(matrix)


@pytest.mark.parametrize("kind", ["clip", "colour clip"])
def test_a_playing_sequence_goes_through_one_process_into_one_node(browser, follow, scans, kind, tmp_path, monkeypatch):
    playing, frames = browser(kind), scans[kind]
    run(BIN / "TimedLive", tmp_path / "in.nrrd", len(frames), 1, tmp_path / "stream.raw")
    expected = np.fromfile(tmp_path / "stream.raw", np.uint8).reshape(frames.shape)
    live = follow(playing.GetMasterSequenceNode())
    monkeypatch.delattr(subprocess, "Popen")
    outputs = set()
    for k in range(len(frames)):
        playing.SetSelectedItemNumber(k)
        assert_array_equal(next_frame(live)[0], expected[k])
        outputs.add(live.output.GetID())
    assert len(outputs) == 1
    assert (expected != frames).any()
    assert_array_equal(pixels_of(playing.GetMasterSequenceNode()), frames)


def test_it_waits_for_pixels_takes_the_newest_and_keeps_each_frames_own_pose(scans, scene, follow):
    volume, probe = (scene.AddNewNodeByClass(f"vtkMRML{kind}Node") for kind in ("ScalarVolume", "LinearTransform"))
    volume.SetAndObserveTransformNodeID(probe.GetID())
    volume.SetSpacing(0.2, 0.3, 1)

    def arrive(k):
        probe.SetMatrixTransformToParent(slicer.util.vtkMatrixFromArray(np.eye(4) + np.eye(4, k=3) * k))
        slicer.util.updateVolumeFromArray(volume, scans["clip"][k, ..., 0])
        return world_of(volume)

    live = follow(volume, strength=0)
    assert not live.step()
    assert live.output is None
    place = arrive(1)
    assert not live.step()
    arrive(2)
    newest = arrive(3)
    for k, where in ((1, place), (3, newest)):
        assert_array_equal(next_frame(live)[0], scans["clip"][k])
        assert_array_equal(world_of(live.output), where)
    time.sleep(0.1)
    assert not any(live.step() for _ in range(20))
    slicer.util.updateVolumeFromArray(volume, np.ones((1, 30, 40), np.float32))
    assert next_frame(live).shape == (1, 1, 30, 40, 1)


def test_new_settings_go_on_in_the_same_node(browser, follow):
    sequence = browser("clip").GetMasterSequenceNode()
    first = follow(sequence)
    clean = next_frame(first)
    first.stop()
    second = follow(sequence, None, first.output, exam="lung")
    assert (next_frame(second) != clean).any()
    assert second.output is first.output
    assert "lung" in second.notes[0]


def test_a_mask(browser, follow, scans, scene):
    playing = browser("clip")
    mask, labels = scene.AddNewNodeByClass("vtkMRMLLabelMapVolumeNode"), np.zeros((1, 121, 161), np.uint8)
    labels[:, 40:100, 50:110] = 1
    mask.CopyOrientation(playing.GetProxyNode(playing.GetMasterSequenceNode()))
    slicer.util.updateVolumeFromArray(mask, labels)
    changes = (next_frame(follow(playing.GetMasterSequenceNode(), mask)) != scans["clip"][:1])[0, ..., 0]
    assert changes[labels == 1].mean() > 0.5
    assert not changes[labels == 0].any()


def test_it_stops_with_a_message(browser, follow, scene):
    playing = browser("clip")
    sequence = playing.GetMasterSequenceNode()
    with pytest.raises(DespeckleError, match=r"scan: .*strength"):
        next_frame(follow(sequence, strength=99))
    live = follow(sequence)
    next_frame(live)
    scene.RemoveNode(playing.GetProxyNode(sequence))
    with pytest.raises(DespeckleError, match="left the scene"):
        live.step()
