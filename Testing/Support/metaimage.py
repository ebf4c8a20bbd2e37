"""Uncompressed MetaImage files, read and written without ITK."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TYPES = {"u1": "UCHAR", "i1": "CHAR", "u2": "USHORT", "i2": "SHORT", "i4": "INT", "f4": "FLOAT", "f8": "DOUBLE"}
LAST_LINE = b"ElementDataFile = LOCAL\n"


def header_for(shape: tuple[int, ...], dtype: np.dtype[Any], channels: int = 1, **fields: str) -> bytes:
    lines = {
        "ObjectType": "Image",
        "NDims": len(shape),
        "DimSize": " ".join(map(str, reversed(shape))),
        **fields,
        "ElementNumberOfChannels": channels,
        "ElementType": "MET_" + TYPES[dtype.str[1:]],
    }
    return "".join(f"{key} = {value}\n" for key, value in lines.items()).encode() + LAST_LINE


def write(path: Path, pixels: Array, channels: int = 1, **fields: str) -> Path:
    shape = pixels.shape[:-1] if channels > 1 else pixels.shape
    path.write_bytes(header_for(shape, pixels.dtype, channels, **fields) + pixels.tobytes())
    return path


def fields_of(path: Path) -> dict[str, str]:
    lines = path.read_bytes().partition(LAST_LINE)[0].decode().splitlines()
    return {key: value for key, _, value in (line.partition(" = ") for line in lines)}


def geometry_of(path: Path) -> Array:
    """The spacing, the origin and the axes, one after the other."""
    fields = fields_of(path)
    return np.array(" ".join(fields[key] for key in ("ElementSpacing", "Offset", "TransformMatrix")).split(), float)


def read(path: Path) -> Array:
    fields = fields_of(path)
    dtype = next(code for code, name in TYPES.items() if fields["ElementType"] == "MET_" + name)
    shape = [int(size) for size in reversed(fields["DimSize"].split())]
    channels = int(fields.get("ElementNumberOfChannels", 1))
    pixels = np.frombuffer(path.read_bytes().partition(LAST_LINE)[2], dtype)
    return pixels.reshape([*shape, channels] if channels > 1 else shape)
