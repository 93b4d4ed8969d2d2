"""Pass delays through a timetable's event graph, for many days at once.

Delays are arrays of seconds with a row for each event and a column for each day. Trains keep
their order, use up all slack while they are late, and never run ahead of the timetable.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cbtso.analysis.event_graph import OWN, EventGraph
from cbtso.core.delays import Delay, DelayModel

Seconds = NDArray[np.float32]
Numbers = NDArray[np.intp]

_CELLS = 8_000_000  # events times days in one batch, which bounds memory


class _Level(NamedTuple):
    """Events that depend only on earlier levels, with a column for each arc into them."""

    events: Numbers
    sources: Numbers
    slacks: Seconds


class Simulator:
    """A graph arranged so that whole levels of events are settled in one step."""

    def __init__(self, graph: EventGraph) -> None:
        self.graph = graph
        count = len(graph.events)
        # An event's own run or stop comes first. A trip's first departure has none: it
        # follows the extra row `count`, which is never late.
        into: list[list[tuple[int, int]]] = [[(count, 0)] for _ in range(count)]
        depth = [0] * count
        for arc in graph.arcs:
            depth[arc.target] = max(depth[arc.target], depth[arc.source] + 1)
            entry = arc.source, max(0, graph.slack(arc))
            if arc.kind in OWN:
                into[arc.target][0] = entry
            else:
                into[arc.target].append(entry)
        levels: list[list[int]] = [[] for _ in range(max(depth, default=-1) + 1)]
        for event, level in enumerate(depth):
            levels[level].append(event)
        width = max(map(len, into), default=1)
        table = np.array([arcs + [(count, 0)] * (width - len(arcs)) for arcs in into], np.intp)
        table = table.reshape(count, width, 2)
        self._own = table[:, 0]
        self._levels = []
        for events in levels:
            rows = table[events, : max(len(into[event]) for event in events)].T
            self._levels.append(
                _Level(np.array(events), rows[0], rows[1, :, :, None].astype(np.float32))
            )

    def delays(self, primary: Seconds) -> Seconds:
        """How late each event is, if the run or stop that ends in it takes `primary` longer."""
        late = np.zeros((len(primary) + 1, primary.shape[1]), np.float32)
        for events, sources, slacks in self._levels:
            passed = late[sources]
            passed -= slacks
            passed[0] += primary[events]
            late[events] = passed.max(axis=0, initial=0)
        return late[:-1]

    def unhindered(self, primary: Seconds, late: Seconds) -> Seconds:
        """How late each event would be if its train did not wait for another at that event."""
        sources, slacks = self._own.T
        own: Seconds = late.take(sources, axis=0, mode="clip")
        own[sources == len(late)] = 0
        own -= slacks[:, None].astype(np.float32)
        own += primary
        return np.maximum(own, 0, out=own)


def primary_delays(
    graph: EventGraph, disturbance: DelayModel, days: int, seed: int
) -> Iterator[Seconds]:
    """Random primary delays in whole seconds, in batches of days.

    They are drawn in the order of trip ids, so two timetables of the same trips meet the same
    days under one seed.
    """
    rng = np.random.default_rng(seed)
    order = sorted(
        (graph.trips[e.trip].id, e.position, e.departs, n) for n, e in enumerate(graph.events)
    )
    passes = {a.target for a in graph.arcs if a.kind == "dwell" and not a.minimum}
    runs = [n for _, _, departs, n in order if not departs]
    stops = [n for _, at, departs, n in order if departs and at and n not in passes]
    starts = [n for _, at, _, n in order if not at]
    exposed = [
        (np.array(events, np.intp), delay)
        for events, delay in (
            (runs, disturbance.run),
            (stops, disturbance.dwell),
            (starts, disturbance.departure),
        )
    ]
    batch = max(1, _CELLS // max(1, len(graph.events)))
    for done in range(0, days, batch):
        primary = np.zeros((len(graph.events), min(batch, days - done)), np.float32)
        for events, delay in exposed:
            cells = len(events) * primary.shape[1]
            hits = np.flatnonzero(rng.random(cells, np.float32) < delay.chance)
            rows, columns = np.divmod(hits, primary.shape[1])
            primary[events[rows], columns] = np.rint(_draw(rng, delay, len(hits)))
        yield primary


def _draw(rng: np.random.Generator, delay: Delay, count: int) -> NDArray[np.float64]:
    if delay.distribution == "exponential":
        return rng.exponential(delay.mean, count)
    if delay.distribution == "uniform":
        return rng.uniform(0, 2 * delay.mean, count)
    if delay.distribution == "lognormal":
        return delay.mean * rng.lognormal(-0.5, 1, count)  # a mean of one
    return np.full(count, float(delay.mean))
