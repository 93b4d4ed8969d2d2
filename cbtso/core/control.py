"""The handle by which a caller limits, follows and stops a search."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

DEFAULT_TIME_LIMIT = 60.0
_POLL_SECONDS = 0.05

Progress = Callable[[str], None]
_Outcome = TypeVar("_Outcome")


class Control:
    """A deadline, a stop button and a progress line. Any thread may use it."""

    def __init__(
        self, time_limit: float = DEFAULT_TIME_LIMIT, progress: Progress | None = None
    ) -> None:
        self.time_limit = time_limit
        self.interrupted = False
        self._deadline = time.monotonic() + time_limit
        self._progress = progress
        self._stoppers: list[Callable[[], None]] = []
        self._lock = threading.Lock()

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._deadline - time.monotonic())

    @property
    def effort_scale(self) -> float:
        """How hard to work on what is optional. It ignores the clock, so that answers repeat."""
        return min(20.0, max(0.1, self.time_limit / DEFAULT_TIME_LIMIT))

    def report(self, activity: str) -> None:
        if self._progress:
            self._progress(activity)

    def stop(self) -> None:
        """End the search early. Repeat until it returns: a solver about to start misses a call."""
        self.interrupted = True
        with self._lock:
            for stopper in self._stoppers:
                stopper()

    def run(self, work: Callable[[], _Outcome]) -> _Outcome:
        """Do the work in a second thread, which leaves this one free to hear Ctrl-C."""
        from concurrent.futures import ThreadPoolExecutor, wait

        with ThreadPoolExecutor(1, "cbtso-search") as worker:
            running = worker.submit(work)
            while not running.done():
                try:
                    if self.interrupted:
                        self.stop()
                    wait([running], _POLL_SECONDS)
                except KeyboardInterrupt:
                    self.interrupted = True
        return running.result()

    @contextmanager
    def sharing(self, seconds: float) -> Iterator["Control"]:
        """A control for one step, which ends with this one if not before."""
        step = Control(min(seconds, self.remaining))
        step.time_limit = self.time_limit
        with self.stoppable(step.stop):
            yield step

    @contextmanager
    def stoppable(self, stopper: Callable[[], None]) -> Iterator[None]:
        """While inside, `stop` calls `stopper`."""
        with self._lock:
            self._stoppers.append(stopper)
        try:
            yield
        finally:
            with self._lock:
                self._stoppers.remove(stopper)
