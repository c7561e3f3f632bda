"""Run a request's work on a thread of its own, pass on what it yields, and drop it when nobody waits for it."""

import asyncio
import contextlib
import threading
import time
from collections.abc import AsyncGenerator, Callable, Iterable
from typing import Any

from orbitfall.common import limits
from orbitfall.common.errors import Failure
from orbitfall.common.threads import with_checkpoint
from orbitfall.page import memory

_QUIET_S = 0.5  # after so long with no result, the browser is told how far the work has come
_END = object()


class Dropped(Exception):
    """Ends work whose result is no longer wanted."""


class Job:
    """The state that one piece of work shares with the request that waits for it."""

    def __init__(self) -> None:
        self.decays, self.is_dropped = 0, False
        self._deadline_s = time.monotonic() + 60 * limits.PAGE_ANSWER_MINUTES

    def check(self) -> None:
        if self.is_dropped:
            raise Dropped
        if time.monotonic() > self._deadline_s:
            raise Failure(
                f"This takes over the page's limit of {limits.PAGE_ANSWER_MINUTES} minutes. "
                "Give fewer samples or a shorter horizon, or run the command."
            )

    def before_decay(self) -> None:
        self.check()
        self.decays += 1


class Workers:
    """Runs a few jobs at once, so that new input need not wait for the last step of work that has been dropped."""

    def __init__(self) -> None:
        self.jobs: set[Job] = set()
        self._places = asyncio.Semaphore(limits.PAGE_JOBS)

    def drop_all(self) -> None:
        for job in list(self.jobs):
            job.is_dropped = True

    def _work(self, job: Job, results: Callable[[], Iterable[Any]], hand_over: Callable[[Any], None]) -> None:
        try:
            with with_checkpoint(job.before_decay):
                for result in results():
                    hand_over(result)
                    job.check()
        except Exception as error:
            hand_over(error)
        finally:
            self.jobs.discard(job)
            hand_over(_END)
        memory.release()

    async def stream(self, results: Callable[[], Iterable[Any]]) -> AsyncGenerator[Any, None]:
        """Yield each of the results, and the `Job` now and then while none comes. To close this drops the work."""
        await self._places.acquire()
        job, queue, loop = Job(), asyncio.Queue[Any](), asyncio.get_running_loop()

        def hand_over(item: Any) -> None:
            with contextlib.suppress(RuntimeError):  # the loop has closed, as the server has stopped
                loop.call_soon_threadsafe(queue.put_nowait, item)
                if item is _END:
                    loop.call_soon_threadsafe(self._places.release)

        self.jobs.add(job)
        threading.Thread(target=self._work, args=(job, results, hand_over), daemon=True).start()
        try:
            while True:
                try:
                    async with asyncio.timeout(_QUIET_S):
                        item = await queue.get()
                except TimeoutError:
                    item = job
                if item is _END:
                    return
                if isinstance(item, Exception):
                    raise item
                yield item
        finally:
            job.is_dropped = True

    async def result(self, function: Callable[[], Any]) -> Any:
        """Return what a function returns, which is called on a thread of its own."""
        (result,) = [item async for item in self.stream(lambda: [function()]) if not isinstance(item, Job)]
        return result
