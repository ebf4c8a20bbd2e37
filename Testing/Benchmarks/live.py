"""A live frame's time by threads and by size, and the relay's delay and memory."""

import socket
import struct
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import igtl
import metaimage
import numpy as np
import pyigtl
from manual import Row, write_table
from metaimage import Array
from PIL import Image
from program import BIN, run, simulated

HD = (1920, 1080)
# The screen is learnt in these.
YOUNG = 50
SCANS: dict[str, list[str]] = {"full of tissue": ["--linear", "--bare"], "a sector with text": []}


def enlarged(frames: Array) -> Array:
    return np.stack([np.asarray(Image.fromarray(frame).resize(HD, Image.BICUBIC)) for frame in frames])


def frame_times(streams: list[tuple[Path, int, int]], rounds: int) -> list[Array]:
    """A stream does the same work in each round, so a frame's least time is that which nothing else disturbed."""

    def once(clip: Path, count: int, threads: int) -> Array:
        return np.loadtxt(run(BIN / "TimedLive", clip, YOUNG + count, threads).stdout.splitlines())[YOUNG:]

    taken = [[once(*stream) for stream in streams] for _ in range(rounds)]
    return [np.min(of_stream, axis=0) for of_stream in zip(*taken, strict=True)]


def stutter(frames: Array, count: int, folder: Path) -> float:
    """With more contrast in half of the clip, so that the stream has changes to follow."""
    turned_up = np.clip(1.4 * frames[30:] - 20, 0, 255).astype(np.uint8)
    clip = metaimage.write(folder / "c.mha", np.concatenate([frames[:30], turned_up]))
    [times] = frame_times([(clip, count, 2)], 3)
    return float(np.percentile(times, 99) / np.median(times))


def speeds(folder: Path) -> Iterator[Row]:
    for name, flags in SCANS.items():
        frames = simulated("--frames=60", *flags)[0]
        small, large = metaimage.write(folder / "a.mha", frames), metaimage.write(folder / "b.mha", enlarged(frames))
        runs = [(small, 96, 1), (small, 96, 2), (large, 64, 1), (large, 64, 2)]
        means = [times.mean() for times in frame_times(runs, 5)]
        ratios = (
            means[0] / means[1],
            means[2] / means[0],
            stutter(frames, 600, folder),
            stutter(enlarged(frames), 300, folder),
        )
        times = (f"{mean:.1f} ms" for mean in means)
        yield [name, *times, *(f"**{ratio:.2f}**" for ratio in ratios)]


def delays(source: igtl.Peer, viewer: igtl.Peer, messages: list[bytes], count: int, interval: float) -> Array:
    """From before a frame is sent until its result has been read, in ms."""
    taken = []
    for k in range(count):
        raw = messages[k % len(messages)]
        raw = raw[:34] + struct.pack(">Q", (k + 1) << 27) + raw[42:]
        start = time.perf_counter()
        source.send(raw)
        viewer.raw()
        taken.append(time.perf_counter() - start)
        time.sleep(max(interval - taken[-1], 0))
    return 1000 * np.array(taken)


def through_nothing(messages: list[bytes]) -> Array:
    with igtl.scanner() as server:
        ends = []
        for _ in range(2):
            ends += [igtl.Peer(socket.create_connection(server.getsockname())), igtl.Peer(server.accept()[0])]
    source, inward, outward, viewer = ends

    def forward() -> None:
        for raw in iter(inward.raw, b""):
            outward.send(raw)

    threading.Thread(target=forward, daemon=True).start()
    taken = delays(source, viewer, messages, 150, 1 / 30)
    source.close()
    return taken


def packed(frames: Array) -> list[bytes]:
    return [pyigtl.ImageMessage(frame[None], device_name="Image").pack() for frame in frames]


def relayed(folder: Path) -> Iterator[Row]:
    frames = simulated("--frames=60")[0]
    for clip in (frames, enlarged(frames)):
        messages = packed(clip)
        idle = np.median(through_nothing(messages))
        with igtl.scanner() as server, igtl.relay_from(server.getsockname()[1], folder) as relay:
            delay = np.median(delays(igtl.Peer(server.accept()[0]), relay.viewer(), messages, 200, 1 / 30)[YOUNG:])
        yield [f"{clip.shape[2]}x{clip.shape[1]}", f"{delay:.1f} ms", f"{idle:.1f} ms"]


def memory(folder: Path) -> Iterator[Row]:
    messages = packed(simulated("--frames=60", "--width=320", "--height=240")[0])
    with igtl.scanner() as server, igtl.relay_from(server.getsockname()[1], folder, "--threads=1") as relay:
        source, viewer = igtl.Peer(server.accept()[0]), relay.viewer()
        row: Row = []
        for count in (900, 8100, 9000):
            delays(source, viewer, messages, count, 0)
            row.append(f"{relay.megabytes():.1f} MB")
    yield row


def main(folder: Path) -> None:
    sizes = ["640x480", "on two threads", "1080p", "on two threads"]
    ratios = ["One thread over two", "1080p over 640x480", "99th percentile over median", "at 1080p"]
    write_table("frames", ["Scan", *sizes, *ratios], speeds(folder))
    write_table("relay", ["Frames", "Delay", "A relay that only forwards"], relayed(folder))
    write_table("memory", ["After 900 frames", "After 9,000", "After 18,000"], memory(folder))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
