#!/usr/bin/python3
"""DCMTK's storescp receives ultrasound studies, despeckle filters them, and dcmsend delivers the results."""

import subprocess
import time
from pathlib import Path

from relay import Relay, make_parser

relay = Relay(make_parser(__doc__))
received = relay.spool / "received"
seen: dict[str, float] = {}


def watch() -> list[str]:
    stable = []
    for study in received.iterdir():
        changed = study.stat().st_mtime
        if seen.get(study.name) == changed:
            continue
        if time.time() - max(path.stat().st_mtime for path in [study, *study.iterdir()]) >= relay.arguments.stable:
            seen[study.name] = changed
            stable.append(study.name)
    return stable


def send(result: Path) -> None:
    title, host, port = relay.arguments.destination
    report = relay.spool / "report.txt"
    report.write_text("")
    options = ["--quiet", "--decompress-lossy", "--no-uid-checks", "--timeout", "30", "--dimse-timeout", "600"]
    subprocess.run(
        ["dcmsend", *options, "+crf", report, "-aet", relay.arguments.title, "-aec", title, host, str(port), result],
        check=False,
    )
    # It exits with 0 even if the destination refuses the file.
    if not any(f"* with status {word}" in report.read_text(errors="replace") for word in ("SUCCESS", "WARNING")):
        raise OSError("the destination is down, or refuses it")


def handle(study: str) -> float | None:
    if all(relay.is_settled(source.name) for source in (received / study).glob("*")):
        return None
    return relay.deliver(study, send)


# A study's folder is named by the time, and not by anything in its headers.
storing = ["--output-directory", str(received), "--sort-conc-studies", "study"]
accepting = [
    "--aetitle",
    relay.arguments.title,
    "--accept-all",
    "--promiscuous",
    "--disable-host-lookup",
    "--dimse-timeout",
    "600",
]
relay.serve(["storescp", *storing, *accepting, str(relay.arguments.port)], watch, handle)
