"""The scripted module: it joins the panel, the logic and the slice views."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import qt
import slicer
from DespeckleLib import DespeckleError, DespeckleLogic, Job, Result
from DespeckleLib.live import Live
from DespeckleLib.panel import Panel
from DespeckleLib.scan import Node, holds_echoes, nodes_of, sequence_behind
from DespeckleLib.views import Views
from slicer.ScriptedLoadableModule import ScriptedLoadableModule, ScriptedLoadableModuleWidget
from slicer.util import VTKObservationMixin


class Despeckle(ScriptedLoadableModule):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        parent.title = "Despeckle"
        parent.categories = ["Filtering"]
        parent.contributors = ["The ITKDespeckle contributors"]
        parent.icon = qt.QIcon(str(Path(__file__).with_suffix(".png")))
        parent.helpText = (
            "Removes speckle from ultrasound pictures, clips and volumes, with no tuning. Text, calipers and colour "
            "flow keep their values, and the input is never changed. It is not clinically validated."
        )


class DespeckleWidget(ScriptedLoadableModuleWidget, VTKObservationMixin):
    def __init__(self, parent: Any = None) -> None:
        ScriptedLoadableModuleWidget.__init__(self, parent)
        VTKObservationMixin.__init__(self)
        self._job: Job | None = None
        self._live: Live | None = None
        self._live_output: Node = None
        self._is_applying = False
        self._source: Node = None
        self._views = Views(slicer.mrmlScene)
        self._preview, self._applied = Result(), Result()

    def setup(self) -> None:
        super().setup()
        self.logic = DespeckleLogic()
        self._stepping, self._settling = qt.QTimer(), qt.QTimer()
        self._stepping.interval = 10
        self._stepping.timeout.connect(self._step)
        # A preview waits until a slider, or a clip that plays, has come to rest.
        self._settling.interval = 250
        self._settling.setSingleShot(True)
        self._settling.timeout.connect(lambda: self._start(preview=True))
        self._following = qt.QTimer()
        self._following.interval = 4
        self._following.timeout.connect(self._follow)

        panel = self.panel = Panel(self.layout, self.logic.settings, self._change_settings)
        panel.live.connect("toggled(bool)", self._switch_live)
        for selector, changed in ((panel.input, self._choose_input), (panel.mask, self._change_settings)):
            selector.connect("currentNodeChanged(vtkMRMLNode*)", changed)
            selector.setMRMLScene(slicer.mrmlScene)
        panel.input.connect("nodeActivated(vtkMRMLNode*)", self._show)
        for box in (panel.preview, panel.tissue):
            box.connect("toggled(bool)", self._switch_preview)
        panel.after.connect("toggled(bool)", self._show)
        panel.removed.connect("toggled(bool)", self._switch_removed)
        panel.apply.connect("clicked()", self._start)
        panel.cancel.connect("clicked()", self._cancel)
        self.addObserver(slicer.mrmlScene, slicer.mrmlScene.StartCloseEvent, self._leave_scene)
        self._choose_input()

    def enter(self) -> None:
        self._hide_other_nodes()
        self._watch_source()

    def exit(self) -> None:
        self.panel.preview.checked = self.panel.tissue.checked = False

    def cleanup(self) -> None:
        self.panel.live.checked = False
        self._stop()
        self.removeObservers()

    def _leave_scene(self, *_: object) -> None:
        self.panel.live.checked = False
        self._stop()
        self.exit()

    def _hide_other_nodes(self) -> None:
        sequences = nodes_of(slicer.mrmlScene, "vtkMRMLSequenceNode")
        hidden = [one for one in sequences if one.GetNumberOfDataNodes() and not holds_echoes(one.GetNthDataNode(0))]
        hidden += self._preview.volumes()
        for selector in (self.panel.input, self.panel.mask):
            selector.sortFilterProxyModel().hiddenNodeIDs = [node.GetID() for node in hidden]

    def _choose_input(self, *_: object) -> None:
        self.panel.live.checked, self._live_output = False, None
        self._stop()
        self._applied = Result()
        self.panel.say([])
        self._watch_source()
        self._change_frame()

    def _watch_source(self) -> None:
        """The source is the volume that shows the input. A sequence that is being loaded has none yet."""
        node = self.panel.input.currentNode()
        sequence, browser = sequence_behind(node) if node and node.GetScene() else (None, None)
        self._source = browser.GetProxyNode(sequence) if browser else (None if sequence else node)
        self.removeObservers(self._change_frame)
        if self._source:
            self.addObserver(self._source, slicer.vtkMRMLVolumeNode.ImageDataModifiedEvent, self._change_frame)

    def _change_frame(self, *_: object) -> None:
        self._replace_preview(Result())
        self._renew_preview()

    def _change_settings(self, *_: object) -> None:
        if self.panel.live.checked:
            self._switch_live(True)
        self._renew_preview()

    def _switch_live(self, is_on: bool) -> None:
        """It goes on while another module is in use."""
        panel = self.panel
        self._following.stop()
        if self._live:
            self._live.stop()
            self._live_output = self._live.output
            self._live = None
        if is_on:
            self.exit()
            panel.after.checked = True
            try:
                self._live = self.logic.follow(
                    panel.input.currentNode(), panel.mask.currentNode(), self._live_output, **panel.flags()
                )
                self._following.start()
            except DespeckleError as error:
                panel.live.checked = False
                panel.say([str(error)], is_error=True)
        self._enable()
        self._show()

    def _follow(self) -> None:
        live = self._live
        assert live
        shown = live.output
        try:
            if live.step():
                self.panel.say([f"Note: {note}" for note in live.notes])
        except Exception as error:
            self.panel.live.checked = False
            self.panel.say([str(error)], is_error=True)
            if not isinstance(error, DespeckleError):
                raise
        if live.output is not shown:
            self._show()

    def _wants_preview(self) -> bool:
        return bool((self.panel.preview.checked or self.panel.tissue.checked) and self.panel.input.currentNode())

    def _switch_preview(self, *_: object) -> None:
        # A preview is shown at once, and what was removed needs one.
        if self.panel.preview.checked != self.panel.removed.checked:
            self.panel.after.checked = True
        if self._wants_preview() and self._preview.volume:
            self._show()
        else:
            self._change_frame()

    def _switch_removed(self, is_on: bool) -> None:
        if is_on:
            self.panel.preview.checked = True
        self._show()

    def _renew_preview(self, *_: object) -> None:
        if not self._is_applying:
            self._stop()
            if self._wants_preview():
                self._settling.start()

    def _replace_preview(self, preview: Result) -> None:
        old, self._preview = self._preview, preview
        if old.volume or preview.volume:
            self._hide_other_nodes()
            self._show()
        for volume in old.volumes():
            slicer.mrmlScene.RemoveNode(volume)

    def _start(self, preview: bool = False) -> None:
        panel = self.panel
        self._stop()
        self._watch_source()
        try:
            self._job = self.logic.start(panel.input.currentNode(), panel.mask.currentNode(), preview, **panel.flags())
        except DespeckleError as error:
            panel.say([str(error)], is_error=True)
            return
        self._is_applying = not preview
        self._stepping.start()
        self._enable()

    def _step(self) -> None:
        job, was_applying = self._job, self._is_applying
        assert job
        try:
            if job.step():
                self.panel.progress.value = round(100 * job.progress)
                return
        except Exception as error:
            self._stop()
            self._replace_preview(Result())
            self.panel.say([str(error)], is_error=True)
            if isinstance(error, DespeckleError):
                return
            raise
        self._stop()
        assert job.result
        self._take(job.result, was_applying)

    def _take(self, result: Result, was_applying: bool) -> None:
        notes = [f"Note: {note}" for note in result.notes]
        if not was_applying:
            self.panel.say(notes)
            self._replace_preview(result)
            return
        self.panel.say([f"Made {result.output.GetName()}.", *notes])
        self._applied = result
        self.panel.preview.checked = self.panel.tissue.checked = False
        self.panel.after.checked = True
        self._show()

    def _cancel(self) -> None:
        self._stop()
        self.exit()
        self.panel.say(["Cancelled."])

    def _stop(self) -> None:
        self._settling.stop()
        self._stepping.stop()
        if self._job:
            self._job.cancel()
        self._job, self._is_applying = None, False
        self._enable()

    def _enable(self) -> None:
        panel = self.panel
        panel.main.enabled = panel.advanced.enabled = not self._is_applying
        for control in (panel.preview, panel.tissue, panel.removed):
            control.enabled = not self._is_applying and not self._live
        panel.live.enabled = bool(panel.input.currentNode()) and not self._is_applying
        panel.apply.enabled = panel.live.enabled and not self._live
        panel.cancel.enabled = panel.progress.enabled = bool(self._job)
        panel.progress.reset()

    def _show(self, *_: object) -> None:
        panel, preview = self.panel, self._preview
        after = preview.volume if panel.preview.checked else self._applied.volume
        if panel.removed.checked:
            after = preview.removed or preview.volume
        if self._live:
            after = self._live.output
        shown = after if not panel.before.checked and after and after.GetScene() else self._source
        if self._views.show(shown, preview.tissue if panel.tissue.checked else None):
            slicer.util.resetSliceViews()
