"""Change a YAML text's values and leave every other character as it is.

Each step mends the first difference and reads the text again. So when an anchored value changes,
its aliases differ next, and are replaced by the value that they had.
"""

import json
import re
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import yaml

from cbtso.web.spans import NULLS, YamlSpan, spans

_MOST_STEPS = 2000
_NEEDS_NO_QUOTES = re.compile(r"\w([\w.%/+-]| (?=\S)|:(?=\w))*")


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def rewritten(text: str, wanted: dict[str, Any]) -> str:
    """Edit `text` to hold the values `wanted`. This can fall short, so check the result."""
    with suppress(yaml.YAMLError, KeyError):
        for _ in range(_MOST_STEPS):
            root = spans(text)
            if root.value == wanted:
                break
            edit = _first_edit(text, root, wanted, None)
            edit = _keeping_anchors(root, edit)
            text = text[: edit.start] + edit.text + text[edit.end :]
    return text


def _first_edit(text: str, span: YamlSpan, wanted: Any, indent: int | None) -> _Edit:
    """Find the edits for one value. `indent` is its key's, if it may become a YAML block."""
    if wanted and span.children:
        if span.kind == "map" and isinstance(wanted, dict):
            return _map_edit(text, span, wanted)
        if span.kind == "list" and isinstance(wanted, list):
            return _list_edit(text, span, wanted)
    if indent is not None:
        start, line_end = len(text[: span.start].rstrip(" ")), _line_end(text, span.end)
        if _is_table(wanted):
            return _Edit(start, line_end, text[span.end : line_end] + _rows(wanted, indent))
        if span.children and not span.flow and text[start - 1] == "\n":
            return _Edit(start, span.end, " " * (indent + 2) + _flow(wanted))
    anchor = f"&{span.anchor} " if span.anchor and span.kind != "alias" else ""
    gap = " " if span.start == span.end else ""
    return _Edit(span.start, span.end, gap + anchor + _flow(wanted))


def _map_edit(text: str, span: YamlSpan, wanted: dict[str, Any]) -> _Edit:
    indent = None if span.flow else span.keys[0].column
    missing = [key for key in wanted if key not in span.value or span.value[key] != wanted[key]]
    own = [key.value for key in span.keys]
    added = [key for key in missing if key not in own]
    for position, (key, child) in enumerate(zip(span.keys, span.children, strict=True)):
        if key.value in missing:
            return _first_edit(text, child, wanted[key.value], indent)
        if key.value == "<<":
            if dropped := [name for name in span.merged if name not in wanted]:
                kept = {name: value for name, value in span.merged.items() if name not in dropped}
                return _Edit(child.start, child.end, _flow(kept))
        elif key.value not in wanted:
            if added:  # such as `every` for `per_hour`: it takes the old key's place
                return _Edit(key.start, child.end, _entry(added[0], wanted[added[0]], None))
            return _removal(text, span, position)
    entry = _entry(added[0], wanted[added[0]], indent)
    if indent is None:
        return _Edit(span.children[-1].end, span.children[-1].end, f", {entry}")
    end = _line_end(text, span.end)
    return _Edit(end, end, f"\n{' ' * indent}{entry}")


def _list_edit(text: str, span: YamlSpan, wanted: list[Any]) -> _Edit:
    old, new = ([json.dumps(v, sort_keys=True) for v in each] for each in (span.value, wanted))
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    action, position, *_ = next(step for step in steps if step[0] != "equal")
    if len(old) == len(new):
        action, position = "replace", next(n for n, item in enumerate(old) if item != new[n])
    if action == "delete":
        return _removal(text, span, position)
    if action == "replace" or position == 0:
        return _first_edit(text, span.children[position], wanted[position], None)
    previous = span.children[position - 1]
    if span.flow:
        return _Edit(previous.end, previous.end, f", {_flow(wanted[position])}")
    dash, end = _dash(text, previous), _line_end(text, previous.end)
    indent = " " * (dash - _line_start(text, dash))
    return _Edit(end, end, f"\n{indent}- {_flow(wanted[position])}")


def _removal(text: str, span: YamlSpan, position: int) -> _Edit:
    heads, child = span.keys or span.children, span.children[position]
    start = heads[position].start if span.flow or span.keys else _dash(text, child)
    line_start = _line_start(text, start)
    if not span.flow and not text[line_start:start].strip():
        line_end = _line_end(text, child.end)
        if comment := text[child.end : line_end].strip():
            return _Edit(start, line_end, comment)
        return _Edit(line_start, line_end + 1, "")
    if position + 1 < len(heads):
        return _Edit(start, heads[position + 1].start, "")
    return _Edit(span.children[position - 1].end, child.end, "")


def _keeping_anchors(root: YamlSpan, edit: _Edit) -> _Edit:
    """If `edit` would remove a YAML anchor in use, first replace an alias with its value."""
    lost = {
        span.anchor
        for span in root.walk()
        if span.anchor and span.kind != "alias" and edit.start <= span.start < edit.end
        if not edit.text.startswith(f"&{span.anchor} ")
    }
    for span in root.walk():
        if span.kind == "alias" and span.anchor in lost and span.start >= edit.end:
            return _Edit(span.start, span.end, _flow(span.value))
    return edit


def _entry(key: str, value: Any, indent: int | None) -> str:
    if indent is not None and _is_table(value):
        return f"{_flow(key)}:{_rows(value, indent)}"
    return f"{_flow(key)}: {_flow(value)}"


def _is_table(value: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(v, dict) for v in value)


def _rows(items: list[dict[str, Any]], indent: int) -> str:
    margin, rows = "\n" + " " * (indent + 2), []
    for item in items:
        if any(map(_is_table, item.values())):
            entries = (_entry(key, value, indent + 4) for key, value in item.items())
            rows.append(f"{margin}  ".join(entries))
        else:
            rows.append(_flow(item))
    return "".join(f"{margin}- {row}" for row in rows)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_entry(key, each, None) for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, str) and value not in NULLS and _NEEDS_NO_QUOTES.fullmatch(value):
        return value
    return json.dumps(value, ensure_ascii=False)


def _dash(text: str, item: YamlSpan) -> int:
    return text.rindex("-", 0, item.start)


def _line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def _line_end(text: str, index: int) -> int:
    end = text.find("\n", index)
    return len(text) if end < 0 else end
