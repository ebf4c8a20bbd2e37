"""Despeckles a volume or a sequence in short steps, between which the application goes on.

A thread would not do: Slicer holds Python's lock while it waits for events.
"""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import slicer
import vtk

from . import exchange, outputs, program, removed
from .description import settings_in
from .live import Live
from .masks import Mask
from .scan import DespeckleError, Node, Scan


@dataclass
class Result:
    # A volume, or a sequence.
    output: Node = None
    # What to show: the output, or the sequence's proxy.
    volume: Node = None
    # Of a preview: a label map of what was open to change.
    tissue: Node = None
    # Of a preview: the input minus the result, about mid-grey. RF lines and their picture have none.
    removed: Node = None
    notes: list[str] = field(default_factory=list)

    def volumes(self) -> list[Node]:
        return [node for node in (self.volume, self.tissue, self.removed) if node]


class Job:
    """Nothing enters the scene before the last step."""

    def __init__(self, logic: DespeckleLogic, node: Node, mask: Node, preview: bool, flags: dict[str, object]) -> None:
        self.progress = 0.0
        self.result: Result | None = None
        self._logic = logic
        self._scene = node.GetScene()
        self._scan = Scan.of(node)
        self._mask = Mask(mask, self._scan) if mask else None
        self._preview = preview
        self._flags: dict[str, object] = {"loaded_from": self._scan.file_name(), **flags}
        self._made = Result()
        self._is_waiting = False
        self._steps = self._work()

    def step(self) -> bool:
        """Works for a moment, and returns whether more is to do. Raises DespeckleError."""
        end = time.monotonic() + exchange.STEP_SECONDS
        try:
            for _ in self._steps:
                if self._is_waiting or time.monotonic() > end:
                    return True
        except OSError as error:
            raise DespeckleError(f"{self._scan.name}: {error}; the temporary folder is {self._logic.folder}") from error
        return False

    def cancel(self) -> None:
        self._steps.close()

    def _work(self) -> Generator[None, None, None]:
        scan = self._scan
        clips = [clip for clip in scan.clips() if not self._preview or scan.on_show in clip]
        if scan.sequence and not self._preview:
            self._made.output = outputs.sequence_like(scan.sequence)
        for clip in clips:
            with TemporaryDirectory(prefix="despeckle-", dir=self._logic.folder) as name:
                yield from self._write(clip, Path(name))
                yield from self._filter(clip, Path(name), len(clip) / sum(map(len, clips)))
                yield from self._read(clip, Path(name))
        if self._mask and not self._mask.covers_any:
            raise DespeckleError(f"{self._mask.name}: none of its labels lies over {scan.name}")
        self._add_to_scene()
        self.progress, self.result = 1, self._made

    def _write(self, clip: range, folder: Path) -> Iterator[None]:
        frames = [self._scan.frames[k] for k in clip]
        pieces = chain.from_iterable(exchange.pieces_of(frame.GetImageData()) for frame in frames)
        yield from exchange.write(folder / "input.nrrd", exchange.header_for(frames[0], len(frames)), pieces)
        if mask := self._mask:
            pairs = mask.pairs_for(clip)
            slices = chain.from_iterable(mask.slices(*pair) for pair in pairs)
            yield from exchange.write(folder / "mask.nrrd", exchange.header_for(frames[0], len(pairs), True), slices)

    def _filter(self, clip: range, folder: Path, share: float) -> Iterator[None]:
        flags: dict[str, object] = {**self._flags, "mask": "mask.nrrd" if self._mask else None}
        if self._preview:
            flags.update(frame=clip.index(self._scan.on_show), tissue="tissue.nrrd")
        words = [str(self._logic.program), *program.words_for(flags), "input.nrrd", "output.nrrd"]
        before, self._is_waiting = self.progress, True
        with closing(program.run(words, folder, self._scan.name, self._made.notes)) as running:
            for done in running:
                self.progress = before + share * done
                yield
        self.progress, self._is_waiting = before + share, False

    def _read(self, clip: range, folder: Path) -> Iterator[None]:
        scan, made = self._scan, self._made
        with (folder / "output.nrrd").open("rb") as file:
            reader = exchange.Reader(file)
            for k in [scan.on_show] if self._preview else clip:
                source, image = scan.frames[k], vtk.vtkImageData()
                yield from reader.fill(image, source)
                if scan.sequence and not self._preview:
                    made.output.SetDataNodeAtValue(outputs.frame_like(source, image), scan.index_values[k])
                else:
                    made.output = made.volume = outputs.frame_like(source, image)
        if self._preview:
            with (folder / "tissue.nrrd").open("rb") as file:
                source, image = scan.frames[scan.on_show], vtk.vtkImageData()
                yield from exchange.Reader(file).fill(image, source)
                made.tissue = outputs.frame_like(source, image, as_labels=True)
            if removed.can_show(source.GetImageData(), made.volume.GetImageData()):
                image = vtk.vtkImageData()
                yield from removed.fill(image, source.GetImageData(), made.volume.GetImageData())
                made.removed = outputs.frame_like(source, image)
            else:
                made.notes.append("RF lines and their picture differ in kind, so what was removed cannot be shown")

    def _add_to_scene(self) -> None:
        scene, scan, made = self._scene, self._scan, self._made
        if self._preview:
            outputs.add_volume(scene, made.volume, "Despeckle preview", scan)
            outputs.add_volume(scene, made.tissue, "Despeckle tissue", scan)
            if made.removed:
                outputs.add_grey_picture(scene, made.removed, "Despeckle removed", scan)
            for volume in made.volumes():
                volume.SaveWithSceneOff()
                volume.GetDisplayNode().SaveWithSceneOff()
            return
        name = scene.GetUniqueNameByString(f"{scan.name} despeckled")
        if scan.sequence:
            made.volume = outputs.add_sequence(scene, made.output, name, scan)
        else:
            outputs.add_volume(scene, made.volume, name, scan)


class DespeckleLogic:
    """The keywords of `run` and `start` are the flags of the command-line module, such as `look="natural"`."""

    def __init__(self) -> None:
        self.program = program.find()
        self.settings = settings_in(program.describe(self.program))
        self.folder = slicer.app.temporaryPath if hasattr(slicer, "app") else gettempdir()

    def start(self, node: Node, mask: Node = None, preview: bool = False, **flags: Any) -> Job:
        """A frame of a sequence stands for the sequence. A preview is the frame on show, as the result will have it."""
        return Job(self, node, mask, preview, self._with_whole_paths(flags))

    def follow(self, node: Node, mask: Node = None, output: Node = None, **flags: Any) -> Live:
        """Despeckles a volume whenever it changes, for as long as the result's `step` is called."""
        words = [str(self.program), *program.words_for(self._with_whole_paths(flags))]
        return Live(words, self.folder, node, mask, output)

    def _with_whole_paths(self, flags: dict[str, object]) -> dict[str, object]:
        """The program starts in another folder."""
        files = {flag for flag, setting in self.settings.items() if setting.kind == "file"}
        return {flag: Path(str(v)).absolute() if flag in files and v else v for flag, v in flags.items()}

    def run(self, node: Node, mask: Node = None, preview: bool = False, **flags: Any) -> Result:
        """As `start`, but waits for the result."""
        job = self.start(node, mask, preview, **flags)
        try:
            while job.step():
                time.sleep(0.005)
        finally:
            job.cancel()
        assert job.result
        return job.result
