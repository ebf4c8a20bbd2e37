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
from collections.abc import Callable, Iterator
from ipaddress import IPv4Address
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from spool import KEEP_RECEIVED, Spool, instance_of

HERE = Path(__file__).resolve().parent
PAUSE_AFTER_BAD_FILE = 3600
# In seconds, for each answer of the archive.
PATIENCE = 600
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


def require_same_dcmtk(server: str) -> None:
    """With a DCMTK of its own, a server would acknowledge scans that never reach the spool."""
    ours, its = (
        re.findall(
            r"libdcmnet\S+ =>", subprocess.run(["ldd", path], capture_output=True, text=True, check=False).stdout
        )
        for path in (str(KEEP_RECEIVED), server)
    )
    if not ours or ours != its:
        sys.exit(f"{server} is missing, or does not use the DCMTK that despeckle was built with; install Debian's")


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
        logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
        try:
            self.spool = Spool(self.arguments.spool.resolve())
        except OSError as error:
            sys.exit(f"{str(self.arguments.spool)!a}: {error}")
        # Of each study: when its folder last changed, and when it is to be handled.
        self.changed: dict[str, int] = {}
        self.due: dict[str, float] = {}

    def serve(self, server: list[str], send: Callable[[Path], None], prepare: Callable[[], None] | None = None) -> None:
        """`send` delivers a result, and `prepare` runs before each look at the spool. Both raise OSError to fail."""
        require_same_dcmtk(server[0])
        # The loader would only warn of a missing library, and splits its path at blanks.
        libraries = [os.open(path, os.O_RDONLY) for path in (HERE / "bind_locally.so", KEEP_RECEIVED)]
        environment = {
            **os.environ,
            "LD_PRELOAD": " ".join(f"/proc/self/fd/{library}" for library in libraries),
            f"DESPECKLE_BIND_{self.arguments.port}": str(self.arguments.address),
            "DESPECKLE_RECEIVED": str(self.spool.received),
        }
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: sys.exit(0))
        command = ["setpriv", "--pdeathsig", "KILL", *server]
        with subprocess.Popen(command, env=environment, pass_fds=libraries) as process:
            try:
                while process.poll() is None:
                    time.sleep(0.25)
                    try:
                        if prepare:
                            prepare()
                        self._attempt(send)
                    except OSError as error:
                        log.info("waiting: %a", str(error))
            finally:
                process.terminate()
        sys.exit(f"{server[0]} ended with {process.returncode}")

    def _has_changed(self, study: str) -> bool:
        changed = (self.spool.received / study).stat().st_mtime_ns
        if self.changed.get(study) == changed:
            return False
        self.changed[study] = changed
        self.due[study] = time.monotonic() + max(self.arguments.stable, 0.1)
        return True

    def _attempt(self, send: Callable[[Path], None]) -> None:
        studies = [entry.name for entry in os.scandir(self.spool.received) if entry.is_dir()]
        for study in studies:
            if self._has_changed(study) or study not in self.due or self.due[study] > time.monotonic():
                continue
            try:
                pause = self._deliver(study, send)
            except OSError as error:
                log.warning("study %s: %a", study, str(error))
                pause = self.arguments.retry
            del self.due[study]
            if pause is not None:
                self.due[study] = time.monotonic() + pause

    def _filter(self, study: str, originals: list[Path]) -> dict[str, Any]:
        """Returns the program's record of each, by its name."""
        with TemporaryDirectory(dir=self.spool.scratch) as folder:
            for original in originals:
                Path(folder, original.name).symlink_to(original)
            command = [*self.program, "--quiet", folder, str(self.spool.results / study)]
            run = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if run.returncode not in (0, 1):
            raise OSError(f"the program ended with {run.returncode}")
        return {Path(record["input"]).name: record for record in map(json.loads, run.stdout.splitlines())}

    def _records(self, study: str) -> Iterator[tuple[str, Any]]:
        """One for each original that is not settled. A volume takes one version of each slice at a time."""
        originals = self.spool.originals(study)
        waiting = [original for original in originals if not self.spool.is_settled(original.name)]
        while waiting:
            turn = {instance_of(original): original for original in reversed(waiting)}
            records = self._filter(study, list(({instance_of(each): each for each in originals} | turn).values()))
            for original in sorted(turn.values(), key=originals.index):
                record, result = records[original.name], self.spool.results / study / original.name
                if record["status"] == "failed" and result.exists():
                    # It is of other options, or damaged, and is made anew in the next turn.
                    result.unlink()
                    continue
                waiting.remove(original)
                yield original.name, record

    def _deliver(self, study: str, send: Callable[[Path], None]) -> float | None:
        """Returns the seconds until it is to be tried again, if any file is left."""
        sent, statuses, faults = 0, set(), []
        for name, record in self._records(study):
            statuses.add(record["status"])
            if record["status"] == "failed":
                continue
            for note in record["notes"]:
                log.info("%s: %a", name, note)
            try:
                if record["output"] and record["changed"] is not False:
                    send(Path(record["output"]))
                    sent += 1
                self.spool.settle(name)
            except OSError as error:
                faults.append(error)
        if faults:
            raise OSError(f"{sent} delivered, and {len(faults)} not yet: {faults[0]}")
        if statuses:
            log.info("study %s: %d delivered%s", study, sent, ", but some files failed" * ("failed" in statuses))
        return PAUSE_AFTER_BAD_FILE if "failed" in statuses else None
