"""The real pictures that training takes its anatomy from."""

import csv
import io
import subprocess
from pathlib import Path

import numpy as np
from finder.chance import Levels
from PIL import Image, UnidentifiedImageError

SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp")
SIDES = ("left", "top", "right", "bottom")
SMALLEST = 32


def opened(path: Path) -> Image.Image:
    """Of a clip, the first frame."""
    if path.suffix.lower() in SUFFIXES:
        return Image.open(path)
    command = ["ffmpeg", "-v", "quiet", "-i", f"file:{path}", "-frames:v", "1", "-f", "image2pipe", "-c:v", "png", "-"]
    return Image.open(io.BytesIO(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout))


def read_picture(path: Path, box: list[int] | None = None) -> Levels:
    if not path.is_file():
        raise SystemExit(f"{path}: there is no such file")
    try:
        picture = opened(path)
        is_deep = picture.mode.startswith(("I", "F"))
        levels = np.asarray(picture if is_deep else picture.convert("L"), np.float32)
    except (OSError, UnidentifiedImageError) as error:
        raise SystemExit(f"{path}: it cannot be read as a picture") from error
    left, top, right, bottom = box or (0, 0, *picture.size)
    if not (0 <= left <= right - SMALLEST and 0 <= top <= bottom - SMALLEST):
        raise SystemExit(f"{path}: training needs at least {SMALLEST} x {SMALLEST} pixels of it")
    if right > picture.width or bottom > picture.height:
        raise SystemExit(f"{path}: its box ends outside its {picture.width} x {picture.height} pixels")
    return levels[top:bottom, left:right] * (255 / max(float(levels.max()), 255))


def read_list(path: Path) -> list[tuple[str, list[int] | None]]:
    """Each file, and the box of it that is tissue. With no box, all of it is."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [{name.strip().lower(): cell for name, cell in row.items() if name} for row in csv.DictReader(file)]
        return [
            (row["file"].strip(), [int(row[side]) for side in SIDES] if any(row.get(side) for side in SIDES) else None)
            for row in rows
            if any(row.values())
        ]
    except OSError as error:
        raise SystemExit(f"{path}: {error.strerror}") from error
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        wanted = f"UTF-8 text with commas, a column named file, and none or all of {', '.join(SIDES)} in whole pixels"
        raise SystemExit(f"{path}: a list of pictures must be {wanted}") from error


def read_pictures(folder: Path, listed: Path | None) -> list[Levels]:
    """Those that are listed, or else all in the folder and below it."""
    if listed:
        pictures = [read_picture(folder / name, box) for name, box in read_list(listed)]
    else:
        paths = sorted(folder.rglob("[!.]*"))
        pictures = [read_picture(path) for path in paths if path.suffix.lower() in SUFFIXES]
    if not pictures:
        raise SystemExit(f"{listed} lists no picture" if listed else f"{folder} holds no PNG, JPEG or BMP file")
    return pictures
