"""A stock that trains take from and give back to, such as the vehicles waiting at a station.

CP-SAT's own reservoir constraint compares every two events. Here only those that the bounds leave
undecided get a literal, and trains that keep their order need no more than one precedence each.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cbtso.solver.constraints import Constraints, Gap, Literal, Time, negation
from cbtso.solver.slots import Slot


class Change(NamedTuple):
    """One unit taken or given. Those of one queue's slots happen in the order of the slots."""

    time: Time
    present: Literal = True
    slot: Slot | None = None

    @property
    def queue(self) -> object:
        return self.slot.queue if self.slot else None

    @property
    def number(self) -> int:
        return self.slot.number if self.slot else 0


class _Changes:
    def __init__(self, changes: Sequence[Change]) -> None:
        present = (each for each in changes if each.present is not False)
        self.all = sorted(present, key=lambda each: each.time.high)
        self._highs = [each.time.high for each in self.all]
        self._certain = [0, *accumulate(each.present is True for each in self.all)]
        self._optional = [each.present for each in self.all if each.present is not True]
        self._widest = max((each.time.high - each.time.low for each in self.all), default=0)

    def until(self, time: Time) -> tuple[int, list[Literal], list[Change]]:
        """Of the changes up to `time`: the sure count, the optional ones, and the undecided."""
        done = bisect_right(self._highs, time.low)
        nearby = self.all[done : bisect_right(self._highs, time.high + self._widest)]
        sure = self._certain[done]
        return sure, self._optional[: done - sure], [x for x in nearby if x.time.low <= time.high]


def needed(takes: Sequence[Change], gives: Sequence[Change], *, at_worst: bool) -> int:
    """A bound on the stock that is needed at the start: the least, or else the most."""
    if at_worst:
        steps = [(x.time.low, 1) for x in takes if x.present is not False]
        steps += [(x.time.high, -1) for x in gives if x.present is True]
    else:
        steps = [(x.time.high, 1) for x in takes if x.present is True]
        steps += [(x.time.low, -1) for x in gives if x.present is not False]
    return max(accumulate((step for _, step in sorted(steps)), initial=0))


def reservoir(
    model: Constraints,
    stock: Time,
    takes: Sequence[Change],
    gives: Sequence[Change],
    unknown_from: Sequence[Time] = (),
) -> None:
    """Never let more be taken than the stock and what was given by then.

    From any time in `unknown_from`, trains outside the model may give too, so no limit holds.
    """
    taken, given = _Changes(takes), _Changes(gives)
    sums: dict[object, tuple[int, list[Literal], list[Literal], list[Literal]]] = {}
    for take in taken.all:
        unless = [
            negation(take.present),
            *(model.holds(Gap(t, take.time, 0)) for t in unknown_from),
        ]
        if any(literal is True for literal in unless):
            continue
        unless = [literal for literal in unless if literal is not False]
        count, minus = _taken_by(model, taken, take)
        sure, plus, undecided = given.until(take.time)
        level = sure - count
        short = len(minus) - level - stock.low  # at worst, so many more must have been given
        if short <= 0:
            continue
        spare = level + stock.high + len(plus) + len(undecided)
        forced, possible = _given_by(model, undecided, take.time, short, spare, unless)
        level, plus = level + forced, plus + possible
        key = tuple(tuple(sorted(x.index for x in each)) for each in (plus, minus, unless))
        if level + stock.low < len(minus) and (key not in sums or level < sums[key][0]):
            sums[key] = level, plus, minus, unless
    for level, plus, minus, unless in sums.values():
        if level + stock.high + len(plus) < 0:
            model.any_of([], unless)
        else:
            enough = model.cp.add(model.expression(stock) + level + sum(plus) >= sum(minus))
            enough.only_enforce_if([~literal for literal in unless])


def _taken_by(model: Constraints, taken: _Changes, take: Change) -> tuple[int, list[Literal]]:
    """What is taken up to and with this change, if it happens: a count, and literals to add."""
    count, literals, undecided = taken.until(take.time)
    for other in undecided:
        if other is take:
            count += 1
        elif take.queue is not None and other.queue == take.queue:
            literals.append(other.present if other.number < take.number else False)
        else:
            literals.append(model.both(other.present, model.holds(Gap(other.time, take.time, 0))))
    count += sum(literal is True for literal in literals)
    return count, [literal for literal in literals if not isinstance(literal, bool)]


def _given_by(
    model: Constraints,
    undecided: Sequence[Change],
    time: Time,
    short: int,
    spare: int,
    unless: Sequence[Literal],
) -> tuple[int, list[Literal]]:
    """Require the changes that must come by `time`. Return their count, and literals for others.

    At most `short` are needed, and at most `spare` can be done without.
    """
    queues = defaultdict(list)
    for each in sorted(undecided, key=lambda each: each.number):
        queues[each.queue if each.present is True else None].append(each)
    count, literals = 0, []
    for queue, changes in queues.items():
        rest = changes
        if queue is not None:
            forced = min(len(changes), max(0, len(changes) - spare))
            if forced:
                model.any_of([([Gap(changes[forced - 1].time, time, 0)], True)], unless)
            count, rest = count + forced, changes[forced:short]
        literals += [model.both(x.present, model.holds(Gap(x.time, time, 0))) for x in rest]
    count += sum(literal is True for literal in literals)
    return count, [literal for literal in literals if not isinstance(literal, bool)]
