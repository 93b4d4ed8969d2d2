"""What a table holds by accident: names that were garbled, and rows that are no station."""

import re
from collections.abc import Iterable, Iterator

from cbtso.core.errors import Problem
from cbtso.instance.tree import Node
from cbtso.instance.yaml_path import YamlPath

_LOST_LETTERS = re.compile(r"\?[?\w]|[\ufffd\x80-\x9f]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xce-\xd1\xd7-\xd9][\x80-\xbf]|[\xe0-\xed][\x80-\xbf]{2}")
_SENTENCE = re.compile(r"^\W|[\s:]")


def garbled(name: str) -> bool:
    """Whether letters were lost, or UTF-8 was opened as Western text and saved: `ZÃ¼rich`."""
    if _LOST_LETTERS.search(name):
        return True
    try:
        original = name.encode("cp1252")
        original.decode("utf-8")
    except UnicodeError:
        return False
    return bool(_UTF8_LETTER.search(original))


def stray_rows(root: YamlPath, tables: Iterable[list[Node]]) -> Iterator[Problem]:
    """Rows of a table of stations that no section reaches, and that look unlike those it does."""
    rows = {row.location for table in tables for row in table}
    ends = {section[end].text for section in root["sections"] for end in ("from", "to")}
    listed = [each for each in root["stations"] if each.node.location in rows and each["id"]]
    reached = [each for each in listed if each["id"].text in ends]
    usual = {mark for each in reached for mark in _oddities(each)}
    for station in listed if reached else ():
        if station["id"].text not in ends and _oddities(station) - usual:
            cause = f"the row '{station['id'].text}' does not look like a station"
            yield station.node.problem(cause, "Delete the row, or give the station a section.")


def _oddities(station: YamlPath) -> set[str]:
    found = {"alone"} if len(station.node.entries) == 1 else set()
    return found | set(_SENTENCE.findall(station["id"].text))
