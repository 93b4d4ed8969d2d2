"""An instance as the page shows it."""

from collections import defaultdict
from dataclasses import asdict
from typing import Any

from cbtso.core.errors import InputError
from cbtso.core.network import Network
from cbtso.instance.yaml_path import YamlPath
from cbtso.web.editor_text import EditorText, without_root

_DEFAULTS = ("speed", "dwell", "hold", "headway", "ends", "resolution")
_LINE = ("id", "name", "fleet", "speed", "dwell", "ends", "resolution")
_BAND = ("start", "end", "every", "per_hour", "direction", "at")


def inspection(edited: EditorText) -> dict[str, Any]:
    """Return the text's errors, its form values if it parses, and its network if it is valid."""
    answer: dict[str, Any] = {"problems": [], "form": None, "network": None}
    try:
        answer["network"] = describe(edited.load())
    except InputError as error:
        answer["problems"] = without_root(edited.root, list(map(asdict, error.problems)))
    try:
        return answer | {"form": _form(YamlPath(edited.tree()))}
    except InputError:
        return answer


def describe(network: Network) -> dict[str, Any]:
    calling: dict[str, dict[str, None]] = defaultdict(dict)
    users: dict[str, dict[str, None]] = defaultdict(dict)
    for line in network.lines.values():
        for move in line.moves:
            users[network.section(move).id][line.id] = None
            for station in move:
                calling[station][line.id] = None
    return {
        "name": network.name,
        "lines": [
            {"id": line.id, "name": line.name, "directions": [c.name for c in line.itineraries]}
            for line in network.lines.values()
        ],
        "stations": [
            {key: getattr(station, key) for key in ("id", "name", "tracks", "depot", "stabling")}
            | {"lines": list(calling[station.id])}
            for station in network.stations.values()
        ],
        "sections": [
            {key: getattr(section, key) for key in ("id", "ends", "length", "tracks", "headway")}
            | {"block": section.block, "lines": list(users[section.id])}
            for section in network.sections
        ],
    }


def _form(root: YamlPath) -> dict[str, Any]:
    return {
        "format": root["format"].text,
        "stations": {each["id"].text: each["name"].text for each in root["stations"]},
        "defaults": _texts(root["defaults"], _DEFAULTS),
        "lines": [_line(line) for line in root["lines"]],
    }


def _line(line: YamlPath) -> dict[str, Any]:
    bands = [_texts(band, _BAND) | {"between": band["between"].texts} for band in line["service"]]
    lists = {key: line[key].texts for key in ("route", "route_back", "directions")}
    return _texts(line, _LINE) | lists | {"service": bands}


def _texts(cursor: YamlPath, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: cursor[key].text for key in keys}
