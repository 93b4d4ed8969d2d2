"""Repairs: pull one relaxation until its conflict is gone, then mend whatever else is wrong."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from cbtso.audit import audit
from cbtso.core.control import Control
from cbtso.core.errors import InputError
from cbtso.core.network import Network
from cbtso.core.results import Repair
from cbtso.planning.explain.conflict import Conflict, holding_only, rough_conflict
from cbtso.planning.explain.relaxations import Change, Relaxation, relaxations_for
from cbtso.planning.explain.wording import listed
from cbtso.solver import NoTimetable, Trial, optimise, pattern_trials

WANTED = 3
AT_ONCE = 2
MOST_CHANGES = 12
FURTHER = 12  # steps, beyond twice those that end the first conflict
USUAL_SHARE = 0.45  # of the time limit; the rest is used only if no repair is found by then
DAY_SHARE = 0.17  # to verify one repair
EASINGS = 1
TRIM_SECONDS = 2.5  # to try one step less than the patterns need


class _Pull(NamedTuple):
    relaxation: Relaxation
    step: int

    @property
    def change(self) -> Change:
        return self.relaxation.changes[self.step]

    def eased(self) -> "_Pull":
        steps = {"band": 0, "fleet": 1}.get(self.relaxation.kind, 1 + self.step // 3)
        return _Pull(self.relaxation, min(self.step + steps, len(self.relaxation.changes) - 1))


def find_repairs(network: Network, conflict: Conflict, control: Control) -> tuple[Repair, ...]:
    """Up to three, each begun with another relaxation. Those that cut a safety margin come last."""
    spent = control.time_limit - control.remaining
    with control.sharing(USUAL_SHARE * control.time_limit - spent) as usual:
        control.report("Trying repairs")
        found = _search(network, conflict, usual)
    if not found and not usual.remaining:
        found = _search(network, conflict, control)
    return tuple(sorted(found, key=lambda repair: repair.cuts_safety))


def _search(network: Network, conflict: Conflict, control: Control) -> list[Repair]:
    found: list[Repair] = []
    with ThreadPoolExecutor(AT_ONCE) as pool, control.sharing(control.remaining) as own:
        mend = partial(_Mender(network, own).mend, conflict)
        for repair in pool.map(mend, relaxations_for(network, conflict)):
            if repair and not any(each.set.items() <= repair.set.items() for each in found):
                found.append(repair)
            if len(found) == WANTED:
                own.stop()
                break
    return found


class _Mender:
    def __init__(self, network: Network, control: Control) -> None:
        self.network = network
        self.control = control

    def mend(self, conflict: Conflict, first: Relaxation) -> Repair | None:
        pulls: list[_Pull] = []
        relaxations = [first]
        for _ in range(MOST_CHANGES):
            pull = next(filter(None, (self._pull(pulls, x, conflict) for x in relaxations)), None)
            if pull is None or not self.control.remaining:
                return None
            pulls = _with(pulls, pull)
            network = self._changed(pulls)
            trouble: Trial | bool | None = self._failing_pattern(network)
            if trouble is None:
                if conflict.trial.as_pattern and len(pulls) > 1:
                    fewest = self._fewer_cars(pulls, lambda n: self._failing_pattern(n) is None)
                    # Joining bands with no car to spare takes longer than a planner would wait.
                    pulls = [pull if pull in pulls else pull.eased() for pull in fewest]
                pulls, trouble = self._verified(pulls)
                network = self._changed(pulls)
            if trouble is False:
                return None
            if trouble is True:
                # A short peak can need fewer cars than its pattern, which only a day can show.
                if len(pulls) == 1:
                    pulls = self._fewer_cars(pulls, lambda n: self._day(n, TRIM_SECONDS) is True)
                return _repair(pulls)
            conflict = rough_conflict(network, trouble, self.control)
            relaxations = sorted(
                relaxations_for(network, conflict), key=lambda x: x.kind != first.kind
            )
        return None

    def _verified(self, pulls: list[_Pull]) -> tuple[list[_Pull], Trial | bool]:
        """The least change leaves no room where bands meet, so ease it if the day is undecided."""
        seconds = DAY_SHARE * self.control.time_limit
        for _ in range(EASINGS):
            answer = self._day(self._changed(pulls), seconds)
            eased = [pull.eased() for pull in pulls]
            if answer is not False or eased == pulls:
                return pulls, answer
            pulls = eased
        return pulls, self._day(self._changed(pulls), 2 * seconds)

    def _pull(self, pulls: list[_Pull], relaxation: Relaxation, conflict: Conflict) -> _Pull | None:
        """The least change that ends the conflict, or a larger one if that alone mends all."""
        trial, control = conflict.trial, self.control
        if not control.remaining:
            return None

        def passes(test: Callable[[Network], bool]) -> Callable[[int], bool]:
            def at_step(step: int) -> bool:
                try:
                    return test(self._changed(_with(pulls, _Pull(relaxation, step))))
                except InputError:
                    return False

            return at_step

        eases = passes(
            lambda n: holding_only(n, trial, conflict.requirements, control) == "feasible"
        )
        step = _least(range(len(relaxation.changes)), eases)
        if step is None:
            return None
        if trial.as_pattern:
            mends = passes(lambda network: self._failing_pattern(network) is None)
        else:
            mends = passes(lambda network: trial.run(network, control) == "feasible")
        further = range(step, min(len(relaxation.changes), 2 * step + FURTHER))
        # A thin enough service mends anything, and helps no one.
        if relaxation.kind != "band" and mends(further[-1]):
            step = _least(further, mends) or step
        return _Pull(relaxation, step)

    def _fewer_cars(self, pulls: list[_Pull], suffices: Callable[[Network], bool]) -> list[_Pull]:
        """Take back added cars one by one, for as long as the rest suffice."""
        for relaxation, step in [pull for pull in pulls if pull.relaxation.kind == "fleet"]:
            for fewer in range(step - 1, -2, -1):
                lowered = [
                    _Pull(relaxation, fewer) if x.relaxation is relaxation else x for x in pulls
                ]
                lowered = [pull for pull in lowered if pull.step >= 0]
                if not lowered or not suffices(self._changed(lowered)):
                    break
                pulls = lowered
        return pulls

    def _changed(self, pulls: Sequence[_Pull]) -> Network:
        return self.network.changed(_overrides(pulls))

    def _failing_pattern(self, network: Network) -> Trial | None:
        trials = pattern_trials(network)
        return next((t for t in trials if t.run(network, self.control) == "infeasible"), None)

    def _day(self, network: Network, seconds: float) -> Trial | bool:
        """Whether an audited day was found, or else the trips that prove there is none."""
        if not self.control.remaining:
            return False
        with self.control.sharing(seconds) as control:
            try:
                timetable = optimise(network, control, first_found=True).timetable
            except NoTimetable as proof:
                return Trial.of(proof)
        return timetable is not None and not audit(network, timetable).violations


def _least(steps: range, works: Callable[[int], bool]) -> int | None:
    """The first step that works, by doubling and then halving."""
    failed, reach = -1, 0
    while not works(steps[reach]):
        if reach == len(steps) - 1:
            return None
        failed, reach = reach, min(3 * reach + 1, len(steps) - 1)
    while reach - failed > 1:
        middle = (failed + reach) // 2
        failed, reach = (failed, middle) if works(steps[middle]) else (middle, reach)
    return steps[reach]


def _with(pulls: Sequence[_Pull], pull: _Pull) -> list[_Pull]:
    return [*(each for each in pulls if each.relaxation.subject != pull.relaxation.subject), pull]


def _overrides(pulls: Sequence[_Pull]) -> dict[str, str]:
    return {path: value for pull in pulls for path, value in pull.change.overrides.items()}


def _repair(pulls: Sequence[_Pull]) -> Repair:
    text = listed(pull.change.text for pull in pulls)
    cuts_safety = any(pull.relaxation.cuts_safety for pull in pulls)
    warning = " This cuts a safety margin." if cuts_safety else ""
    return Repair(_overrides(pulls), f"{text[0].upper()}{text[1:]}.{warning}", cuts_safety)
