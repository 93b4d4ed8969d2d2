"""Paths into the tree, spelt as `--set` takes them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from cbtso.core.errors import Problem
from cbtso.core.network import Location
from cbtso.instance.tree import Node
from cbtso.instance.values import BadValue

T = TypeVar("T")

IDENTIFYING_KEYS = {
    "stations": ("id",),
    "lines": ("id",),
    "sections": ("from", "to"),
    "vehicles": ("id",),
}


def identity(collection: str, item: Node) -> tuple[str, ...]:
    """The id of a station or line, or the ends of a section. Empty for anything else."""
    parts = [item.text(key) or "" for key in IDENTIFYING_KEYS.get(collection, ())]
    return tuple(parts) if all(parts) else ()


@dataclass(frozen=True, slots=True)
class YamlPath:
    """A node of the tree with its path.

    A key that is absent or of the wrong shape reads as empty, so checks can walk a faulty file.
    """

    node: Node
    path: str = ""

    def __bool__(self) -> bool:
        return self.node.value is not None

    def __getitem__(self, key: str | int) -> "YamlPath":
        absent = Node(None, self.node.location)
        if isinstance(key, str):
            path = f"{self.path}.{key}" if self.path else key
            return YamlPath(self.node.entries.get(key, absent), path)
        item = self.node.items[key] if key < len(self.node.items) else absent
        label = "-".join(identity(self.path, item))
        return YamlPath(item, f"{self.path}.{label}" if label else f"{self.path}[{key}]")

    def __iter__(self) -> Iterator["YamlPath"]:
        return (self[position] for position in range(len(self.node.items)))

    @property
    def text(self) -> str:
        return self.node.value if isinstance(self.node.value, str) else ""

    @property
    def texts(self) -> list[str]:
        return [item.value if isinstance(item.value, str) else "" for item in self.node.items]

    def read(self, reader: Callable[[object], T]) -> T | None:
        """The value, or None if it is absent or bad, which the schema reports."""
        try:
            return reader(self.node.value) if self else None
        except BadValue:
            return None

    def problem(self, cause: str, fix: str) -> Problem:
        return self.node.problem(cause, fix, self.path or None)

    def locations(self) -> Iterator[tuple[str, Location]]:
        """Yield the path, file and line of every node below this one."""
        for child in (*self, *(self[key] for key in self.node.entries)):
            yield child.path, child.node.location
            if not isinstance(child.node.value, str):
                yield from child.locations()
