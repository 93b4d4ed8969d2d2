"""Child processes for searches, so that a crash or a stuck search cannot harm the caller.

loky starts the processes and carries calls and results. Unlike `multiprocessing`, it does not
import the caller's script again, so that script needs no `if __name__` guard. This module adds
what a search needs besides: progress, a request to stop, and an end when the parent dies.
"""

import os
import re
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import Pipe
from typing import Any, TypeVar

import loky
from loky.process_executor import ShutdownExecutorError, TerminatedWorkerError

from cbtso.core.control import Control, Progress
from cbtso.core.cores import limit_cores, usable_cores

_T = TypeVar("_T")
_POLL_SECONDS = 0.05
_SAFE_PATH = "PYTHONSAFEPATH"
_starting = threading.Lock()

# Used only in a child. A pipe can be handed over when a process starts, but not with each call.
_pipe_to_parent: Any = None
_stop_requested = threading.Event()


class ProcessEndedError(RuntimeError):
    """A child process crashed or was killed before it answered."""

    def __init__(self, code: str | None = None) -> None:
        super().__init__("its process ended" + (f" with code {code}" if code else ""))
        self.code = code


class Worker:
    """One child process that runs one call at a time. Any thread may stop or kill it."""

    def __init__(self, cores: int | None = None) -> None:
        # Not standard input: on Windows, importing numpy hangs while another thread reads that.
        self._pipe, self._childs_pipe = Pipe()
        self._lock = threading.Lock()
        with _safe_import_path():
            self._executor = loky.ProcessPoolExecutor(
                1, initializer=_attach, initargs=(self._childs_pipe, cores or usable_cores())
            )

    def call(self, work: Callable[[], _T]) -> _T:
        """Run `work` in the child and return its result, or raise what it raised."""
        with _reporting_a_crash():
            return self._submit(work).result()

    def search(self, work: Callable[[Control], _T], time_limit: float, progress: Progress) -> _T:
        """Like `call`, but `work` gets a control that reports to `progress` and obeys `stop`."""
        with _reporting_a_crash():
            future = self._submit(partial(_run_with_control, work, time_limit))
            while not future.done() or self._pipe.poll():
                if self._pipe.poll(_POLL_SECONDS):
                    progress(self._pipe.recv())
            return future.result()

    def stop(self) -> None:
        """Ask the search to end early with the best timetable that it has."""
        with self._lock:
            self._pipe.send("stop")

    def kill(self) -> None:
        """End the process at once. A call in progress raises ProcessEndedError."""
        with self._lock:
            self._executor.shutdown(kill_workers=True)

    def _submit(self, work: Callable[[], _T]) -> Future[_T]:
        with self._lock, _safe_import_path():
            future: Future[_T] = self._executor.submit(work)
            return future


class WorkerPool(Executor):
    """An executor with one worker for each core, or `count` that share the cores.

    In a single loky pool, one crash would fail every waiting call. Here it fails only its own.
    """

    def __init__(self, count: int | None = None) -> None:
        count = count or usable_cores()
        self._cores_each = max(1, usable_cores() // count)
        self._threads = ThreadPoolExecutor(count, "cbtso-worker")
        self._workers: dict[int, Worker] = {}  # by the thread that waits for it
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        return self._threads.submit(self._call, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes at once, whatever they are doing."""
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()
        self._threads.shutdown(cancel_futures=True)

    def _call(self, work: Callable[[], _T]) -> _T:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise RuntimeError("the workers were shut down")
            worker = self._workers[thread] = self._workers.get(thread) or Worker(self._cores_each)
        try:
            return worker.call(work)
        except ProcessEndedError:
            with self._lock:
                self._workers.pop(thread).kill()
            raise


@contextmanager
def _reporting_a_crash() -> Iterator[None]:
    try:
        yield
    except (TerminatedWorkerError, ShutdownExecutorError) as error:
        code = re.search(r"\((-?\d+)\)}", str(error))  # loky gives it only in its message
        raise ProcessEndedError(code[1] if code else None) from error


@contextmanager
def _safe_import_path() -> Iterator[None]:
    """Keep processes that start now from importing a user's `signal.py` in the current folder.

    loky's `env` argument would not reach the helper processes that it starts to track resources.
    """
    with _starting:
        before = os.environ.get(_SAFE_PATH)
        os.environ[_SAFE_PATH] = "1"
        try:
            yield
        finally:
            if before is None:
                del os.environ[_SAFE_PATH]
            else:
                os.environ[_SAFE_PATH] = before


def _attach(pipe: Any, cores: int) -> None:
    """Prepare a new child process."""
    global _pipe_to_parent
    _pipe_to_parent = pipe
    limit_cores(cores)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    with suppress(OSError):
        os.dup2(2, 1)  # what a library prints must not mix with the parent's --json
    threading.Thread(target=_listen, args=(pipe,), daemon=True).start()


def _listen(pipe: Any) -> None:
    """Note each request to stop, and exit when the pipe closes, as the parent is then gone."""
    with suppress(EOFError, OSError):
        while pipe.recv():
            _stop_requested.set()
    os._exit(1)


def _run_with_control(work: Callable[[Control], _T], time_limit: float) -> _T:
    sending = threading.Lock()

    def report(activity: str) -> None:
        with sending:
            _pipe_to_parent.send(activity)

    def stop_on_request() -> None:
        _stop_requested.wait()
        control.stop()

    control = Control(time_limit, report)
    threading.Thread(target=stop_on_request, daemon=True).start()
    return work(control)
