"""The Python API. Each function imports what it needs, so that `import cbtso` stays quick."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import overload

from cbtso.core.control import DEFAULT_TIME_LIMIT, Control, Progress
from cbtso.core.network import Network
from cbtso.core.results import Audit, Result
from cbtso.core.timetable import Timetable
from cbtso.planning.search import search

File = str | PathLike[str]


def load(path: File, overrides: Mapping[str, str] | None = None) -> Network:
    """Read an instance. `overrides` maps paths to values, as `--set` does.

    Raises `InputError` with every problem in the file.
    """
    from cbtso.instance import load as load_instance

    return load_instance(Path(path), overrides)


def solve(
    network: Network | File,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
    keep: Timetable | File | None = None,
) -> Result:
    """Find the best timetable within `time_limit` seconds. Writes nothing.

    `progress` is called, from another thread, with a line about each step. Ctrl-C ends the search
    and returns the best timetable so far, with `interrupted` set. With `keep`, staying close to
    that timetable ranks right after travel time.
    """
    network = _as_network(network)
    old = None if keep is None else _as_timetable(keep, network)
    return search(network, Control(time_limit, progress), keep=old)


@overload
def check(
    network: Network | File, timetable: None = None, *, time_limit: float = ...
) -> Result: ...
@overload
def check(
    network: Network | File, timetable: Timetable | File, *, safety_only: bool = ...
) -> Audit: ...
def check(
    network: Network | File,
    timetable: Timetable | File | None = None,
    *,
    safety_only: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Result | Audit:
    """Audit a timetable against the rules or, given none, ask whether they can be met at all."""
    from cbtso.audit import audit

    if safety_only and timetable is None:
        raise ValueError("safety_only needs a timetable to audit")
    network = _as_network(network)
    if timetable is None:
        return search(network, Control(time_limit), first_found=True)
    return audit(network, _as_timetable(timetable, network), safety_only=safety_only)


def _as_network(source: Network | File) -> Network:
    return source if isinstance(source, Network) else load(source)


def _as_timetable(source: Timetable | File, network: Network) -> Timetable:
    from cbtso.io.timetable.reading import read_timetable

    return source if isinstance(source, Timetable) else read_timetable(Path(source), network)
