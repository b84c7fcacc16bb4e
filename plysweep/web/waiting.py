"""Pages that may take long. The work goes on in a thread, while the browser shows its progress.

The waiting page asks for the same address again, until the answer is there. Work that nobody asks
about any more stops at its next report of progress.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import wraps
from threading import Lock, Semaphore, Thread
from time import monotonic
from typing import Any

from fastapi import Response

from plysweep.errors import PlysweepError
from plysweep.web.asking import Asking
from plysweep.web.rendering import page

PATIENCE = 1.5  # seconds for which a request waits before it shows progress
FORGOTTEN = 20  # seconds without a request, after which the work is dropped
COMPILING = "The solver is compiling for this machine. That takes half a minute, and only once."
QUEUED = "Waiting for the solver, which is busy with other questions."

_solvers = Semaphore(2)  # questions at once, so that the other pages stay quick


class _Job:
    def __init__(self, asked: Asking, work: Callable[[], Response]) -> None:
        self.asked, self.done, self.total = asked, 0, 0
        self.started = self.wanted = monotonic()
        self.answer: Future[Response] = Future()
        asked.progress = self._report
        Thread(target=self._run, args=[work], daemon=True).start()

    @property
    def is_forgotten(self) -> bool:
        return monotonic() > self.wanted + FORGOTTEN

    def _report(self, done: int, total: int) -> None:
        if self.is_forgotten:
            raise PlysweepError("Nobody waited for this answer. Reload the page to ask again.")
        self.done, self.total = done, total

    def _run(self, work: Callable[[], Response]) -> None:
        try:
            self.answer.set_result(work())
        except Exception as error:  # raised again in the request that collects it
            self.answer.set_exception(error)


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, _Job] = {}
        self._lock = Lock()

    def answer(self, asked: Asking, work: Callable[[], Response]) -> Response:
        address = str(asked.request.url)
        with self._lock:
            self._jobs = {key: job for key, job in self._jobs.items() if not job.is_forgotten}
            job = self._jobs[address] = self._jobs.get(address) or _Job(asked, work)
            job.wanted = monotonic()
        if wait([job.answer], PATIENCE).done:
            with self._lock:
                self._jobs.pop(address, None)
            return job.answer.result()
        response = page(
            asked.request, "waiting.html", 202, job=job, since=monotonic() - job.started
        )
        response.headers.update({"Refresh": "1", "Cache-Control": "no-store"})
        return response


def patient(handler: Callable[..., Response]) -> Callable[..., Response]:
    """Let a browser see a page's progress. A script waits for the page itself."""

    @wraps(handler)
    def route(asked: Asking, **choices: Any) -> Response:
        if "text/html" not in asked.request.headers.get("accept", ""):
            return handler(asked, **choices)
        jobs: Jobs = asked.request.app.state.jobs
        return jobs.answer(asked, lambda: handler(asked, **choices))

    return route


@contextmanager
def solving(asked: Asking, needs_kernels: bool = True) -> Iterator[None]:
    """Take a turn at the solver, and have it ready."""
    from plysweep.solver.compiler import CACHE
    from plysweep.solver.solving import warm_up

    asked.delay = QUEUED
    with _solvers:
        if needs_kernels:
            is_compiled = CACHE and (CACHE / "ready").exists()
            asked.delay = "Loading the solver." if is_compiled else COMPILING
            warm_up()
        asked.delay = ""
        yield
