"""A line's mode as a GTFS `route_type`, and back."""

from collections.abc import Mapping, Sequence

from cbtso.core.network import Mode

ROUTE_TYPES: Mapping[Mode, int] = {
    "tram": 0,
    "metro": 1,
    "rail": 2,
    "cable_tram": 5,
    "funicular": 7,
    "monorail": 12,
}

_EXTENDED_TYPES: Mapping[Mode, Sequence[int]] = {
    "tram": range(900, 1000),
    "metro": (*range(400, 405), *range(406, 700)),
    "rail": (*range(100, 200), *range(300, 400)),
    "funicular": (1400,),
    "monorail": (405,),
}
MODE_OF_TYPE = {
    str(type): mode
    for mode, basic in ROUTE_TYPES.items()
    for type in (basic, *_EXTENDED_TYPES.get(mode, ()))
}
