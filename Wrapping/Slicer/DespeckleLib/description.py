"""The settings that the program has, from its description for Slicer."""

from __future__ import annotations

from dataclasses import dataclass
from xml.etree import ElementTree


@dataclass
class Setting:
    flag: str
    # "boolean", "integer", "double" or "string-enumeration".
    kind: str
    # Empty for one that all methods share.
    method: str
    label: str
    help: str
    default: str
    choices: list[str]
    # None if any number from 0 up will do.
    limits: tuple[float, float] | None


def settings_in(xml: bytes) -> dict[str, Setting]:
    settings = {}
    for entry in ElementTree.fromstring(xml).iterfind("parameters/*[longflag][default]"):
        method, _, label = entry.findtext("label", "").rpartition(":\n")
        flag, help_text, default = (entry.findtext(tag, "") for tag in ("longflag", "description", "default"))
        choices = [choice.text or "" for choice in entry.iterfind("element")]
        lowest, highest = entry.findtext("constraints/minimum"), entry.findtext("constraints/maximum")
        limits = (float(lowest), float(highest)) if lowest and highest else None
        settings[flag] = Setting(flag, entry.tag, method, label, help_text, default, choices, limits)
    return settings


def summaries_in(method: Setting) -> dict[str, str]:
    return {name: summary for name, _, summary in (line.partition(": ") for line in method.help.splitlines())}
