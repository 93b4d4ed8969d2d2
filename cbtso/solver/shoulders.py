"""Starting a peak early, or ending it late, where the track has no room for empty trips.

At a terminus that is no depot, as many trains must arrive as leave. If the two directions differ,
empty trips make up the difference. Where those cannot fit between the other trains, the quieter
direction must run as often as the busier, and the forecast should know.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cbtso.core.network import Network
from cbtso.solver.circulation import Circulation
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.streams import Rate, StreamService


def widen_peaks(
    network: Network, services: Sequence[StreamService], circulations: Sequence[Circulation]
) -> None:
    """Raise the rates of the streams that must carry vehicles for the other direction."""
    raised = []
    for circulation in circulations:
        own = [each for each in services if each.line.id in circulation.ids]
        for station in (x for x in circulation.sources if x not in circulation.depots):
            came = [each for each in own if each.itinerary.stations[-1] == station]
            goes = [each for each in own if each.itinerary.stations[0] == station]
            if len(came) == len(goes) == 1:
                lag = came[0].itinerary.min_journey + circulation.turn(station)[0]
                for one, other, shift in ((came[0], goes[0], -lag), (goes[0], came[0], lag)):
                    raised.append((one, list(_matched(network, services, one, other, shift))))
    for service, rates in raised:
        service.rates = rates


def _matched(
    network: Network,
    services: Sequence[StreamService],
    service: StreamService,
    other: StreamService,
    shift: int,
) -> Iterator[Rate]:
    asked = [Rate(start + shift, end + shift, interval) for start, end, interval in other.rates]
    for rate in service.rates:
        inner = {time for each in asked for time in each[:2] if rate.start < time < rate.end}
        for start, end in pairwise(sorted({rate.start, rate.end, *inner})):
            interval = next((x.interval for x in asked if x.start <= start < x.end), rate.interval)
            allowed = service.shortest_gap(start, start) <= interval < rate.interval
            if allowed and not _has_room(network, services, service, start):
                yield Rate(start, end, interval)
            else:
                yield Rate(start, end, rate.interval)


def _has_room(
    network: Network, services: Sequence[StreamService], service: StreamService, time: int
) -> bool:
    """Whether one more train fits in each of the stream's gaps, on every section of its way."""
    trains = [
        ({leg.move for leg in each.itinerary.legs}, 1 / rate.interval)
        for each in (*services, service)
        for rate in each.rates
        if rate.start <= time < rate.end
    ]
    return all(
        network.section(leg.move).following_time(leg.min_run, leg.tail)
        * sum(rate for moves, rate in trains if leg.move in moves)
        <= PARAMETERS.rolling.room_for_empties
        for leg in service.itinerary.legs
    )
