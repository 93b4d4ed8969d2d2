"""An instance as the page shows it."""

from dataclasses import asdict
from typing import Any

from cbtso.core.errors import InputError
from cbtso.core.network import Network
from cbtso.instance.yaml_path import YamlPath
from cbtso.web.editor_text import EditorText, without_root

_DEFAULTS = ("speed", "dwell", "hold", "headway")
_LINE = ("id", "name", "fleet", "speed", "dwell")
_BAND = ("start", "end", "every", "per_hour")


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
    routes = {line.id: line.itineraries[0] for line in network.lines.values()}
    users: dict[str, list[str]] = {}
    for id, itinerary in routes.items():
        for leg in itinerary.legs:
            users.setdefault(network.section(leg.move).id, []).append(id)
    return {
        "name": network.name,
        "lines": [
            {"id": line.id, "name": line.name, "directions": [c.name for c in line.itineraries]}
            for line in network.lines.values()
        ],
        "stations": [
            {key: getattr(station, key) for key in ("id", "name", "tracks", "depot")}
            | {
                "lines": [
                    id for id, itinerary in routes.items() if station.id in itinerary.stations
                ]
            }
            for station in network.stations.values()
        ],
        "sections": [
            {key: getattr(section, key) for key in ("id", "ends", "length", "tracks", "headway")}
            | {"block": section.block, "lines": list(dict.fromkeys(users.get(section.id, ())))}
            for section in network.sections
        ],
    }


def _form(root: YamlPath) -> dict[str, Any]:
    return {
        "defaults": _texts(root["defaults"], _DEFAULTS),
        "lines": [
            _texts(line, _LINE) | {"service": [_texts(band, _BAND) for band in line["service"]]}
            for line in root["lines"]
        ],
    }


def _texts(cursor: YamlPath, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: cursor[key].text for key in keys}
