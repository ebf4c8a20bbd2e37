"""Weights and expected results as C++ tables."""

import hashlib
from pathlib import Path

WRITTEN_BY = "// Written by Utilities/Training/train.py.\n"


def write_table(subject: str, table: str, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"// {subject}.\n{WRITTEN_BY}{table}")


def write_weights(weights: bytes, subject: str, path: Path) -> None:
    digits = weights.hex()
    rows = "".join(f'"{digits[start : start + 116]}",\n' for start in range(0, len(digits), 116))
    write_table(f"The version, then {subject}", f'"{hashlib.sha256(weights).hexdigest()[:8]}",\n{rows}', path)
