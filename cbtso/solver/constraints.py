"""A thin layer over CP-SAT for constraints of the form "at least this long between two times".

Most rules are such gaps, or a choice between sets of them. Every `Time` carries its bounds, so a
gap that the bounds already decide is never posted. A constraint that comes up again, as it does in
each cycle of a pattern, is posted once. Building a model looks at the clock as it goes.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from ortools.sat.python import cp_model

from cbtso.core.control import check_clock
from cbtso.solver.slots import Slot

# CP-SAT's own unions for these are not closed under `~` and `+`.
Literal: TypeAlias = Any  # a Boolean variable, its negation, or a bool
Expression: TypeAlias = Any  # a linear expression, or an int

CONSTANT = -1


class Time(NamedTuple):
    """A variable plus an offset, in seconds, with its bounds and the slot that it belongs to.

    `variable` is an index into `Constraints.variables`, or `CONSTANT` for the offset alone.
    """

    variable: int
    offset: int
    low: int
    high: int
    slot: Slot | None = None

    def plus(self, seconds: int) -> "Time":
        variable, offset, low, high, slot = self
        return Time(variable, offset + seconds, low + seconds, high + seconds, slot)


def at(seconds: int, slot: Slot | None = None) -> Time:
    """Make a constant time."""
    return Time(CONSTANT, seconds, seconds, seconds, slot)


ZERO = at(0)


class Gap(NamedTuple):
    """The inequality `later + allowance - earlier >= least`. A negative `least` sets a maximum."""

    earlier: Time
    later: Time
    least: int
    allowance: Time = ZERO

    @property
    def opposite(self) -> "Gap":
        """The gap that holds exactly when this one does not. The allowance must be constant."""
        return Gap(self.later, self.earlier, self.allowance.offset - self.least + 1)


Option = Sequence[Gap]
"""Gaps that hold together."""

_Inequality = tuple[int, int, int, int]  # earlier, later and allowance variables, and the least
_Conjunction = tuple[_Inequality, ...]


def between(earlier: Time, later: Time, least: int, most: int) -> list[Gap]:
    """The two gaps that put `later` from `least` to `most` seconds after `earlier`."""
    return [Gap(earlier, later, least), Gap(later, earlier, -most)]


class Constraints:
    """A CP-SAT model, with methods that post gaps between times."""

    def __init__(self) -> None:
        self.cp = cp_model.CpModel()
        self.variables: list[cp_model.IntVar] = []
        self.clashes: list[list[Slot]] = []  # the trains of each rule that the bounds refute
        # Values for the variables. If given, each choice is fixed to the option they fit best.
        self.guide: Mapping[int, int] | None = None
        # For each train that is or may be cancelled, a literal that is true if it is.
        self.cancelled: dict[Slot | None, Literal] = {}
        self.literals: list[int] = []  # the CP-SAT index of each literal
        self._posted: dict[object, Literal] = {}

    def time(self, low: int, high: int, slot: Slot | None = None) -> Time:
        """Make a time within these bounds. An empty range is recorded as a clash."""
        check_clock()
        if low > high:
            self.refute([at(low, slot)])
        if low >= high:
            return at(low, slot)
        self.variables.append(self.cp.new_int_var(low, high, ""))
        return Time(len(self.variables) - 1, 0, low, high, slot)

    def literal(self) -> cp_model.IntVar:
        check_clock()
        literal = self.cp.new_bool_var("")
        self.literals.append(literal.index)
        return literal

    def expression(self, time: Time) -> Expression:
        if time.variable == CONSTANT:
            return time.offset
        return self.variables[time.variable] + time.offset

    def require(
        self, *options: Option, unless: Sequence[Literal] = (), even_if_cancelled: bool = False
    ) -> None:
        """Make at least one of the options hold, unless one of the literals is true.

        The constraint lapses if a train that it involves is cancelled. With `even_if_cancelled`
        it binds the times that such a train would have had.
        """
        if not even_if_cancelled:
            unless = [*unless, *self._cancellations(options)]
        if any(literal is True for literal in unless):
            return
        open_options = []
        for option in options:
            inequalities = _simplify(option)
            if inequalities == ():
                return
            if inequalities is not None:
                open_options.append(inequalities)
        if self.guide is not None and len(open_options) > 1:
            open_options = [max(open_options, key=self._room)]
        if not open_options and not unless:
            self.refute(time for option in options for gap in option for time in gap[:2])
        else:
            self._post(sorted(set(open_options)), unless)

    def choose(self, first: Option, second: Option, unless: Sequence[Literal] = ()) -> Literal:
        """Make one of two options hold, and return a literal that is true if the first is taken."""
        one, other = _simplify(first), _simplify(second)
        if one is None or other is None or not one or not other:
            self.require(first, second, unless=unless)
            return other is None or one == ()
        if self.guide is not None:
            self.require(first, second, unless=unless)
            return self._room(one) >= self._room(other)
        unless = [*unless, *self._cancellations((first, second))]
        if one <= other:
            return self._post([one, other], unless)
        return negation(self._post([other, one], unless))

    def holds(self, gap: Gap) -> Literal:
        """A literal that is true exactly when the gap holds, whether or not its trains run."""
        one, other = _simplify([gap]), _simplify([gap.opposite])
        if not one or not other:
            return one == ()
        if one <= other:
            return self._post([one, other], ())
        return ~self._post([other, one], ())

    def both(self, one: Literal, other: Literal) -> Literal:
        """A literal that is true exactly when these two are."""
        if isinstance(one, bool) or isinstance(other, bool):
            known, rest = (one, other) if isinstance(one, bool) else (other, one)
            return rest if known else False
        key = ("both", one.index, other.index)
        if key not in self._posted:
            self._posted[key] = literal = self.literal()
            self.cp.add_bool_and([one, other]).only_enforce_if(literal)
            self.cp.add_bool_or([literal, ~one, ~other])
        return self._posted[key]

    def any_of(self, options: Iterable[tuple[Option, Literal]], unless: Sequence[Literal]) -> None:
        """Make one of the options hold together with its literal, unless one of `unless` is true.

        Nothing here lapses with a cancellation: the literals say which trains must be there.
        """
        if any(literal is True for literal in unless):
            return
        unless = [literal for literal in unless if literal is not False]
        open_options = []
        for option, literal in options:
            inequalities = None if literal is False else _simplify(option)
            if inequalities == () and literal is True:
                return
            if inequalities is not None:
                open_options.append((inequalities, literal))
        if not open_options and not unless:
            self.clashes.append([])
        elif all(literal is True for _, literal in open_options):
            self._post(sorted({each for each, _ in open_options}), unless)
        else:
            self.cp.add_bool_or([*(self._implying(*each) for each in open_options), *unless])

    def _implying(self, option: _Conjunction, literal: Literal) -> Literal:
        """A literal that can be true only if the option holds and `literal` is true."""
        if not option:
            return literal
        key = ("implying", option, _index(literal))
        if key not in self._posted:
            self._posted[key] = chosen = self.literal()
            self._enforce(option, [chosen])
            if literal is not True:
                self.cp.add_implication(chosen, literal)
        return self._posted[key]

    @staticmethod
    def settles(option: Option) -> bool:
        """Whether the option holds for all times within the bounds."""
        return _simplify(option) == ()

    @staticmethod
    def refutes(option: Option) -> bool:
        """Whether the bounds make one of the option's gaps impossible."""
        return _simplify(option) is None

    def refute(self, times: Iterable[Time]) -> None:
        """Record in `clashes` that the trains of these times cannot keep a rule."""
        self.clashes.append([time.slot for time in times if time.slot is not None])

    def _cancellations(self, options: Sequence[Option]) -> list[Literal]:
        """The literals that are true if a train in these options is cancelled."""
        if not self.cancelled:
            return []
        slots = dict.fromkeys(time.slot for option in options for gap in option for time in gap[:2])
        return [self.cancelled[slot] for slot in slots if slot in self.cancelled]

    def _room(self, option: _Conjunction) -> int:
        """The smallest slack of the option's gaps at the values of `guide`."""
        value = (self.guide or {}).get
        return min(value(b, 0) - value(a, 0) + value(c, 0) - least for a, b, c, least in option)

    def _post(self, options: Sequence[_Conjunction], unless: Sequence[Literal]) -> Literal:
        """Post a choice between options, once, and return the literal that selects the first."""
        key = (*options, *map(_index, unless))
        if key in self._posted:
            return self._posted[key]
        conditions = [negation(literal) for literal in unless]
        switches: list[Literal]
        if len(options) == 1:
            switches = [True]
        elif len(options) == 2:
            switch = self.literal()
            switches = [switch, ~switch]
        else:
            switches = [self.literal() for _ in options]
            self.cp.add_bool_or([*switches, *unless])
        for option, chosen in zip(options, switches, strict=True):
            self._enforce(option, conditions if chosen is True else [chosen, *conditions])
        self._posted[key] = switches[0] if switches else False
        return self._posted[key]

    def _enforce(self, option: _Conjunction, conditions: Sequence[Literal]) -> None:
        if any(literal is False for literal in conditions):
            return
        # Written straight into the model: CP-SAT's expression classes take several times as long.
        add, variables = self.cp.proto.constraints.add, self.variables
        enforced = [literal.index for literal in conditions if literal is not True]
        for earlier, later, allowance, least in option:
            terms = ((earlier, -1), (later, 1), (allowance, 1))
            constraint = add()
            linear = constraint.linear
            linear.vars.extend([variables[x].index for x, _ in terms if x != CONSTANT])
            linear.coeffs.extend([sign for x, sign in terms if x != CONSTANT])
            linear.domain.extend((least, cp_model.INT_MAX))
            if enforced:
                constraint.enforcement_literal.extend(enforced)


def negation(literal: Literal) -> Literal:
    return not literal if isinstance(literal, bool) else ~literal


def _index(literal: Literal) -> object:
    return str(literal) if isinstance(literal, int) else literal.index


def _simplify(option: Option) -> _Conjunction | None:
    """Drop the gaps that the bounds guarantee. Return None if they make one impossible."""
    check_clock()
    inequalities: dict[tuple[int, int, int], int] = {}
    for earlier, later, least, allowance in option:
        first, second = earlier.variable, later.variable
        if first == second:
            first = second = CONSTANT
            smallest = largest = later.offset - earlier.offset
        else:
            smallest, largest = later.low - earlier.high, later.high - earlier.low
        if largest + allowance.high < least:
            return None
        if smallest + allowance.low < least:
            rest = least - later.offset + earlier.offset - allowance.offset
            key = first, second, allowance.variable
            inequalities[key] = max(rest, inequalities.get(key, rest))
    return tuple((*key, rest) for key, rest in inequalities.items())
