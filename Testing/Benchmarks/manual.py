"""Writes measured tables and plots into the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from program import ROOT

IMAGES = ROOT / "docs/images"
Row = list[object]


def write_table(page: str, name: str, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replaces what stands between <!-- name --> and <!-- end --> in the page."""
    lines = [heading, ["---"] * len(heading), *rows]
    table = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(table, flush=True)
    path = ROOT / "docs" / page
    text, count = re.subn(
        f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", lambda _: table, path.read_text(), count=1, flags=re.S
    )
    if count != 1:
        raise ValueError(f"{path} has no place for the table {name}")
    path.write_text(text)


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "an unknown processor"
