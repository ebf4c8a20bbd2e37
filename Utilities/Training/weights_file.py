"""Weights files, as docs/weights.md describes them."""

import io
import struct
from pathlib import Path

SIGNATURE = b"\x89DSW\r\n\x1a\n"
FORMAT_VERSION = 1


def checksum(graph: bytes) -> int:
    """FNV-1a in 64 bits."""
    value = 0xCBF29CE484222325
    for byte in graph:
        value = (value ^ byte) * 0x100000001B3 % 2**64
    return value


def read(path: Path) -> dict[str, bytes]:
    """Each network's stored graph, by its name."""
    stream = io.BytesIO(path.read_bytes())
    if stream.read(len(SIGNATURE) + 1) != SIGNATURE + bytes([FORMAT_VERSION]):
        raise ValueError(f"{path}: not a weights file of format {FORMAT_VERSION}")
    graphs = {}
    try:
        for _ in range(*struct.unpack("B", stream.read(1))):
            name = stream.read(*struct.unpack("B", stream.read(1))).decode()
            graphs[name] = stream.read(*struct.unpack(">I", stream.read(4)))
            if struct.unpack(">Q", stream.read(8)) != (checksum(graphs[name]),):
                raise ValueError(f"{path}: its {name} network is damaged")
    except struct.error as error:
        raise ValueError(f"{path}: it is cut short") from error
    return graphs


def add(path: Path, name: str, graph: bytes) -> None:
    """Puts a network into the file, beside the others that it has. A kill leaves the file as it was."""
    graphs = {**(read(path) if path.exists() else {}), name: graph}
    parts = [SIGNATURE, bytes([FORMAT_VERSION, len(graphs)])]
    for key, stored in graphs.items():
        parts.append(struct.pack(f">B{len(key)}sI", len(key), key.encode(), len(stored)))
        parts += [stored, struct.pack(">Q", checksum(stored))]
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{name}.partial")
    partial.write_bytes(b"".join(parts))
    partial.replace(path)
