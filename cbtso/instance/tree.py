"""YAML as a tree of text that remembers its lines."""

import codecs
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from cbtso.errors import InputError, Problem
from cbtso.network import Location

MOST_VALUES = 2_000_000  # after aliases are expanded
DEEPEST = 40
TEXT_KEYS = ("id", "name", "from", "to", "at")  # where even `null` is a name

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_SYNTAX_FIX = (
    "Indent with spaces, close every bracket and quote, put a space after each key's colon, "
    "and quote text that holds ': ' or starts with a symbol."
)


@dataclass(frozen=True, slots=True)
class Node:
    """A value and where it was written. Aliases and reloads share nodes: never change one."""

    value: "str | list[Node] | dict[str, Node] | None"
    location: Location

    @property
    def entries(self) -> "dict[str, Node]":
        return self.value if isinstance(self.value, dict) else {}

    @property
    def items(self) -> "list[Node]":
        return self.value if isinstance(self.value, list) else []

    def text(self, key: str) -> str | None:
        entry = self.entries.get(key)
        return entry.value if entry and isinstance(entry.value, str) else None

    def plain(self) -> Any:
        """Dicts, lists and text, without the keys that are null."""
        if isinstance(self.value, dict):
            return {key: each.plain() for key, each in self.value.items() if each.value is not None}
        if isinstance(self.value, list):
            return [item.plain() for item in self.value]
        return self.value

    def problem(self, cause: str, fix: str, path: str | None = None) -> Problem:
        return Problem(cause, fix, *self.location, path)


def read_text(file: Path) -> str:
    """The text of a file in UTF-8, or in the UTF-16 that some Windows tools write."""
    try:
        data = file.read_bytes()
    except OSError as error:
        cause = f"cannot read the file: {error.strerror}"
        raise InputError(Problem(cause, "Check the file's name and folder.", str(file))) from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        fix = "An instance is a YAML file. Save it with the encoding UTF-8."
        raise InputError(Problem("this is not UTF-8 text", fix, str(file), line)) from None


@lru_cache(maxsize=16)  # a what-if study reloads one text with many overrides
def parse(text: str, file: str, numbered: bool = True) -> tuple[Node, tuple[Problem, ...]]:
    """The tree, and the faults that did not stop the reading. Broken syntax raises."""
    builder = _Builder(file, numbered)
    try:
        document = yaml.compose(text, Loader=_LOADER)
    except yaml.MarkedYAMLError as error:
        raise InputError(builder.syntax_problem(error)) from None
    except (yaml.YAMLError, UnicodeError, RecursionError) as error:
        cause = f"this is not valid YAML: {str(error).splitlines()[0]}"
        raise InputError(Problem(cause, "Save the file as plain text.", file)) from None
    if document is None:
        return Node(None, builder.place(0)), ()
    return builder.node(document, document, 0), tuple(dict.fromkeys(builder.problems))


class _Builder:
    def __init__(self, file: str, numbered: bool) -> None:
        self.file, self.numbered = file, numbered
        self.problems: list[Problem] = []
        self.size = 0

    def place(self, line_from_zero: int) -> Location:
        return Location(self.file, line_from_zero + 1 if self.numbered else None)

    def syntax_problem(self, error: yaml.MarkedYAMLError) -> Problem:
        cause = f"this is not valid YAML: {error.problem}"
        if error.context and error.context_mark and self.numbered:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        line = error.problem_mark.line if error.problem_mark else 0
        return Problem(cause, _SYNTAX_FIX, *self.place(line))

    def node(self, source: yaml.Node, heading: yaml.Node, depth: int) -> Node:
        """`source` as a node on the line of `heading`: its key, or itself."""
        place = self.place(heading.start_mark.line)
        self.size += 1
        if depth > DEEPEST or self.size > MOST_VALUES:
            cause = "the file nests too deeply, or its aliases expand without end"
            raise InputError(Problem(cause, "Use no alias inside its own anchor.", *place))
        if isinstance(source, yaml.MappingNode):
            return Node(self.entries(source, depth + 1), place)
        if isinstance(source, yaml.SequenceNode):
            return Node([self.node(item, item, depth + 1) for item in source.value], place)
        is_name = depth > 0 and (heading is source or heading.value in TEXT_KEYS)
        is_null = source.tag.endswith(":null") and not (is_name and source.value)
        return Node(None if is_null else source.value, place)

    def entries(self, source: yaml.MappingNode, depth: int) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in source.value:
            entry = self.node(value, key, depth)
            if not isinstance(key, yaml.ScalarNode):
                self.problems.append(entry.problem("a key must be plain text", _SYNTAX_FIX))
            elif key.tag.endswith(":merge"):
                merged = self.merged(entry) | merged
            elif key.value in own:
                first = own[key.value].location.line
                cause = f"repeated key '{key.value}'" + (f", also on line {first}" if first else "")
                self.problems.append(entry.problem(cause, "Keep one of the two."))
            else:
                own[key.value] = entry
        return merged | own

    def merged(self, entry: Node) -> dict[str, Node]:
        """The keys that `<<` brings in. Of several sources, the first wins."""
        entries: dict[str, Node] = {}
        for source in entry.items or [entry]:
            if not isinstance(source.value, dict):
                fix = "Write <<: *name, where &name marks a set of keys."
                self.problems.append(entry.problem("'<<' can only merge keys", fix))
            entries = source.entries | entries
        return entries
