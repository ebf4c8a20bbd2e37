"""The controls of the module, with no behaviour beyond showing the chosen method's parameters."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

import ctk
import qt
import slicer

from .description import Setting, summaries_in
from .removed import LEGEND


def _node_selector(name: str, kinds: list[str], tip: str) -> Any:
    selector = slicer.qMRMLNodeComboBox()
    selector.objectName, selector.toolTip, selector.nodeTypes = name, tip, kinds
    selector.addEnabled = selector.removeEnabled = False
    return selector


def _row(*widgets: Any) -> Any:
    row = qt.QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row


def _text() -> Any:
    label = qt.QLabel()
    label.textFormat, label.wordWrap = qt.Qt.PlainText, True
    label.setTextInteractionFlags(qt.Qt.TextSelectableByMouse)
    return label


class Panel:
    def __init__(self, layout: Any, settings: dict[str, Setting], changed: Callable[..., None]) -> None:
        self._changed = changed
        self._values: dict[str, tuple[Setting, Callable[[], object]]] = {}
        self._pages: dict[str, Any] = {}

        self.input = _node_selector(
            "input",
            ["vtkMRMLSequenceNode", "vtkMRMLScalarVolumeNode", "vtkMRMLVectorVolumeNode"],
            "A volume or a sequence, grey or colour. A frame of a sequence stands for all of it.",
        )
        self.input.hideChildNodeTypes = [
            f"vtkMRML{kind}VolumeNode" for kind in ("LabelMap", "DiffusionTensor", "DiffusionWeighted")
        ]
        self.mask = _node_selector(
            "mask",
            ["vtkMRMLSegmentationNode", "vtkMRMLLabelMapVolumeNode"],
            "Only what any segment or label covers is filtered.",
        )
        self.mask.noneEnabled, self.mask.noneDisplay = True, "None: find the tissue"
        self.preview, self.tissue = qt.QCheckBox("Preview"), qt.QCheckBox("Tissue")
        self.preview.toolTip = "Despeckle the frame on show, whenever it or a setting changes."
        self.tissue.toolTip = "Tint what is open to change in the frame on show."
        self.live = qt.QCheckBox("Live")
        self.live.toolTip = "Follow the input as it changes, such as from a scanner or while a sequence plays."
        self.before, self.after = qt.QRadioButton("Before"), qt.QRadioButton("After")
        self.removed, legend = qt.QRadioButton("Removed"), _text()
        self.removed.toolTip = "Show what the preview has taken from the frame on show."
        legend.text, legend.visible = LEGEND, False
        self.removed.connect("toggled(bool)", legend, "setVisible(bool)")
        self.apply, self.cancel = qt.QPushButton("Apply"), qt.QPushButton("Cancel")
        self.progress, self.message = qt.QProgressBar(), _text()

        self.main = qt.QWidget()
        form = qt.QFormLayout(self.main)
        form.addRow("Input:", self.input)
        for setting in settings.values():
            if not setting.is_advanced:
                self._add(form, setting)
        layout.addWidget(self.main)
        layout.addLayout(_row(self.live, self.preview, self.tissue, self.before, self.after, self.removed))
        layout.addWidget(legend)
        layout.addLayout(_row(self.apply, self.cancel))
        layout.addWidget(self.progress)
        layout.addWidget(self.message)
        self.after.checked = True
        self.advanced = self._advanced(settings)
        layout.addWidget(self.advanced)
        layout.addStretch(1)

    def flags(self) -> dict[str, Any]:
        """A value that is left as it was is None, since a control may have rounded it."""
        chosen = self._method.currentText
        return {flag: value() for flag, (setting, value) in self._values.items() if setting.method in ("", chosen)}

    def say(self, lines: list[str], is_error: bool = False) -> None:
        self.message.text = "\n".join(lines)
        self.message.styleSheet = "color: #e0402a" if is_error else ""

    def _advanced(self, settings: dict[str, Setting]) -> Any:
        section = ctk.ctkCollapsibleButton()
        section.text = "Advanced"
        form = qt.QFormLayout(section)
        form.addRow("Mask:", self.mask)
        for setting in settings.values():
            if setting.is_advanced and not setting.method and setting.flag != "method":
                self._add(form, setting)
        self._method = self._add(form, settings["method"])
        self._method.toolTip = ""
        # A collapsible button shows all its children when it opens, but not theirs.
        pages = qt.QWidget()
        stack = qt.QVBoxLayout(pages)
        stack.setContentsMargins(0, 0, 0, 0)
        form.addRow(pages)
        for method, summary in summaries_in(settings["method"]).items():
            page = self._pages[method] = qt.QWidget()
            own, about = qt.QFormLayout(page), _text()
            own.setContentsMargins(0, 0, 0, 0)
            about.text = summary
            own.addRow(about)
            for setting in settings.values():
                if setting.method == method:
                    self._add(own, setting)
            stack.addWidget(page)
        self._method.currentTextChanged.connect(self._show_page)
        self._show_page(self._method.currentText)
        section.collapsed = True
        return section

    def _show_page(self, chosen: str) -> None:
        for method, page in self._pages.items():
            page.visible = method == chosen

    def _add(self, form: Any, setting: Setting) -> Any:
        if setting.kind == "boolean":
            control, attribute, signal = qt.QCheckBox(), "checked", "toggled(bool)"
        elif setting.kind == "file":
            control, attribute, signal = ctk.ctkPathLineEdit(), "currentPath", "currentPathChanged(QString)"
            control.filters = ctk.ctkPathLineEdit.Files
        elif setting.choices:
            control, attribute, signal = qt.QComboBox(), "currentText", "currentIndexChanged(int)"
            control.addItems(setting.choices)
            control.currentText = setting.default
        else:
            control = ctk.ctkSliderWidget() if setting.limits else ctk.ctkDoubleSpinBox()
            attribute, signal = "value", "valueChanged(double)"
            control.minimum, control.maximum = setting.limits or (0, 1e6)
            control.decimals, control.singleStep = (0, 1) if setting.kind == "integer" else (2, 0.01)
            control.value = float(setting.default)
        # As rich text, so that it wraps.
        control.objectName, control.toolTip = setting.flag, f"<p>{html.escape(setting.help)}</p>"
        control.connect(signal, self._changed)
        form.addRow(f"{setting.label}:", control)
        initial = getattr(control, attribute)

        def value() -> object:
            now = getattr(control, attribute)
            return None if now == initial else (round(now) if setting.kind == "integer" else now)

        self._values[setting.flag] = setting, value
        return control
