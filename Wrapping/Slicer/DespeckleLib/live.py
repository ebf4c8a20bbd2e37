"""Follows a volume that changes, with one process, into one output node."""

from __future__ import annotations

import subprocess
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import slicer
import vtk

from . import exchange, outputs, program
from .masks import Mask
from .scan import DespeckleError, Node, Scan, holds_echoes, sequence_behind


class Live:
    """One frame is under way at a time. The next is whatever the volume shows by then, so no delay builds up."""

    def __init__(self, words: list[str], folder: Path | str, node: Node, mask: Node, output: Node) -> None:
        sequence, browser = sequence_behind(node)
        self._volume = browser.GetProxyNode(sequence) if browser else node
        if not self._volume or not holds_echoes(self._volume):
            raise DespeckleError(f"{node.GetName()}: Live needs a grey or colour volume, or a sequence with a browser")
        # None until the first frame is done.
        self.output: Node = output if output and output.GetScene() else None
        self.notes: list[str] = []
        self._name, self._mask = node.GetName(), mask
        self._has_changed, self._has_new_frame, self._is_waiting = True, False, False
        self._temporary = TemporaryDirectory(prefix="despeckle-", dir=folder)
        self._folder = Path(self._temporary.name)
        words = [*words, *program.words_for({"live": True, "mask": "mask.nrrd" if mask else None})]
        self._process = program.start([*words, "input.nrrd", "output.nrrd"], self._folder, subprocess.PIPE)
        events = (
            vtk.vtkCommand.ModifiedEvent,
            slicer.vtkMRMLVolumeNode.ImageDataModifiedEvent,
            slicer.vtkMRMLTransformableNode.TransformModifiedEvent,
        )
        self._observers = [self._volume.AddObserver(event, self._note_change) for event in events]
        self._steps = self._work()

    def step(self) -> bool:
        """Works for a moment, and returns whether the output has a new frame. It stops if it raises DespeckleError."""
        end, self._has_new_frame = time.monotonic() + exchange.STEP_SECONDS, False
        try:
            for _ in self._steps:
                if self._is_waiting or time.monotonic() > end:
                    break
        except OSError as error:
            self.stop()
            raise DespeckleError(f"{self._name}: {error}; the temporary folder is {self._folder.parent}") from error
        except Exception:
            self.stop()
            raise
        return self._has_new_frame

    def stop(self) -> None:
        """The output stays, with its last frame."""
        self._steps.close()
        while self._observers:
            self._volume.RemoveObserver(self._observers.pop())
        with self._process:
            self._process.kill()
        self._temporary.cleanup()

    def _note_change(self, *_: object) -> None:
        self._has_changed = True

    def _wait(self) -> Iterator[None]:
        if self._process.poll() is not None:
            raise program.failure_of(self._process, self._folder, self._name)
        if not self._volume.GetScene():
            raise DespeckleError(f"{self._name}: it has left the scene")
        self._is_waiting = True
        yield
        self._is_waiting = False

    def _work(self) -> Generator[None, None, None]:
        result = self._folder / "output.nrrd"
        while True:
            while not (self._has_changed and self._has_pixels()):
                yield from self._wait()
            self._has_changed = False
            frame, place = self._snapshot()
            yield from self._send(frame)
            while not result.exists():
                yield from self._wait()
            image = vtk.vtkImageData()
            with result.open("rb") as file:
                reader = exchange.Reader(file)
                yield from reader.fill(image, frame)
            result.unlink()
            self._show(outputs.frame_like(frame, image), place)
            self.notes, self._has_new_frame = reader.comments, True

    def _has_pixels(self) -> bool:
        """A volume that waits for a scanner has none."""
        image = self._volume.GetImageData()
        return bool(image and image.GetNumberOfPoints() and image.GetPointData().GetScalars())

    def _snapshot(self) -> tuple[Node, Any]:
        """The frame, and the matrix from its voxels to the world, or None under a transform that bends."""
        image = vtk.vtkImageData()
        image.DeepCopy(self._volume.GetImageData())
        frame, parent = outputs.frame_like(self._volume, image), self._volume.GetParentTransformNode()
        if parent and not parent.IsTransformToWorldLinear():
            return frame, None
        place, to_world = vtk.vtkMatrix4x4(), vtk.vtkMatrix4x4()
        frame.GetIJKToRASMatrix(place)
        if parent:
            parent.GetMatrixTransformToWorld(to_world)
        vtk.vtkMatrix4x4.Multiply4x4(to_world, place, place)
        return frame, place

    def _send(self, frame: Node) -> Iterator[None]:
        # Before anything else can move the frame or the mask.
        mask = Mask(self._mask, Scan(self._name, [frame], self._volume)) if self._mask else None
        slices = list(mask.slices(frame, self._mask)) if mask else None
        pieces = exchange.pieces_of(frame.GetImageData())
        yield from exchange.write(self._folder / "input.nrrd", exchange.header_for(frame, 1), pieces)
        if slices:
            yield from exchange.write(self._folder / "mask.nrrd", exchange.header_for(frame, 1, True), slices)
        assert self._process.stdin
        # If it has ended, the wait for its result tells why.
        with suppress(OSError):
            self._process.stdin.write(b"\n")

    def _show(self, frame: Node, place: Any) -> None:
        scene, old = self._volume.GetScene(), self.output
        if old and not old.GetScene():
            raise DespeckleError(f"{old.GetName()}: it has left the scene")
        # Grey and colour need nodes of different classes.
        if old and old.GetClassName() != frame.GetClassName():
            scene.RemoveNode(old)
            old = None
        if not old:
            self.output = frame
            name = scene.GetUniqueNameByString(f"{self._name} despeckled live")
            outputs.add_volume(scene, frame, name, Scan(self._name, [frame], self._volume))
        output = self.output
        modifying = output.StartModify()
        # Under the input's transform, the picture would be drawn where the probe has gone since.
        output.SetAndObserveTransformNodeID(None if place else self._volume.GetTransformNodeID())
        output.SetIJKToRASMatrix(place) if place else output.CopyOrientation(frame)
        output.SetAndObserveImageData(frame.GetImageData())
        output.EndModify(modifying)
