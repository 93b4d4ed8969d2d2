"""A line's mode as a GTFS `route_type`, and back."""

import re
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
    "rail": (*range(100, 110), *range(111, 200), *range(300, 400)),  # 110 replaces a train
    "funicular": (1400,),
    "monorail": (405,),
}
MODE_OF_TYPE = {
    str(type): mode
    for mode, basic in ROUTE_TYPES.items()
    for type in (basic, *_EXTENDED_TYPES.get(mode, ()))
}

# Many feeds give a replacement bus the type of the railway, and say what it is only in its name.
# "Bus" alone is not enough, since a tram may run to a bus station.
_REPLACEMENT = re.compile(
    r"^bus$|\(bus\)|\b(?-i:SEV|ZKA)\b|rail replacement|replacement (bus|coach|service)"
    r"|bus (replacement|bridge|shuttle)|shuttle bus|ersatzverkehr|ersatzbus|vervangend"
    r"|(bus|car) de (remplacement|substitution)|sostitutiv|zastępcz|náhradní|ersättningsbuss"
    r"|buss for tog|togbus|代行バス",
    re.IGNORECASE,
)


def is_replacement(*names: str) -> bool:
    """Whether any of the names of a route or trip says that it is a bus in place of a train."""
    return any(_REPLACEMENT.search(name) for name in names)
