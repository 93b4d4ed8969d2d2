"""Solving tiny format 2 networks, with the audit as judge. See railways.py for the usual times."""

from cbtso import solver
from cbtso.audit import audit
from cbtso.core.control import Control
from tests.solver.railways import SIX, railway

DEPOT, NO_DEPOT = {"depot": True}, {"depot": False}


def audited(network, keep=None):
    """The solver's own result, which must pass the audit."""
    result = solver.optimise(network, Control(), keep=keep)
    assert result.timetable is not None, result.notes
    assert [each.text for each in audit(network, result.timetable).violations] == []
    assert result.lower_bound <= result.travel_time
    return result


def solve(*lines, keep=None, **keys):
    return audited(railway(*lines, format=2, **keys), keep)


def depots(ids):
    return dict.fromkeys(ids, DEPOT)


def leaving(result, station, line=None, kind="service"):
    """When the trips that start at the station leave, in minutes after 6:00."""
    return sorted(
        (trip.departure - SIX) / 60
        for trip in result.timetable.trips
        if trip.kind == kind and trip.calls[0].station == station and line in (None, trip.line)
    )


def empties(result):
    """The first and last station of each empty trip."""
    trips = (trip for trip in result.timetable.trips if trip.kind == "empty")
    return sorted(trip.calls[0].station + trip.calls[-1].station for trip in trips)


def vehicles(result):
    return len({trip.vehicle for trip in result.timetable.trips if trip.runs})
