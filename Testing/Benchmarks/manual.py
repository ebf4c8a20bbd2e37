"""Writes measured tables and plots into the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from program import ROOT

IMAGES = ROOT / "docs/images"
Row = list[object]


def write_table(name: str, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replaces what stands between <!-- name --> and <!-- end -->, in the page that has them."""
    lines = [heading, ["---"] * len(heading), *rows]
    table = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    print(table, flush=True)
    place = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.S)
    pages = [page for page in (ROOT / "docs").glob("*.md") if place.search(page.read_text())]
    if len(pages) != 1:
        raise ValueError(f"{len(pages)} pages have a place for the table {name}")
    pages[0].write_text(place.sub(lambda _: table, pages[0].read_text()))


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else "an unknown processor"
