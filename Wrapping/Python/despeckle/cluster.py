"""Despeckle an archive on a Dask cluster whose workers share its file system.

python -m despeckle.cluster IN OUT [--scheduler ADDRESS]
"""

import argparse
import json
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

from . import _core
from ._options import Options, model_path, model_text, thread_count

try:
    import dask
    from distributed import Client, KilledWorker, LocalCluster

    from ._spread import spread_batches
except ModuleNotFoundError as error:
    raise SystemExit(f"despeckle: {error.name} is missing; install despeckle[cluster]") from error

__all__ = ["main"]

Record = dict[str, Any]
Job = tuple[list[Path], list[Path]]
HEADERS_PER_TASK = 64


def _examine(root: Path, output: Path, names: list[bytes]) -> list[object]:
    if not root.is_dir():
        raise _core.DespeckleError(f"a worker cannot see {root}; the workers must share the file system")
    return [_core.examine(root / os.fsdecode(name), output / os.fsdecode(name)) for name in names]


def _run(options: Options, threads: int, jobs: list[Job]) -> list[Record]:
    return [record for job in jobs for record in _core.run_job(*job, options, threads)]


def _failures(paths: list[Path], error: Exception) -> list[Record]:
    cause = "it keeps killing workers, so it was set aside" if isinstance(error, KilledWorker) else str(error)
    return [_core.failure(path, cause) for path in paths]


def _process(
    client: Client, root: Path, names: list[bytes], output: Path, options: Options, threads: int
) -> Iterator[Record]:
    entries: list[tuple[bytes, object]] = []
    for batch, outcome in spread_batches(client, partial(_examine, root, output), names, HEADERS_PER_TASK):
        if isinstance(outcome, Exception):
            yield from _failures([root / os.fsdecode(name) for name in batch], outcome)
        else:
            entries += zip(batch, outcome, strict=True)
    jobs, settled = _core.plan([entry for _, entry in sorted(entries)], root, options)
    yield from settled
    for (job,), outcome in spread_batches(client, partial(_run, options, threads), jobs, 1):
        yield from _failures(job[0], outcome) if isinstance(outcome, Exception) else outcome


def _indexes(study: Path, output: Path, options: Options) -> Iterator[Record]:
    """A generator, so that it runs after the jobs."""
    yield from _core.write_dicomdirs(study, output, options)


def _parse(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m despeckle.cluster", description="Despeckle an archive on Dask.")
    parser.add_argument("input", metavar="IN", type=Path, help="a folder or a DICOMDIR")
    parser.add_argument("output", metavar="OUT", type=Path, help="a folder")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster on loopback")
    parser.add_argument("--workers", type=int, metavar="N", help="of the local cluster (default: one for each core)")
    parser.add_argument("--threads", type=int, default=1, metavar="N", help="for each file (default 1)")
    same = parser.add_argument_group("as for the despeckle program")
    same.add_argument("--method", default="auto", metavar="M")
    same.add_argument("--look", default="clean", choices=["clean", "natural"])
    same.add_argument("--strength", type=float, default=1.0, metavar="S")
    same.add_argument("--neighbours", type=int, metavar="N")
    same.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    same.add_argument("--model", metavar="FILE")
    same.add_argument("--mask", default="auto", metavar="auto|none|FILE")
    same.add_argument("--compress", choices=["same", "jpeg", "rle", "jpeg-ls"])
    axis = same.add_mutually_exclusive_group()
    axis.add_argument("--frames", action="store_const", const=True)
    axis.add_argument("--volume", action="store_const", const=False, dest="frames")
    for flag in ("--as-published", "--overwrite", "--json", "--quiet"):
        same.add_argument(flag, action="store_true")
    return parser.parse_args(words)


def _options_of(arguments: argparse.Namespace) -> Options:
    if any("=" not in pair for pair in arguments.set):
        raise ValueError("--set takes NAME=VALUE")
    parameters = dict(pair.split("=", 1) for pair in arguments.set)
    # Workers start in other folders.
    mask = arguments.mask if arguments.mask in ("auto", "none") else Path(arguments.mask).absolute()
    return Options(
        arguments.method,
        arguments.strength,
        parameters,
        arguments.as_published,
        model_text(arguments.model),
        arguments.frames,
        mask,
        arguments.compress,
        arguments.overwrite,
        model_path(arguments.model),
        arguments.look,
        arguments.neighbours,
    )


def _connect(arguments: argparse.Namespace, stack: ExitStack) -> Client:
    address = arguments.scheduler
    if address is None:
        stack.enter_context(dask.config.set({"distributed.scheduler.allowed-failures": 1}))
        # Even with no dashboard the scheduler serves a health page, by default on every interface.
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
        address = stack.enter_context(
            LocalCluster(n_workers=arguments.workers, threads_per_worker=1, silence_logs=60, **local)
        )
    return stack.enter_context(Client(address))


def _tell(text: str) -> None:
    """No file name can drive the terminal."""
    plain = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    print("\r\x1b[K" * sys.stderr.isatty() + f"despeckle: {plain}", file=sys.stderr)


def _report(records: Iterator[Record], total: int, arguments: argparse.Namespace) -> int:
    counts: Counter[str] = Counter()
    for number, record in enumerate(records, 1):
        counts["unchanged" if record["status"] == "done" and not record["changed"] else record["status"]] += 1
        if arguments.json:
            print(json.dumps(record), flush=True)
        if record["status"] == "failed":
            _tell(record["reason"])
        if arguments.quiet:
            continue
        if sys.stderr.isatty():
            print(f"\r{number} of {total} files", end="", file=sys.stderr, flush=True)
        elif 20 * number // total > 20 * (number - 1) // total and number < total:
            _tell(f"{number} of {total} files")
    if not arguments.quiet:
        unchanged = f"{counts['unchanged']} unchanged, " if counts["unchanged"] else ""
        _tell(f"{counts['done']} despeckled, {unchanged}{counts['skipped']} skipped, {counts['failed']} failed")
    return 1 if counts["failed"] else 0


def main(words: list[str] | None = None) -> int:
    """Return the program's exit status: 0 done, 1 some input failed, 2 wrong call."""
    arguments = _parse(words)
    try:
        options, output, threads = _options_of(arguments), arguments.output.absolute(), thread_count(arguments.threads)
        root, names, passed_over = _core.list_study(arguments.input.absolute(), output, options)
        with ExitStack() as stack:
            records = _process(_connect(arguments, stack), root, names, output, options, threads)
            indexes = _indexes(arguments.input.absolute(), output, options)
            status = _report(chain(passed_over, records, indexes), len(passed_over) + len(names), arguments)
    except (ValueError, OSError, _core.DespeckleError) as error:
        _tell(str(error))
        return 2 if isinstance(error, ValueError) else 1
    except KeyboardInterrupt:
        _tell("interrupted; a rerun does what is missing")
        return 130
    return status


if __name__ == "__main__":
    # Through the package, so that workers import its functions by name.
    sys.exit(import_module("despeckle.cluster").main())
