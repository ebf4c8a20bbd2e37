#!/usr/bin/python3
"""DCMTK's storescp receives ultrasound studies, despeckle filters them, and dcmsend delivers the results."""

import shutil
import subprocess
from pathlib import Path

from relay import PATIENCE, Relay, make_parser

relay = Relay(make_parser(__doc__))


def send(result: Path) -> None:
    title, host, port = relay.arguments.destination
    report = relay.spool.scratch / f"{result.name}.txt"
    report.write_text("")
    options = ["--quiet", "--decompress-lossy", "--no-uid-checks", "--timeout", "30"]
    options += ["--acse-timeout", str(PATIENCE), "--dimse-timeout", str(PATIENCE)]
    subprocess.run(
        ["dcmsend", *options, "+crf", report, "-aet", relay.arguments.title, "-aec", title, host, str(port), result],
        check=False,
    )
    text = report.read_text(errors="replace")
    report.unlink()
    # It exits with 0 even if the destination refuses the file.
    if not any(f"* with status {word}" in text for word in ("SUCCESS", "WARNING")):
        raise OSError("the destination is down, or refuses it")


# It stores nothing itself, since keep_received.so does.
options = ["--ignore", "--fork", "--accept-all", "--promiscuous", "--disable-host-lookup", "--dimse-timeout", "600"]
server = shutil.which("storescp") or "storescp"
relay.serve([server, *options, "--aetitle", relay.arguments.title, str(relay.arguments.port)], send)
