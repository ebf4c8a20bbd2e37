"""Despeckle an archive on a Dask cluster whose workers share its file system.

python -m despeckle.cluster IN OUT [--scheduler ADDRESS]
"""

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

from . import _core

try:
    import dask
    from distributed import Client, KilledWorker, LocalCluster

    from ._spread import spread_batches
except ModuleNotFoundError as error:
    raise SystemExit(f"despeckle: {error.name} is missing; install despeckle[cluster]") from error

__all__ = ["main"]

# As the extension module hands it out.
Record = object
Job = tuple[list[Path], list[Path]]
HEADERS_PER_TASK = 64


def _examine(root: Path, output: Path, names: list[bytes]) -> list[object]:
    if not root.is_dir():
        raise _core.DespeckleError(f"a worker cannot see {root}; the workers must share the file system")
    return [_core.examine(root / os.fsdecode(name), output / os.fsdecode(name)) for name in names]


def _run(call: _core.ClusterCall, jobs: list[Job]) -> list[Record]:
    return [record for job in jobs for record in call.run_job(*job)]


def _failures(paths: list[Path], error: Exception) -> list[Record]:
    cause = "it keeps killing workers, so it was set aside" if isinstance(error, KilledWorker) else str(error)
    return [_core.failure(path, cause) for path in paths]


def _process(client: Client, root: Path, names: list[bytes], call: _core.ClusterCall) -> Iterator[Record]:
    entries: list[tuple[bytes, object]] = []
    for batch, outcome in spread_batches(client, partial(_examine, root, call.output), names, HEADERS_PER_TASK):
        if isinstance(outcome, Exception):
            yield from _failures([root / os.fsdecode(name) for name in batch], outcome)
        else:
            entries += zip(batch, outcome, strict=True)
    jobs, settled = call.plan([entry for _, entry in sorted(entries)], root)
    yield from settled
    for (job,), outcome in spread_batches(client, partial(_run, call), jobs, 1):
        yield from _failures(job[0], outcome) if isinstance(outcome, Exception) else outcome
    yield from call.write_dicomdirs()


def _connect(call: _core.ClusterCall, stack: ExitStack) -> Client:
    address = call.scheduler
    if address is None:
        stack.enter_context(dask.config.set({"distributed.scheduler.allowed-failures": 1}))
        # Even with no dashboard the scheduler serves a health page, by default on every interface.
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
        address = stack.enter_context(
            LocalCluster(n_workers=call.workers, threads_per_worker=1, silence_logs=60, **local)
        )
    return stack.enter_context(Client(address))


def _tell(text: str) -> None:
    """No file name can drive the terminal."""
    plain = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    print("\r\x1b[K" * sys.stderr.isatty() + f"despeckle: {plain}", file=sys.stderr)


def _report(records: Iterator[Record], total: int, call: _core.ClusterCall) -> int:
    counts: Counter[str] = Counter()
    reviewed = []
    for number, fields in enumerate(records, 1):
        reviewed += [fields] if call.review else []
        record = _core.as_json(fields)
        counts["unchanged" if record["status"] == "done" and not record["changed"] else record["status"]] += 1
        if call.json:
            print(json.dumps(record), flush=True)
        if record["status"] == "failed":
            _tell(record["reason"])
        if call.quiet:
            continue
        if sys.stderr.isatty():
            print(f"\r{number} of {total} files", end="", file=sys.stderr, flush=True)
        elif 20 * number // max(total, 1) > 20 * (number - 1) // max(total, 1) and number < total:
            _tell(f"{number} of {total} files")
    if not call.quiet:
        unchanged = f"{counts['unchanged']} unchanged, " if counts["unchanged"] else ""
        _tell(f"{counts['done']} despeckled, {unchanged}{counts['skipped']} skipped, {counts['failed']} failed")
    if call.review:
        call.write_review(reviewed)
        if not call.quiet:
            _tell(f"{call.review}: {_core.review_note}")
    return 1 if counts["failed"] else 0


def main(words: list[str] | None = None) -> int:
    """Return the program's exit status: 0 done, 1 some input failed, 2 wrong call."""
    try:
        call = _core.parse_cluster_call(list(map(os.fsencode, sys.argv[1:] if words is None else words)))
        if call is None:
            return 0
        root, names, passed_over = call.list_study()
        with ExitStack() as stack:
            records = _process(_connect(call, stack), root, names, call)
            status = _report(chain(passed_over, records), len(passed_over) + len(names), call)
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
