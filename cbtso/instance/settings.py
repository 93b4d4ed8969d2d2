"""Look up a setting that a station, a section, a line or the defaults may give."""

from typing import Any, NamedTuple

from cbtso.instance import schema


class Setting(NamedTuple):
    """A value, and the path of the key that gave it."""

    value: Any
    path: str


class PlacedBand(schema.BandKeys):
    """A band as the owner of settings. It has no id, so it carries its path."""

    path: str


def path_of(owner: schema.Keys) -> str:
    if isinstance(owner, PlacedBand):
        return owner.path
    if isinstance(owner, schema.SectionKeys):
        return f"sections.{owner.from_}-{owner.to}"
    if isinstance(owner, schema.StationKeys):
        return f"stations.{owner.id}"
    return f"lines.{owner.id}" if isinstance(owner, schema.LineKeys) else "defaults"


def own(key: str, owner: schema.Keys) -> Setting:
    return Setting(getattr(owner, key), f"{path_of(owner)}.{key}")


def setting(key: str, *owners: schema.Keys) -> Setting:
    """The value of the first owner that sets `key`, or else the built-in one."""
    for owner in owners:
        if getattr(owner, key) is not None:
            return own(key, owner)
    return Setting(schema.BUILT_IN.get(key), f"defaults.{key}")


def format_setting(key: str, line: schema.LineKeys, instance: schema.InstanceKeys) -> Setting:
    """A line's setting whose built-in value depends on the file's `format`."""
    value, path = setting(key, line, instance.defaults)
    return Setting(value or schema.BY_FORMAT[instance.format][key], path)


def derives(given: str, source: str, *owners: schema.Keys) -> bool:
    """Whether `given` must be calculated from `source`.

    The first owner that sets either key decides, and a stated `given` wins.
    """
    for owner in owners:
        if getattr(owner, given) is not None:
            return False
        if getattr(owner, source, None) is not None:
            return True
    return False


def traced(**settings: Setting) -> dict[str, Any]:
    """The arguments for something `Sourced`: each value, and where each came from."""
    sources = {name: each.path for name, each in settings.items()}
    return {name: each.value for name, each in settings.items()} | {"sources": sources}
