"""Times that are taken in turns, so that a busy machine slows all alike."""

import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from program import BIN, despeckle, run

Timer = Callable[[], float]


@dataclass
class Timing:
    milliseconds: list[float]

    @property
    def median(self) -> float:
        return statistics.median(self.milliseconds)

    def __str__(self) -> str:
        spread = (max(self.milliseconds) - min(self.milliseconds)) / 2 / self.median
        return f"{self.median:,.{0 if self.median >= 100 else 1}f} ms ±{spread:.0%}"


def interleaved(timers: Mapping[str, Timer], rounds: int = 5) -> dict[str, Timing]:
    turns = [[timer() for timer in timers.values()] for _ in range(rounds)]
    return {name: Timing([turn[number] for turn in turns]) for number, name in enumerate(timers)}


def wall(work: Callable[[], object]) -> Timer:
    def timer() -> float:
        start = time.perf_counter()
        work()
        return 1000 * (time.perf_counter() - start)

    return timer


def median_of(timer: Timer, runs: int) -> Timer:
    """For work so short that one hiccup of the machine would decide its turn."""
    return lambda: statistics.median(timer() for _ in range(runs))


def process(*words: object, threads: int = 1) -> Timer:
    """The whole program, start-up included."""
    return median_of(wall(lambda: despeckle(*words, "--overwrite", f"--threads={threads}")), 3)


def inside(*words: object) -> Timer:
    """See Timed.cxx."""
    return lambda: float(run(BIN / "Timed", *words).stdout)
