"""The Python API. Each function imports what it needs, so that `import cbtso` stays quick."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import overload

from cbtso.core.control import DEFAULT_TIME_LIMIT, Control, Progress
from cbtso.core.network import Network
from cbtso.core.results import Audit, Result
from cbtso.core.timetable import Timetable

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


def search(
    network: Network,
    control: Control,
    *,
    first_found: bool = False,
    repairs: bool = True,
    keep: Timetable | None = None,
) -> Result:
    """The one way to an audited result, for front ends that keep their own `Control`.

    The solver works in a second thread, which leaves this one free to hear Ctrl-C.
    """
    result = control.run(lambda: _optimise_and_audit(network, control, first_found, repairs, keep))
    result = replace(result, notes=(*result.notes, *network.warnings))
    return replace(result, interrupted=True) if control.interrupted else result


def _optimise_and_audit(
    network: Network, control: Control, first_found: bool, repairs: bool, keep: Timetable | None
) -> Result:
    from cbtso import solver
    from cbtso.audit import audit
    from cbtso.planning.explain import explain

    try:
        if network.robustness and network.robustness.budget and not first_found:
            from cbtso.planning.robustness import search as robust

            result = robust.optimise(network, control, keep=keep)
        else:
            result = solver.optimise(network, control, first_found=first_found, keep=keep)
    except solver.NoTimetable as proof:
        return explain(network, proof, control, repairs=repairs)
    if result.timetable is None:
        return result
    control.report("Auditing the timetable")
    violations = audit(network, result.timetable).violations
    if not violations:
        return result
    note = (
        "The audit rejected the solver's timetable, so it was discarded. This is a fault in cbtso: "
        f"please report it with the instance. Violation 1 of {len(violations)}: "
        f"{violations[0].rule}: {violations[0].text}"
    )
    return Result("unknown", notes=(note,), interrupted=result.interrupted)


def _as_network(source: Network | File) -> Network:
    return source if isinstance(source, Network) else load(source)


def _as_timetable(source: Timetable | File, network: Network) -> Timetable:
    from cbtso.io.timetable.reading import read_timetable

    return source if isinstance(source, Timetable) else read_timetable(Path(source), network)
