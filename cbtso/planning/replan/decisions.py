"""The short list for a controller: what would not happen by itself.

By themselves, trains keep their planned order and tracks, and go as soon as the signals allow.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from cbtso.core.clock import hms
from cbtso.core.measures import workings
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.planning.replan.actions import Action
from cbtso.planning.replan.cuts import Cut


@dataclass(frozen=True)
class Decision:
    time: int  # when it begins
    decision: Literal["go_first", "cancel", "turn_back", "change_track", "hold"]
    station: str
    trips: tuple[str, ...]
    text: str


def decisions(
    network: Network,
    planned: Timetable,
    retimed: Timetable,
    actions: Sequence[Action],
    cuts: Sequence[Cut],
) -> tuple[Decision, ...]:
    found = (
        *(_cut(network, cut) for cut in cuts),
        *_changes_of_order(network, actions),
        *_changes_of_track(network, planned, retimed),
        *(
            Decision(each.time, "hold", each.station, (each.trip,), each.text)
            for each in actions
            if each.action == "hold" and not each.other
        ),
    )
    return tuple(sorted(found, key=lambda each: each.time))


def _cut(network: Network, cut: Cut) -> Decision:
    name, ids = network.stations[cut.station].name, tuple(trip.id for trip in cut.trips)
    if cut.turn:
        text = f"Turn {ids[0]} back at {name}. Its vehicle starts {ids[1]} from there."
        return Decision(cut.time, "turn_back", cut.station, ids, text)
    text = f"Cancel {_listed(ids)}. The vehicle stays at {name}."
    return Decision(cut.time, "cancel", cut.station, ids, text)


def _changes_of_order(network: Network, actions: Sequence[Action]) -> Iterator[Decision]:
    """One decision for all the trips that go before one trip at one station."""
    passing: dict[tuple[str, str], list[Action]] = defaultdict(list)
    for each in actions:
        if each.action == "go_first" and each.other:
            passing[each.other, each.station].append(each)
    for (other, station), own in passing.items():
        ids = [each.trip for each in own]
        text = f"Let {_listed(ids)} go before {other} at {network.stations[station].name}."
        yield Decision(own[0].time, "go_first", station, (*ids, other), text)


def _changes_of_track(
    network: Network, planned: Timetable, retimed: Timetable
) -> Iterator[Decision]:
    """One decision for as long as one exchange of tracks holds for every train at a station."""
    before = {trip.id: trip for trip in planned.trips}
    uses: dict[str, list[tuple[int, str, int, int]]] = defaultdict(list)
    # A vehicle that turns leaves from the track that it came to, so only its arrival counts.
    turning = {trip.id for duty in workings(network, retimed) for trip in duty[1:]}
    for trip in (trip for trip in retimed.trips if trip.runs):
        for position, call in enumerate(trip.calls):
            if not position and trip.id in turning and not network.stations[call.station].depot:
                continue
            if (old := before[trip.id].track_at(position)) and (new := trip.track_at(position)):
                uses[call.station].append((call.arrival, trip.id, old, new))
    for station, own in uses.items():
        spells: list[list[tuple[int, str, int, int]]] = [[]]
        exchange: dict[int, int] = {}
        for time, id, old, new in sorted(own):
            if exchange.get(old, new) != new:
                spells.append([])
                exchange = {}
            if exchange or old != new:
                exchange[old] = new
            if old != new:
                spells[-1].append((time, id, old, new))
        for spell in filter(None, spells):
            times, ids, olds, news = zip(*spell, strict=True)
            pairs = sorted(set(zip(olds, news, strict=True)))
            tracks = _listed([f"track {new} instead of {old}" for old, new in pairs])
            whom = f"every arrival, from {ids[0]} to {ids[-1]} at {hms(times[-1])}"
            text = (
                f"At {network.stations[station].name}, use {tracks} "
                f"for {whom if len(ids) > 3 else _listed(ids)}."
            )
            yield Decision(times[0], "change_track", station, ids, text)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
