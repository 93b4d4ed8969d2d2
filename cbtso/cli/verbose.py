"""`--verbose`: show the `cbtso` logger on stderr while a command runs."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any

import click

from cbtso.cli.answers import Exit


def verbose_option(command: Callable[..., Exit]) -> Callable[..., Exit]:
    """Add `--verbose` to a command. The command's function does not receive the flag."""

    @wraps(command)
    def run(*, verbose: bool, **arguments: Any) -> Exit:
        with _log_shown() if verbose else nullcontext():
            return command(**arguments)

    return click.option("--verbose", is_flag=True, help="Log what the search does on stderr.")(run)


class _StderrHandler(logging.Handler):
    """Prints each record with the seconds since the command began."""

    def __init__(self) -> None:
        super().__init__()
        self._started = time.time()

    def emit(self, record: logging.LogRecord) -> None:
        # The progress line replaces sys.stderr while it shows, so look the stream up each time.
        seconds = record.created - self._started
        sys.stderr.write(f"{seconds:7.2f}s {record.name}: {self.format(record)}\n")


@contextmanager
def _log_shown() -> Iterator[None]:
    logger, handler = logging.getLogger("cbtso"), _StderrHandler()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)
