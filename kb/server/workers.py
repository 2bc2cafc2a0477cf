"""Computations run in other processes: they cannot stall the server, and one that overruns is killed."""

import math
import os
import signal
from collections.abc import Awaitable, Callable
from typing import Any

import anyio
import anyio.to_process
from starlette.exceptions import HTTPException

from kb.errors import LimitError
from kb.server.jobs import Job
from kb.server.responses import Encoded, encode
from kb.text import msg

MAX_SECONDS = 30.0
MAX_WAITING = 64
_LOW_PRIORITY = 10
_GRACE_SECONDS = 5


class InterruptedJobError(Exception):
    """Through no fault of the request."""

    text = msg("The computation was interrupted; try again.")


class Workers:
    """One queue of jobs, and the processes that take them."""

    def __init__(self, count: int = max(4, os.cpu_count() or 1), seconds: float = MAX_SECONDS) -> None:
        self._turns = anyio.Semaphore(count)
        self._processes = anyio.CapacityLimiter(count)
        self._seconds = seconds
        self._jobs: set[anyio.CancelScope] = set()

    async def run(
        self,
        job: Job,
        lang: str,
        *arguments: Any,
        abandoned: Callable[[], Awaitable[object]] = anyio.sleep_forever,
    ) -> Encoded:
        """The job is dropped, waiting or running, as soon as `abandoned` returns."""
        if self._turns.statistics().tasks_waiting >= MAX_WAITING:
            raise HTTPException(429, headers={"Retry-After": "1"})
        outcome: Encoded | Exception = InterruptedJobError()

        async def watch() -> None:
            await abandoned()
            tasks.cancel_scope.cancel()

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(watch)
            self._jobs.add(tasks.cancel_scope)
            try:
                outcome = await self._in_turn(job, lang, arguments)
            except anyio.BrokenWorkerProcess:
                pass  # Killed, for want of memory say; the next job gets a new process.
            except Exception as error:  # Raised here, it would be wrapped in a group.
                outcome = error
            finally:
                self._jobs.remove(tasks.cancel_scope)
                tasks.cancel_scope.cancel()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def stop(self) -> None:
        for job in self._jobs:
            job.cancel()

    async def _in_turn(self, job: Job, lang: str, arguments: tuple[Any, ...]) -> Encoded:
        # The clock starts with a request's turn, not with its wait.
        async with self._turns:
            with anyio.move_on_after(self._seconds):
                return await anyio.to_process.run_sync(
                    _encoded, job, lang, arguments, self._seconds, cancellable=True, limiter=self._processes
                )
        raise LimitError(
            msg(
                "The computation was stopped after {n:g} seconds. Use kb itself for one this large.",
                n=self._seconds,
            )
        )


def _encoded(job: Job, lang: str, arguments: tuple[Any, ...], seconds: float) -> Encoded:
    # Ctrl-C reaches the whole process group, but it is for the server to end its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name != "posix":
        return encode(job(*arguments), lang)
    os.nice(max(_LOW_PRIORITY - os.nice(0), 0))
    signal.alarm(math.ceil(seconds) + _GRACE_SECONDS)  # Ends this process even if the server is killed.
    try:
        return encode(job(*arguments), lang)
    finally:
        signal.alarm(0)
