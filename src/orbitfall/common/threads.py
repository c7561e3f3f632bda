"""Run a batch of work on several threads. The kernels release the GIL, and no result depends on its thread."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # done, and in all
_checkpoint: ContextVar[Callable[[], None] | None] = ContextVar("checkpoint", default=None)


@contextmanager
def with_checkpoint(checkpoint: Callable[[], None]) -> Iterator[None]:
    """Call `checkpoint` before each item of every batch in the block. It can drop the work by raising an exception."""
    token = _checkpoint.set(checkpoint)
    try:
        yield
    finally:
        _checkpoint.reset(token)


def _checked(function: Callable[[Item], Result], checkpoint: Callable[[], None]) -> Callable[[Item], Result]:
    def call(item: Item) -> Result:
        checkpoint()
        return function(item)

    return call


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def gathered(
    function: Callable[[Item], Result], items: Sequence[Item], cores: int, progress: Progress | None
) -> list[Result]:
    results = []
    for result in ordered_map(function, items, cores):
        results.append(result)
        if progress:
            progress(len(results), len(items))
    return results


def ordered_map(function: Callable[[Item], Result], items: Sequence[Item], cores: int) -> Iterator[Result]:
    if checkpoint := _checkpoint.get():
        function = _checked(function, checkpoint)
    if cores < 2 or len(items) < 3:
        yield from map(function, items)
        return
    yield function(items[0])  # alone, so that one thread fills the caches
    size = max(min(len(items) // (4 * cores), 32), 1)
    batches = [items[at : at + size] for at in range(1, len(items), size)]
    pool = ThreadPoolExecutor(cores)
    try:
        for results in pool.map(lambda batch: [function(item) for item in batch], batches):
            yield from results
    finally:
        pool.shutdown(cancel_futures=True)
