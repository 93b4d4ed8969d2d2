"""Show the progress of a search in the terminal, and let Ctrl-C stop the search."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from cbtso.core.control import Control, Progress


@contextmanager
def supervised(time_limit: float) -> Iterator[Control]:
    """Yield a `Control` that Ctrl-C stops. The command goes on, and writes its best result."""
    with progress_line() as progress:
        control = Control(time_limit, progress)
        with _interrupt_stops(control):
            yield control


@contextmanager
def _interrupt_stops(control: Control) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield  # only the main thread hears signals
        return

    def ask_to_stop(*_: object) -> None:
        control.interrupted = True  # `stop` takes a lock, which a signal handler must not

    previous = signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return

    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.SpinnerColumn("line"),  # plain ASCII, for any console
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TextColumn("(Ctrl-C keeps the best so far)", style="dim"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as display:
        task = display.add_task("Starting", total=None)
        yield lambda activity: display.update(task, description=activity)
