"""Mixed speeds and overtaking as tables and findings."""

from collections.abc import Iterator
from itertools import product

from cbtso.analysis.capacity.mixed import Corridor, corridors, minimum_headway
from cbtso.analysis.capacity.overtaking import Scheme, survey
from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.core.network import Network

_ENDS = (Column("from", "From"), Column("to", "To"))
_PAIR = (
    *_ENDS,
    Column("ahead", "Ahead"),
    Column("behind", "Behind"),
    Column("headway", "Headway", "s"),
    Column("rule", "Rule"),
    Column("critical", "Critical place"),
)
_OVERTAKING = (
    *_ENDS,
    Column("slow", "Slow"),
    Column("fast", "Fast"),
    Column("first", "Loop at"),
    Column("second", "And at"),
    Column("cycle", "Cycle", "s"),
    Column("wait", "Wait", "s"),
    Column("trains_a_day", "Trains a day"),
    Column("gain", "Gain"),
    Column("best", "Best"),
)
_PAIR_NOTE = "The least time between two trains at From, if both keep their minimum times."
_OVERTAKING_NOTE = (
    "Slow and fast trains alternate at their minimum times, in one direction, for 24 hours. "
    "A loop needs 3 or more tracks, and a hold that allows the wait."
)


def mixed_speeds(network: Network) -> tuple[tuple[Table, Table], tuple[str, ...]]:
    """The tables, and a finding for each corridor where overtaking gains trains."""
    pairs: list[tuple[Cell, ...]] = []
    overtaking: list[tuple[Cell, ...]] = []
    findings = []
    for corridor in corridors(network):
        pairs += _pair_rows(network, corridor)
        plain, winners, shown = survey(network, corridor)
        if winners:
            overtaking += [_scheme_row(corridor, each, plain, each in winners) for each in shown]
            findings.append(_finding(corridor, plain, winners))
    tables = (
        Table("mixed_speeds", "Mixed speeds", _PAIR, tuple(pairs), _PAIR_NOTE),
        Table("overtaking", "Overtaking", _OVERTAKING, tuple(overtaking), _OVERTAKING_NOTE),
    )
    return tables, tuple(findings)


def _pair_rows(network: Network, corridor: Corridor) -> Iterator[tuple[Cell, ...]]:
    ends = corridor.stations[0], corridor.stations[-1]
    for ahead, behind in product(corridor.paths, repeat=2):
        need = minimum_headway(network, ahead, behind)
        yield (*ends, ahead.line, behind.line, need.seconds, need.rule, need.where)


def _scheme_row(corridor: Corridor, scheme: Scheme, plain: Scheme, wins: bool) -> tuple[Cell, ...]:
    place = corridor.stations[0], corridor.stations[-1], corridor.slow.line, corridor.fast.line
    stations = (*scheme.stations, None, None)[:2]
    gain = scheme.trains_a_day - plain.trains_a_day
    return (*place, *stations, scheme.cycle, scheme.wait, scheme.trains_a_day, gain, wins)


def _finding(corridor: Corridor, plain: Scheme, winners: list[Scheme]) -> str:
    gains = ", or ".join(
        f"{scheme.trains_a_day - plain.trains_a_day} at {' and '.join(scheme.stations)}"
        for scheme in winners
    )
    return (
        f"From {corridor.name}, {corridor.slow.line} and {corridor.fast.line} in turn make "
        f"{plain.trains_a_day} trains a day. Overtaking adds {gains}."
    )
