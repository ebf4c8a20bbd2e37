"""Videos, made and read with FFmpeg's own programs."""

import json
import subprocess
from pathlib import Path

import numpy as np
from metaimage import Array

CODECS = {
    "mp4": "-c:v libx264 -crf 12 -pix_fmt yuv420p",
    "mov": "-c:v libx265 -x265-params log-level=0 -crf 12 -pix_fmt yuv420p",
    "avi": "-c:v mjpeg -q:v 2",
    "gif": "",
}


def ffmpeg(*words: object, data: bytes = b"") -> bytes:
    command = ["ffmpeg", "-v", "error", "-y", *map(str, words)]
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def write(path: Path, frames: Array, options: str | None = None, rate: float = 25) -> Path:
    form = f"-pix_fmt {'rgb24' if frames.ndim == 4 else 'gray'} -s {frames.shape[2]}x{frames.shape[1]} -r {rate}"
    options = CODECS[path.suffix[1:].lower()] if options is None else options
    ffmpeg(*f"-f rawvideo {form} -i - {options}".split(), path, data=frames.tobytes())
    return path


def read(path: Path) -> tuple[Array, Array]:
    """The frames in RGB, and their times."""
    words = ["ffprobe", "-v", "error", "-of", "json", "-select_streams", "v", "-show_frames", str(path)]
    frames = json.loads(subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout)["frames"]
    options = "-fps_mode passthrough -sws_flags bicubic+accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgb24 -"
    # On a busy machine, FFmpeg's threads have given a frame of Theora that was half black.
    pixels = np.frombuffer(ffmpeg("-threads", 1, "-i", path, *options.split()), np.uint8)
    times = np.array([float(frame.get("best_effort_timestamp_time", "nan")) for frame in frames])
    return pixels.reshape(len(frames), frames[0]["height"], frames[0]["width"], 3), times


def turn(path: Path, quarters: int) -> None:
    """Has MP4 shown turned clockwise, as a phone does. FFmpeg's releases have no option for that in common."""
    data = path.read_bytes()
    matrix = data.index(b"tkhd") + 44
    cosine, sine = [(1, 0), (0, 1), (-1, 0), (0, -1)][quarters % 4]
    rotation = np.array(np.array([cosine, sine, 0, -sine, cosine]) << 16, ">i4").tobytes()
    path.write_bytes(data[:matrix] + rotation + data[matrix + len(rotation) :])
