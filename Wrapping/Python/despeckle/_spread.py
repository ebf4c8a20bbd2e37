"""Runs many tasks on a Dask cluster, a bounded number at a time, and finds those that kill workers."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, TypeVar

from distributed import Client, KilledWorker, as_completed

Item = TypeVar("Item")
TASKS_PER_THREAD = 3


def spread(
    client: Client, work: Callable[[Item], Any], items: Iterable[Item], bound: int | None = None
) -> Iterator[tuple[Item, Any]]:
    """Yield each item with its result, or with its exception. Dask itself reruns the tasks of a lost worker."""
    waiting = iter(items)
    running: dict[str, Item] = {}
    finished = as_completed()

    def top_up(limit: int) -> None:
        for item in islice(waiting, max(limit - len(running), 0)):
            future = client.submit(work, item, pure=False)
            running[future.key] = item
            finished.add(future)

    def current_limit() -> int:
        return bound or TASKS_PER_THREAD * max(sum(client.nthreads().values()), 1)

    top_up(limit := current_limit())
    for count, future in enumerate(finished, 1):
        item = running.pop(future.key)
        try:
            outcome = future.result()
        except Exception as error:
            outcome = error
        future.release()
        # Workers come and go.
        limit = current_limit() if count % (4 * limit) == 0 else limit
        top_up(limit)
        yield item, outcome


def spread_batches(
    client: Client, work: Callable[[list[Item]], Any], items: list[Item], size: int
) -> Iterator[tuple[list[Item], Any]]:
    """When a worker dies, Dask blames every task that it held. So the blamed ones are tried again, each on its own."""
    suspects = []
    for batch, outcome in spread(client, work, (items[start : start + size] for start in range(0, len(items), size))):
        if isinstance(outcome, KilledWorker):
            suspects += batch
        else:
            yield batch, outcome
    yield from spread(client, work, ([item] for item in suspects), bound=1)
