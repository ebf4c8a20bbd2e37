"""Real pictures and clips, cut to their echoes."""

import subprocess
from pathlib import Path

import numpy as np
from finder.chance import Chance, Levels
from finder.sampling import blurred, positions, sampled
from PIL import Image

from lung.beams import SIDE, random_beams

PICTURES = (".png", ".jpg", ".jpeg", ".bmp")
Recording = list[Levels]


def frames_of(path: Path) -> Recording:
    side = 2 * SIDE
    if path.suffix.lower() in PICTURES:
        return [np.asarray(Image.open(path).convert("L").resize((side, side), Image.Resampling.BOX), np.float32)]
    command = ["ffmpeg", "-v", "error", "-i", f"file:{path}", "-vf", f"fps=6,scale={side}:{side}:flags=area"]
    raw = subprocess.run(
        [*command, "-frames:v", "60", "-f", "rawvideo", "-pix_fmt", "gray", "-"], capture_output=True, check=False
    )
    if raw.returncode or not raw.stdout:
        raise SystemExit(f"{path}: FFmpeg reads no frames from it")
    return list(np.frombuffer(raw.stdout, np.uint8).reshape(-1, side, side).astype(np.float32))


def read_recording(path: Path) -> Recording:
    frames = frames_of(path)
    mean = np.mean(frames, 0)
    lit = mean > mean.min() + 4
    rows, columns = (np.nonzero(lit.mean(axis) > 0.08)[0] for axis in (1, 0))
    if not (rows.size and columns.size):
        raise SystemExit(f"{path}: it is blank")
    box = (int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1)
    return [np.array(Image.fromarray(frame).resize((SIDE, SIDE), Image.Resampling.BOX, box)) for frame in frames]


class Recordings:
    """Each folder is a source, and a large one does not drown the others."""

    def __init__(self, folder: Path) -> None:
        paths = sorted(path for path in folder.rglob("*") if path.is_file())
        if not paths:
            raise SystemExit(f"{folder} holds no file")
        self.all = [read_recording(path) for path in paths]
        self.weights = [
            sum(other.parent == path.parent for other in paths) ** -0.7 * (1 if len(frames) > 1 else 0.5)
            for path, frames in zip(paths, self.all, strict=True)
        ]

    def walls(self) -> list[Levels]:
        """The pictures of linear probes."""
        return [frames[0] for frames in self.all if is_linear(frames[0])]

    def pair(self, chance: Chance) -> list[Levels]:
        """A picture's second frame is made up. So is a clip's at times, or else real motion alone would tell."""
        frames = chance.choices(self.all, self.weights)[0]
        first = chance.randrange(len(frames))
        if len(frames) > 1 and chance.happens(0.5):
            pair = [frames[first], frames[min(max(first + chance.choice((-8, -3, -1, 1, 3, 8)), 0), len(frames) - 1)]]
        else:
            pair = [frames[first], moved(frames[first], chance)]
        if is_linear(pair[0]) and chance.happens(0.4):
            beams, zoom = random_beams(chance), chance.uniform(0.7, 1)
            x, y = (1 + zoom * beams.across) * SIDE / 2, beams.along * SIDE
            pair = [sampled(frame, x, y, "bilinear") * beams.inside for frame in pair]
        return [frame / 255 for frame in pair]


def is_linear(picture: Levels) -> bool:
    return bool(min(picture[4:30, :12].mean(), picture[4:30, -12:].mean()) > 12)


def moved(picture: Levels, chance: Chance) -> Levels:
    """Tissue moves more at depth, and its speckle changes."""
    x, y = positions(SIDE, SIDE)
    reach, freedom = chance.scale(0.2, 7), np.minimum(y / chance.scale(5, 120), 1)
    across, down = (reach * freedom * chance.noise(SIDE, SIDE, 90, 90) for _ in range(2))
    warped = sampled(picture, x + across, y + 0.6 * down, "bilinear")
    smooth, grain = blurred(warped, 1.5, 2.5), chance.noise(SIDE, SIDE, chance.scale(1.1, 3), chance.scale(2, 7))
    fresh = smooth * (1 + chance.scale(0.04, 0.2) * grain)
    return np.asarray((warped + freedom * chance.random() * (fresh - warped)) * (picture > 0), np.float32)
