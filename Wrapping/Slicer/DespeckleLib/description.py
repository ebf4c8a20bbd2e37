"""The settings that the program has, from its description for Slicer."""

from __future__ import annotations

from dataclasses import dataclass
from xml.etree import ElementTree


@dataclass
class Setting:
    flag: str
    # "boolean", "integer", "double", "file" or "string-enumeration".
    kind: str
    # Empty for one that all methods share.
    method: str
    label: str
    help: str
    default: str
    choices: list[str]
    # None if any number from 0 up will do.
    limits: tuple[float, float] | None
    is_advanced: bool


def settings_in(xml: bytes) -> dict[str, Setting]:
    """Those that need a control, in their order. Nodes have selectors of their own."""
    settings = {}
    for group in ElementTree.fromstring(xml).iterfind("parameters"):
        for entry in group.iterfind("*[longflag]"):
            if entry.tag != "image" and not entry.get("hidden"):
                setting = _setting_of(entry, "advanced" in group.attrib)
                settings[setting.flag] = setting
    return settings


def _setting_of(entry: ElementTree.Element, is_advanced: bool) -> Setting:
    method, _, label = entry.findtext("label", "").rpartition(":\n")
    flag, help_text, default = (entry.findtext(tag, "") for tag in ("longflag", "description", "default"))
    choices = [choice.text or "" for choice in entry.iterfind("element")]
    lowest, highest = entry.findtext("constraints/minimum"), entry.findtext("constraints/maximum")
    limits = (float(lowest), float(highest)) if lowest and highest else None
    return Setting(flag, entry.tag, method, label, help_text, default, choices, limits, is_advanced)


def summaries_in(method: Setting) -> dict[str, str]:
    return {name: summary for name, _, summary in (line.partition(": ") for line in method.help.splitlines())}
