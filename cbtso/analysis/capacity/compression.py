"""Occupation by compression (UIC 406): a timetable's trains pushed together in their order."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise, product

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.analysis.capacity.usage import both_ways
from cbtso.analysis.event_graph import track_name
from cbtso.audit.day import Day, Passage
from cbtso.core.clock import HOUR
from cbtso.core.network import Move, Network
from cbtso.core.timetable import Timetable

_COLUMNS = (
    Column("section", "Section"),
    Column("towards", "Towards"),
    Column("trains", "Trains"),
    Column("compressed", "Compressed", "s"),
    Column("day", "Day", "%"),
    Column("busiest_hour", "Busiest hour", "%"),
    Column("start", "From", "clock"),
)


def occupation(network: Network, timetable: Timetable) -> Table:
    rows = sorted(_rows(Day(network, timetable, safety_only=True)), key=lambda row: row[0])
    note = "The timetable's trains, pushed together in their order at the minimum headway."
    return Table("occupation", "Occupation", _COLUMNS, tuple(row for _, row in rows), note)


def _rows(day: Day) -> Iterator[tuple[tuple[float, int], tuple[Cell, ...]]]:
    """Yield a sort key and a row for each track. The key puts the fullest first."""
    if not day.running:
        return
    period = max(t.arrival for t in day.running) - min(t.departure for t in day.running)
    tails = {
        (trip.id, leg.move): leg.tail for trip, itinerary in day.on_route for leg in itinerary.legs
    }
    lines = day.network.lines
    for section in day.network.sections:
        moves = both_ways(section)
        pairs = {t.id: section.pair_of(lines[t.line]) for t in day.running if t.line in lines}
        for track, pair in product([moves] if section.single else [(x,) for x in moves], (1, 2)):
            passages = (passage for move in track for passage in day.passages[move])
            if trains := sorted(each for each in passages if pairs.get(each.trip, 1) == pair):
                steps = _steps(day.network, trains, tails)
                total = sum(steps)
                taken, start = _busiest_hour([train.enters for train in trains], steps)
                whole = max(period, trains[-1].enters + steps[-1] - trains[0].enters, 1)
                towards = "both" if section.single else track[0][1]
                name = track_name(section, section.id, pair)
                row = (name, towards, len(trains), total, total / whole, taken / HOUR, start)
                yield (-taken, -total), row


def _steps(
    network: Network, trains: Sequence[Passage], tails: Mapping[tuple[str, Move], int]
) -> list[int]:
    """From each train's entry to the next one's, once compressed. The first follows the last."""
    latest: dict[Move, tuple[int, Passage]] = {}
    entries = []
    for train in (*trains, trains[0]):
        earliest = (
            entry + _gap(network, ahead, train, tails.get((ahead.trip, ahead.move), 0))
            for entry, ahead in latest.values()
        )
        entries.append(max(earliest, default=0))
        latest[train.move] = entries[-1], train
    return [after - before for before, after in pairwise(entries)]


def _gap(network: Network, ahead: Passage, behind: Passage, tail: int) -> int:
    run = ahead.leaves - ahead.enters
    if ahead.move != behind.move:
        return run + network.stations[behind.move[0]].expedition
    section = network.section(ahead.move)
    caught_up = run - (behind.leaves - behind.enters)
    return max(section.following_time(run, tail), section.headway + caught_up)


def _busiest_hour(entries: Sequence[int], steps: Sequence[int]) -> tuple[int, int]:
    """The most seconds taken in an hour that begins with a train, and when that hour starts."""
    before = [0, *accumulate(steps)]

    def taken(first: int) -> int:
        end = entries[first] + HOUR
        last = bisect_left(entries, end) - 1
        return before[last] - before[first] + min(steps[last], end - entries[last])

    first = max(range(len(entries)), key=taken)
    return taken(first), entries[first]
