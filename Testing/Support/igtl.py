"""Both ends of an OpenIGTLink relay, on loopback. The messages are pyigtl's; the sockets keep every one, in order."""

import queue
import re
import signal
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyigtl
from program import DESPECKLE

PATIENCE = 60.0
HEADER = pyigtl.MessageBase.IGTL_HEADER_SIZE


def unpacked(raw: bytes) -> Any:
    header = pyigtl.MessageBase.parse_header(raw[:HEADER])
    message = pyigtl.MessageBase.create_message(header["message_type"])
    message.unpack(header, raw[HEADER:])
    return message


def until(holds: Callable[[], object]) -> None:
    end = time.monotonic() + PATIENCE
    while not holds():
        if time.monotonic() > end:
            raise TimeoutError
        time.sleep(0.005)


class Peer:
    def __init__(self, connection: socket.socket) -> None:
        self.socket = connection
        connection.settimeout(PATIENCE)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._file = connection.makefile("rb")

    def send(self, *messages: Any) -> None:
        self.socket.sendall(b"".join(one if isinstance(one, bytes) else one.pack() for one in messages))

    def raw(self) -> bytes:
        """Empty once the other side has closed."""
        header = self._file.read(HEADER)
        return header and header + self._file.read(int.from_bytes(header[42:50], "big"))

    def receive(self) -> Any:
        return unpacked(self.raw())

    def listen(self) -> queue.SimpleQueue[bytes]:
        """Reads all that comes, on a thread."""
        received: queue.SimpleQueue[bytes] = queue.SimpleQueue()

        def read() -> None:
            for raw in iter(self.raw, b""):
                received.put(raw)

        threading.Thread(target=read, daemon=True).start()
        return received

    def close(self) -> None:
        self._file.close()
        self.socket.close()


class Relay:
    def __init__(self, process: subprocess.Popen[bytes], log: Path) -> None:
        self.process, self._log = process, log
        self.port = int(self.wait_for(r"viewers connect to 127\.0\.0\.1:(\d+)")[0])

    def said(self) -> str:
        return self._log.read_text()

    def wait_for(self, pattern: str, count: int = 1) -> list[str]:
        until(lambda: len(re.findall(pattern, self.said())) >= count or self.process.poll() is not None)
        found = re.findall(pattern, self.said())
        if len(found) < count:
            raise AssertionError(self.said())
        return found

    def viewer(self) -> Peer:
        peer = Peer(socket.create_connection(("127.0.0.1", self.port)))
        self.wait_for(f":{peer.socket.getsockname()[1]} has connected")
        return peer

    def megabytes(self) -> float:
        return int(re.findall(r"VmRSS:\s+(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) * 1.024e-3

    def stop(self) -> int:
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE)


@contextmanager
def relay_from(port: int, folder: Path, *flags: object) -> Iterator[Relay]:
    words = [str(DESPECKLE), "live", f"--from=127.0.0.1:{port}", "--port=0", *map(str, flags)]
    with (folder / "relay.log").open("wb") as log, subprocess.Popen(words, stderr=log) as process:
        try:
            yield Relay(process, folder / "relay.log")
        finally:
            process.kill()


def scanner(port: int = 0) -> socket.socket:
    server = socket.create_server(("127.0.0.1", port))
    server.settimeout(PATIENCE)
    return server
