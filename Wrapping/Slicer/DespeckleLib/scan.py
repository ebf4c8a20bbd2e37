"""What the user chose, as frames."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby
from typing import Any

Node = Any
BROWSER = "vtkMRMLSequenceBrowserNode"


class DespeckleError(RuntimeError):
    """Its text is meant for the user."""


def nodes_of(scene: Any, kind: str) -> list[Node]:
    return [scene.GetNthNodeByClass(k, kind) for k in range(scene.GetNumberOfNodesByClass(kind))]


def sequence_behind(node: Node) -> tuple[Node, Node]:
    """The sequence that a node is, or shows a frame of, and its browser. Each may be None."""
    is_sequence = node.IsA("vtkMRMLSequenceNode")
    for browser in nodes_of(node.GetScene(), BROWSER):
        if is_sequence and browser.IsSynchronizedSequenceNode(node, True):
            return node, browser
        if not is_sequence and browser.GetSequenceNode(node):
            return browser.GetSequenceNode(node), browser
    return (node if is_sequence else None), None


def holds_echoes(node: Node) -> bool:
    """Labels, tensors and the like are scalar volumes too, by their classes."""
    return bool(node.GetClassName() == "vtkMRMLScalarVolumeNode" or node.IsA("vtkMRMLVectorVolumeNode"))


def form_of(frame: Node) -> tuple[object, ...]:
    image = frame.GetImageData()
    return image.GetDimensions(), image.GetScalarType(), image.GetNumberOfScalarComponents()


@dataclass
class Scan:
    name: str
    frames: list[Node]
    # The node in the scene that has the transform and the window: the volume, or the sequence's proxy.
    volume: Node
    sequence: Node = None
    browser: Node = None
    index_values: tuple[str, ...] = ()
    on_show: int = 0

    @classmethod
    def of(cls, node: Node) -> Scan:
        sequence, browser = sequence_behind(node)
        if sequence:
            numbers = range(sequence.GetNumberOfDataNodes())
            frames = [sequence.GetNthDataNode(k) for k in numbers]
            values = tuple(sequence.GetNthIndexValue(k) for k in numbers)
            proxy = browser.GetProxyNode(sequence) if browser else None
            scan = cls(sequence.GetName(), frames, proxy, sequence, browser, values)
        else:
            scan = cls(node.GetName(), [node], node)
        if not all(map(holds_echoes, scan.frames)):
            raise DespeckleError(f"{scan.name}: it is no grey or colour volume, nor a sequence of such")
        if not scan.frames or not all(f.GetImageData() and f.GetImageData().GetNumberOfPoints() for f in scan.frames):
            raise DespeckleError(f"{scan.name}: it is empty, or has an empty frame")
        if browser and browser.GetSelectedItemNumber() >= 0:
            value = browser.GetMasterSequenceNode().GetNthIndexValue(browser.GetSelectedItemNumber())
            scan.on_show = max(sequence.GetItemNumberFromIndexValue(value, False), 0)
        return scan

    def file_name(self) -> str | None:
        """Of the file that a single volume was loaded from."""
        storage = None if self.sequence else self.volume.GetStorageNode()
        return (storage.GetFullNameFromFileName() or None) if storage else None

    def clips(self) -> list[range]:
        """The runs of frames of one size and type. A recording has several if the scanner's depth was changed."""
        runs = (list(run) for _, run in groupby(range(len(self.frames)), lambda k: form_of(self.frames[k])))
        return [range(run[0], run[-1] + 1) for run in runs]
