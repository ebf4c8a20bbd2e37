"""Makes the nodes of a result, and gives them their place in the scene."""

from __future__ import annotations

from typing import Any

import slicer

from .scan import BROWSER, Node, Scan

GREEN_LABELS = "vtkMRMLColorTableNodeFileGenericAnatomyColors.txt"


def frame_like(source: Node, image: Any, as_labels: bool = False) -> Node:
    """It takes no attributes, since those may say that it is a DICOM instance."""
    if as_labels:
        frame = slicer.vtkMRMLLabelMapVolumeNode()
    elif image.GetNumberOfScalarComponents() > 1:
        frame = slicer.vtkMRMLVectorVolumeNode()
        frame.SetVoxelVectorType(source.GetVoxelVectorType())
    else:
        frame = slicer.vtkMRMLScalarVolumeNode()
    frame.CopyOrientation(source)
    frame.SetAndObserveImageData(image)
    return frame


def sequence_like(source: Node) -> Node:
    sequence = slicer.vtkMRMLSequenceNode()
    sequence.SetIndexName(source.GetIndexName())
    sequence.SetIndexUnit(source.GetIndexUnit())
    sequence.SetIndexType(source.GetIndexType())
    sequence.SetNumericIndexValueTolerance(source.GetNumericIndexValueTolerance())
    return sequence


def _show_alike(volume: Node, source: Node) -> None:
    volume.CreateDefaultDisplayNodes()
    if not source:
        return
    volume.SetAndObserveTransformNodeID(source.GetTransformNodeID())
    ours, theirs = volume.GetDisplayNode(), source.GetDisplayNode()
    if volume.IsA("vtkMRMLLabelMapVolumeNode"):
        ours.SetAndObserveColorNodeID(GREEN_LABELS)
    # The window of RF lines does not suit their picture.
    elif theirs and volume.GetImageData().GetScalarType() == source.GetImageData().GetScalarType():
        ours.Copy(theirs)
        ours.AutoWindowLevelOff()
        ours.SetWindowLevel(theirs.GetWindow(), theirs.GetLevel())


def add_volume(scene: Any, volume: Node, name: str, scan: Scan) -> None:
    volume.SetName(name)
    scene.AddNode(volume)
    _show_alike(volume, scan.volume)


def add_grey_picture(scene: Any, volume: Node, name: str, scan: Scan) -> None:
    """Its bytes are shown as they are, whatever the input's window and colours."""
    volume.SetName(name)
    scene.AddNode(volume)
    volume.CreateDefaultDisplayNodes()
    if scan.volume:
        volume.SetAndObserveTransformNodeID(scan.volume.GetTransformNodeID())
    volume.GetDisplayNode().AutoWindowLevelOff()
    volume.GetDisplayNode().SetWindowLevelMinMax(0, 255)


def add_sequence(scene: Any, sequence: Node, name: str, scan: Scan) -> Node:
    """Returns the volume that shows its frames."""
    sequence.SetName(name)
    scene.AddNode(sequence)
    browser = scan.browser
    if not browser:
        browser = scene.AddNewNodeByClass(BROWSER, scene.GetUniqueNameByString(f"{scan.name} browser"))
        browser.SetAndObserveMasterSequenceNodeID(scan.sequence.GetID())
    frame = sequence.GetNthDataNode(scan.on_show)
    proxy = frame.CreateNodeInstance()
    proxy.UnRegister(None)
    proxy.CopyContent(frame)
    add_volume(scene, proxy, name, scan)
    # Until both are in, or the application would make a proxy of its own.
    modifying = browser.StartModify()
    browser.AddSynchronizedSequenceNode(sequence)
    browser.AddProxyNode(proxy, sequence, False)
    browser.SetOverwriteProxyName(sequence, browser.GetOverwriteProxyName(scan.sequence))
    browser.EndModify(modifying)
    return proxy
