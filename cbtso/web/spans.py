"""Where each value stands in a YAML text, aliases included."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import yaml

from cbtso.instance.tree import TEXT_KEYS

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
NULLS = ("", "~", "null", "Null", "NULL")


@dataclass
class YamlSpan:
    """The position of one value in the text, from its YAML anchor to its last character."""

    kind: Literal["scalar", "alias", "list", "map"]
    start: int
    end: int
    column: int
    anchor: str | None  # of an alias: the one that it names
    value: Any = None
    flow: bool = False
    keys: list["YamlSpan"] = field(default_factory=list)
    children: list["YamlSpan"] = field(default_factory=list)
    merged: dict[str, Any] = field(default_factory=dict)  # what `<<` brings in

    def walk(self) -> Iterator["YamlSpan"]:
        yield self
        for child in self.children:
            yield from child.walk()


def spans(text: str) -> YamlSpan:
    """Return the span of the whole document. The text must already have parsed cleanly."""
    events = yaml.parse(text, Loader=_LOADER)
    first = next(event for event in events if isinstance(event, yaml.NodeEvent))
    return _read(text, first, events, {}, is_name=False)


def _read(
    text: str, event: Any, events: Iterator[Any], anchors: dict[str, YamlSpan], *, is_name: bool
) -> YamlSpan:
    start = event.start_mark
    span = YamlSpan("scalar", start.index, event.end_mark.index, start.column, event.anchor)
    if isinstance(event, yaml.AliasEvent):
        span.kind, span.value = "alias", anchors[event.anchor or ""].value
        return span
    if isinstance(event, yaml.ScalarEvent):
        is_null = not event.style and event.value in NULLS and not (is_name and event.value)
        span.value = None if is_null else event.value
        span.end = span.start + len(text[span.start : span.end].rstrip())
    else:
        span.kind = "map" if isinstance(event, yaml.MappingStartEvent) else "list"
        span.flow = bool(event.flow_style)
        _fill(text, span, events, anchors)
    if span.anchor:
        anchors[span.anchor] = span
    return span


def _fill(text: str, span: YamlSpan, events: Iterator[Any], anchors: dict[str, YamlSpan]) -> None:
    while not isinstance(event := next(events), yaml.CollectionEndEvent):
        is_name = True
        if span.kind == "map":
            span.keys.append(_read(text, event, events, anchors, is_name=True))
            event, is_name = next(events), span.keys[-1].value in TEXT_KEYS
        span.children.append(_read(text, event, events, anchors, is_name=is_name))
    span.end = event.end_mark.index if span.flow and event.end_mark else span.children[-1].end
    span.value = [child.value for child in span.children]
    if span.kind == "map":
        own = dict(zip((key.value for key in span.keys), span.value, strict=True))
        sources = own.pop("<<", [])
        for source in sources if isinstance(sources, list) else [sources]:
            span.merged = source | span.merged
        span.value = span.merged | own
