"""A routing set-up, with a scanner before it and an archive behind it."""

import re
import subprocess
import sys
from contextlib import contextmanager

import pydicom
from servers import ROUTING, answers, free_port, on_loopback, serving, wait_until

SCRIPTS = ["via_orthanc.py", "via_storescp.py"]


class Route:
    def __init__(self, script, folder, stable=1):
        self.script, self.folder, self.port, self.far_port = script, folder, free_port(), free_port()
        self.spool, self.stable = folder / "a spool", stable
        (folder / "archive").mkdir()

    def command(self, *options):
        words = [ROUTING / self.script, self.spool, f"ARCHIVE@127.0.0.1:{self.far_port}", "--port", self.port]
        words += [f"--stable={self.stable}", "--retry=0.3", "--", "--method=llmmse", *options]
        return [sys.executable, "-B", *words]

    @contextmanager
    def relay(self, *options):
        with (
            (self.folder / "log").open("w") as log,
            serving(self.port, *self.command(*options), cwd=self.folder, stderr=log) as process,
        ):
            yield process
        wait_until(lambda: not answers(self.port))

    def destination(self, *flags):
        """It keeps a file for each arrival, so that one sent twice shows."""
        store = ["storescp", "--quiet", "--unique-filenames", "--output-directory", self.folder / "archive", *flags]
        return serving(self.far_port, *store, self.far_port, env=on_loopback())

    def send(self, *paths):
        for path in paths:
            # Debian's gdcmscu aborts once it has stored, so what arrives is the judge.
            subprocess.run(
                ["gdcmscu", "--store", "-i", path, "127.0.0.1", str(self.port)], capture_output=True, check=False
            )

    def start_storing(self, path, *flags):
        words = ["storescu", "-v", *flags, "127.0.0.1", str(self.port), path]
        return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def store(self, path, *flags):
        """Whether it is acknowledged."""
        return is_acknowledged(self.start_storing(path, *flags))

    def log(self):
        return (self.folder / "log").read_text()

    def wait_for_log(self, text, count=1):
        wait_until(lambda: self.log().count(text) >= count)

    def wait_for_deliveries(self, count):
        """A destination that comes up during one try splits them over two."""
        wait_until(lambda: sum(map(int, re.findall(r"(\d+) delivered", self.log()))) >= count)

    def originals(self):
        return list(self.spool.glob("received/*/*"))

    def wait_until_settled(self):
        wait_until(lambda: all((self.spool / "settled" / path.name).exists() for path in self.originals()))

    def arrived(self):
        return [pydicom.dcmread(path) for path in (self.folder / "archive").iterdir()]

    def settled(self):
        return len(list((self.spool / "settled").iterdir()))


def is_acknowledged(storing):
    return "Store Response (Success)" in storing.communicate()[0]
