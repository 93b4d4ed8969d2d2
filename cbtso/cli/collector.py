"""Keep the garbage collector out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """An audit or a simulation keeps nearly all that it allocates, so collecting only slows it."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def collect_seldom() -> None:
    """A search makes millions of small tuples, and the default walks the whole heap too often."""
    gc.set_threshold(100_000)
