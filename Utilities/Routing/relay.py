"""What both set-ups share: run a server, despeckle each study that it has received, and deliver each result once.

All state is in the spool folder, so a restart goes on where a kill stopped. No command runs through a shell.
"""

import argparse
import json
import logging
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from ipaddress import IPv4Address
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
PAUSE_AFTER_BAD_FILE = 3600
# People read what is in an archive.
DEFAULTS = {"--compress": "same", "--look": "natural"}
log = logging.getLogger("relay")


class Peer(NamedTuple):
    title: str
    host: str
    port: int


def peer(text: str) -> Peer:
    match = re.fullmatch(r"(\w[\w .-]{0,15})@(\w[\w.-]*):(\d{1,5})", text, re.ASCII)
    if not match:
        raise ValueError(text)
    return Peer(match[1], match[2], int(match[3]))


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, epilog="Options after -- go to the despeckle program.")
    parser.add_argument("spool", type=Path, help="a folder for what is received, made and delivered")
    parser.add_argument("destination", type=peer, metavar="TITLE@HOST:PORT")
    parser.add_argument("--address", type=IPv4Address, default="127.0.0.1", help="to listen on (default %(default)s)")
    parser.add_argument("--port", type=int, default=11112, help="default %(default)s")
    parser.add_argument("--title", default="DESPECKLE", help="its own AE title (default %(default)s)")
    parser.add_argument("--stable", type=int, default=60, metavar="S", help="seconds of quiet that end a study")
    parser.add_argument("--retry", type=float, default=60, metavar="S", help="seconds between tries to deliver")
    return parser


class Relay:
    def __init__(self, parser: argparse.ArgumentParser) -> None:
        split = [*sys.argv, "--"].index("--")
        self.arguments = parser.parse_args(sys.argv[1:split])
        options = sys.argv[split + 1 :]
        named = {word.partition("=")[0] for word in options}
        options += [f"{flag}={value}" for flag, value in DEFAULTS.items() if flag not in named]
        self.program = [shutil.which("despeckle", path=HERE.parents[1] / "bin") or "despeckle", "--json", *options]
        with TemporaryDirectory() as empty:
            if subprocess.run([*self.program, "--quiet", empty, f"{empty}/out"], check=False).returncode:
                sys.exit(2)
        os.umask(0o077)
        self.spool: Path = self.arguments.spool.resolve()
        for name in ("received", "results", "settled"):
            (self.spool / name).mkdir(parents=True, exist_ok=True)
        self.due: dict[str, float] = {}
        logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")

    def is_settled(self, name: str) -> bool:
        """Whether this instance's result has been delivered, or it has none to deliver."""
        return (self.spool / "settled" / name).exists()

    def settle(self, name: str) -> None:
        (self.spool / "settled" / name).touch()

    def deliver(self, study: str, send: Callable[[Path], None]) -> float | None:
        """Return the seconds until it is to be tried again, if any are left. `send` raises OSError if it fails."""
        sources, results = self.spool / "received" / study, self.spool / "results" / study
        for source in sources.iterdir():
            # It was received again.
            with suppress(FileNotFoundError):
                if (results / source.name).stat().st_mtime < source.stat().st_mtime:
                    (results / source.name).unlink()
        run = subprocess.run([*self.program, "--quiet", sources, results], stdout=subprocess.PIPE, check=False)
        if run.returncode not in (0, 1):
            raise OSError(f"the program ended with {run.returncode}")
        sent, faults = 0, []
        for record in map(json.loads, run.stdout.splitlines()):
            name = Path(record["input"]).name
            if record["status"] == "failed" or self.is_settled(name):
                continue
            for note in record["notes"]:
                log.info("%a: %a", name, note)
            try:
                if record["output"] and record["changed"] is not False:
                    send(Path(record["output"]))
                    sent += 1
                self.settle(name)
            except OSError as error:
                faults.append(error)
        if faults:
            raise OSError(f"{sent} delivered, and {len(faults)} not yet: {faults[0]}")
        log.info("study %s: %d delivered%s", study, sent, ", but some files failed" if run.returncode else "")
        return PAUSE_AFTER_BAD_FILE if run.returncode else None

    def serve(self, server: list[str], watch: Callable[[], list[str]], handle: Callable[[str], float | None]) -> None:
        """`watch` returns the studies that have become stable, and `handle` is as deliver()."""
        # The loader would only warn of a missing library, and splits its path at blanks.
        library = os.open(HERE / "bind_locally.so", os.O_RDONLY)
        environment = {
            **os.environ,
            "LD_PRELOAD": f"/proc/self/fd/{library}",
            f"DESPECKLE_BIND_{self.arguments.port}": str(self.arguments.address),
        }
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: sys.exit(0))
        command = ["setpriv", "--pdeathsig", "KILL", *server]
        with subprocess.Popen(command, env=environment, pass_fds=[library]) as process:
            try:
                while process.poll() is None:
                    time.sleep(0.5)
                    self._attempt(watch, handle)
            finally:
                process.terminate()
        sys.exit(f"{server[0]} ended with {process.returncode}")

    def _attempt(self, watch: Callable[[], list[str]], handle: Callable[[str], float | None]) -> None:
        try:
            self.due.update(dict.fromkeys(watch(), 0))
        except OSError as error:
            log.info("waiting for the server: %a", str(error))
        for study in [study for study, when in self.due.items() if when <= time.monotonic()]:
            try:
                pause = handle(study)
            except OSError as error:
                log.warning("study %s: %a", study, str(error))
                pause = self.arguments.retry
            del self.due[study]
            if pause is not None:
                self.due[study] = time.monotonic() + pause
