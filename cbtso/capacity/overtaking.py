"""Where a slow train should wait for a fast one, when the two alternate.

Overtaking stations cut a corridor into stretches. On each, the order is fixed, so one number says
all: the lag of the next fast train behind the slow one. The rules bound each lag and the difference
between successive lags, so one pass along the corridor decides whether a cycle is possible.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise

from cbtso.capacity.mixed import Corridor, Need, Path, needs
from cbtso.clock import DAY
from cbtso.network import Network


@dataclass(frozen=True)
class Scheme:
    stations: tuple[str, ...]  # where every slow train is overtaken
    cycle: int  # the shortest time from one slow train to the next, with a fast one between
    wait: int  # the least that the slow train then loses, beyond its usual stops

    @property
    def trains_a_day(self) -> int:
        """In one direction over 24 hours, in whole pairs."""
        return 2 * (DAY // self.cycle)


def schemes(network: Network, corridor: Corridor, places: int) -> list[Scheme]:
    """Every choice of so many stations, in travel order, as if each had two tracks each way."""
    search = _Search(network, corridor.slow, corridor.fast)
    return [search.scheme(at) for at in combinations(range(1, len(corridor.sections)), places)]


def best(choices: Sequence[Scheme]) -> Scheme:
    """The shortest cycle; of equals, the shortest wait."""
    return min(choices, key=lambda scheme: (scheme.cycle, scheme.wait))


class _Search:
    """A lag is measured between the two trains' own clocks, which leave out all waiting."""

    def __init__(self, network: Network, slow: Path, fast: Path) -> None:
        self.slow, self.fast = slow, fast
        self.behind_slow = list(needs(network, slow, fast))
        self.behind_fast = list(needs(network, fast, slow))
        self.held = [network.stations[id].reoccupation + 1 for id in slow.stations]
        self.two_tracks = [network.stations[id].tracks_each_way == 2 for id in slow.stations]
        self.headways = cache(self._headways)

    def scheme(self, at: tuple[int, ...]) -> Scheme:
        def possible(cycle: int) -> bool:
            return self._wait(at, cycle) is not None

        enough = 1
        while not possible(enough):
            enough *= 2
        cycle = bisect_left(range(enough), True, lo=enough // 2 + 1, key=possible)
        stations = tuple(self.slow.stations[position] for position in at)
        return Scheme(stations, cycle, self._wait(at, cycle) or 0)

    def _headways(self, start: int, end: int) -> tuple[int, int, int]:
        """On one stretch: fast behind slow, slow behind fast, and a train behind its like."""
        last = len(self.slow.legs)
        stations = range(start + (start > 0), end + (end == last))

        def applies(need: Need) -> bool:
            return need.position in (stations if need.rule == "platform" else range(start, end))

        stays = (
            dwell + self.held[position]
            for position in stations
            for dwell in (self.slow.dwells[position], self.fast.dwells[position])
            if dwell is not None and self.two_tracks[position]
        )
        return (
            max(need.seconds for need in self.behind_slow if applies(need)),
            max(need.seconds for need in self.behind_fast if applies(need)),
            max(stays, default=0),
        )

    def _wait(self, at: tuple[int, ...], cycle: int) -> int | None:
        """The slow train's least wait, or None if the cycle is too short."""
        stretches = [self.headways(*ends) for ends in pairwise((0, *at, len(self.slow.legs)))]
        if any(alike > cycle for _, _, alike in stretches):
            return None
        lows = [behind_slow for behind_slow, _, _ in stretches]
        highs = [cycle - behind_fast for _, behind_fast, _ in stretches]
        for stretch, position in enumerate(at):
            # Two tracks hold no third train: the fast one goes before the next slow one comes,
            # and the slow one goes before the next fast one comes.
            held = self.held[position]
            slow_comes, slow_goes = self.slow.times[position - 1][1], self.slow.times[position][0]
            fast_comes, fast_goes = self.fast.times[position - 1][1], self.fast.times[position][0]
            highs[stretch] = min(highs[stretch], cycle + slow_comes - fast_goes - held)
            lows[stretch + 1] = max(lows[stretch + 1], slow_goes + held - fast_comes)
            # The slow train waits for lag + cycle - next lag, which cannot be negative.
            highs[stretch + 1] = min(highs[stretch + 1], highs[stretch] + cycle)
        if any(low > high for low, high in zip(lows, highs, strict=True)):
            return None
        first_lag = max(low - stretch * cycle for stretch, low in enumerate(lows))
        return max(0, first_lag + len(at) * cycle - highs[-1])
