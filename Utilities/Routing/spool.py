"""The folder that holds all of a set-up's state, as docs/routing.md describes it."""

import ctypes
import fcntl
import logging
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

FORMAT_VERSION = 2
ORIGINAL = re.compile("[0-9a-f]{16}-[0-9a-f]{32}")
KEEP_RECEIVED = Path(__file__).resolve().parent / "keep_received.so"
log = logging.getLogger("relay")


def flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def instance_of(original: Path) -> str:
    """The same for a scan and for its corrections."""
    return original.name.partition("-")[0]


class Spool:
    def __init__(self, folder: Path) -> None:
        """Raises OSError if it cannot be used."""
        self.folder = folder
        self.received, self.results, self.settled, self.scratch = (
            folder / name for name in ("received", "results", "settled", "scratch")
        )
        folder.mkdir(parents=True, exist_ok=True)
        try:
            fcntl.flock(os.open(folder, os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise OSError("another set-up is using it") from error
        version = self.recall("format") or 1
        if version > FORMAT_VERSION:
            raise OSError(f"it has format {version}, which a later release wrote")
        shutil.rmtree(self.scratch, ignore_errors=True)
        for part in (self.received, self.results, self.settled, self.scratch):
            part.mkdir(exist_ok=True)
        flush(folder.parent)
        self._name_of = ctypes.CDLL(str(KEEP_RECEIVED)).NameOfFileInSpool
        self._name_of.restype = ctypes.c_char_p
        if version == 1:
            self._migrate()
            self.remember("format", FORMAT_VERSION)

    def recall(self, name: str) -> int | None:
        try:
            return int((self.folder / name).read_text())
        except FileNotFoundError:
            return None
        except ValueError as error:
            raise OSError(f"its file {name} is damaged") from error

    def remember(self, name: str, number: int) -> None:
        (staged := self.scratch / name).write_text(f"{number}\n")
        flush(staged)
        staged.replace(self.folder / name)
        flush(self.folder)

    def originals(self, study: str) -> list[Path]:
        """In the order of their arrival."""
        found = [path for path in (self.received / study).glob("*") if ORIGINAL.fullmatch(path.name)]
        return sorted(found, key=lambda path: path.stat().st_mtime_ns)

    def is_settled(self, name: str) -> bool:
        """Whether its result has been delivered, or it has none to deliver."""
        return (self.settled / name).exists()

    def settle(self, name: str) -> None:
        (self.settled / name).touch()
        flush(self.settled)

    def place_for(self, file: Path) -> Path | None:
        """None unless it is whole DICOM."""
        name: str = self._name_of(bytes(file)).decode()
        return self.received / name if name else None

    def take(self, file: Path, place: Path) -> None:
        """Moves it there. A file that is there already has the same content."""
        flush(file)
        place.parent.mkdir(exist_ok=True)
        if not place.exists():
            file.replace(place)
        flush(place.parent)
        flush(self.received)
        file.unlink(missing_ok=True)

    def _migrate(self) -> None:
        """Format 1 knew an instance by its name, and so dropped all but the first that had it. Those are taken up."""
        old = [path for path in self.received.glob("*/*") if not ORIGINAL.fullmatch(path.name)]
        instances = {instance_of(path) for path in self.received.glob("*/*") if ORIGINAL.fullmatch(path.name)}
        for file in sorted(old, key=lambda path: path.stat().st_mtime_ns):
            place = self.place_for(file)
            if not place:
                log.warning("%a is no whole DICOM file, and stays where it is", str(file))
                continue
            mark, result = self.settled / file.name, self.results / file.parent.name / file.name
            arrival = file.stat().st_mtime_ns
            if mark.exists() and mark.stat().st_mtime_ns >= arrival:
                mark.replace(self.settled / place.name)
                flush(self.settled)
            # The result of a correction had the UID of the one before, which an archive would drop.
            is_current = (
                instance_of(place) not in instances and result.exists() and result.stat().st_mtime_ns >= arrival
            )
            instances.add(instance_of(place))
            if result.exists():
                shelf = (self.results if is_current else self.folder / "superseded") / place.parent.name
                shelf.mkdir(parents=True, exist_ok=True)
                result.replace(shelf / place.name)
                flush(shelf)
            self.take(file, place)
            for folder in (file.parent, result.parent):
                with suppress(OSError):
                    folder.rmdir()
