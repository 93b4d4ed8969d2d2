"""Turn a Python dictionary into the same tree of text that a YAML file gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Location
from cbtso.instance.tree import Node
from cbtso.instance.yaml_path import YamlPath

DICTIONARY = Location("from_dict", None)

_PLAIN_FIX = "Use text, numbers, True, False, lists and dictionaries, as in '90s' or '06:00'."


def tree_of(mapping: object) -> Node:
    """Copy `mapping` into a tree. Raises `InputError` for each value that a file could not hold."""
    if not isinstance(mapping, Mapping):
        fix = "Give a dictionary with the keys format, name, stations, sections and lines."
        raise InputError(Problem("this is not an instance", fix, *DICTIONARY))
    copier = _TreeCopier([])
    tree = copier.node(mapping, ())
    if copier.faults:
        raise InputError(_at(tree, steps).problem(*fault) for steps, fault in copier.faults)
    return tree


@dataclass
class _TreeCopier:
    faults: list[tuple[tuple[str | int, ...], tuple[str, str]]]  # the steps, the cause and the fix
    size: int = 0

    def node(self, value: object, steps: tuple[str | int, ...]) -> Node:
        self.size += 1
        if len(steps) > limits.NESTING or self.size > limits.VALUES:
            cause = (
                f"the dictionary nests more than {limits.NESTING} levels deep, "
                f"or holds more than {limits.VALUES:,} values"
            )
            raise InputError(Problem(cause, "Check that nothing contains itself.", *DICTIONARY))
        if isinstance(value, Mapping):
            return Node(self.entries(value, steps), DICTIONARY)
        if isinstance(value, list | tuple):
            return Node([self.node(each, (*steps, n)) for n, each in enumerate(value)], DICTIONARY)
        text = _text(value)
        if text is None and value is not None:
            cause = f"an instance cannot hold a value of type {type(value).__name__}"
            self.faults.append((steps, (cause, _PLAIN_FIX)))
        return Node(text, DICTIONARY)

    def entries(
        self, mapping: Mapping[object, object], steps: tuple[str | int, ...]
    ) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, value in mapping.items():
            name = _text(key)
            if name is None:
                self.faults.append((steps, (f"the key {key!r} is not text", "Write it as text.")))
            elif name in entries:
                self.faults.append((steps, (f"repeated key '{name}'", "Keep one of the two.")))
            else:
                entries[name] = self.node(value, (*steps, name))
        return entries


def _text(value: object) -> str | None:
    """Spell a single value as a file would. Return None if a file has no such value."""
    if isinstance(value, str):
        return str.__str__(value)  # the text itself, even of a subclass such as an enum
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real | Decimal):
        return format(Decimal(repr(float(value))), "f")  # never with an exponent
    return None


def _at(tree: Node, steps: tuple[str | int, ...]) -> YamlPath:
    place = YamlPath(tree)
    for step in steps:
        place = place[step]
    return place
