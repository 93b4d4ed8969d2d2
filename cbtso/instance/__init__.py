"""Instance files: YAML text -> tree -> `extends` -> overrides -> checks -> `Network`."""

import hashlib
import json
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path

from cbtso.core.errors import Problem
from cbtso.core.network import Network, Provenance
from cbtso.instance.extends import extended
from cbtso.instance.files import Folder
from cbtso.instance.network_checks import check_size
from cbtso.instance.overrides import overridden
from cbtso.instance.resolve import resolve
from cbtso.instance.validation import validated
from cbtso.instance.yaml_path import YamlPath

__all__ = ["linked_files", "load", "loads"]


def load(
    path: str | PathLike[str],
    overrides: Mapping[str, str] | None = None,
    *,
    within: str | PathLike[str] | None = None,
) -> Network:
    """Read an instance file. `overrides` maps paths to values, as `--set PATH=VALUE` does.

    With `within`, no file outside that folder is opened, even through a symbolic link.
    Raises `InputError` with every problem found.
    """
    file = Path(path)
    text = _folder(file.parent, within).text(file)
    return loads(text, overrides, name=str(file), folder=file.parent, within=within)


def loads(
    text: str,
    overrides: Mapping[str, str] | None = None,
    *,
    name: str = "instance.yaml",
    folder: str | PathLike[str] | None = None,
    within: str | PathLike[str] | None = None,
) -> Network:
    """Read an instance from text, called `name` in messages.

    The files that it names are looked for in `folder`. Without one, it may name none.
    With `within`, they must lie in that folder or below it.
    """
    settings = {path: str(value) for path, value in (overrides or {}).items()}
    problems: list[Problem] = []
    home = _folder(folder, within)
    root = YamlPath(overridden(extended(text, name, home, problems), settings, home, problems))
    content = root.node.plain()
    instance = validated(root, content, problems)
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    reload = partial(loads, text, name=name, folder=folder, within=within)
    network = resolve(instance, Provenance(name, digest, settings, dict(root.locations()), reload))
    check_size(network)
    return network


def linked_files(file: Path) -> list[Path]:
    """The instances that a file extends, and the tables that any of them names."""
    home = Folder(file.parent)
    extended(home.text(file), str(file), home, [])
    return list(dict.fromkeys(home.found))


def _folder(path: str | PathLike[str] | None, within: str | PathLike[str] | None) -> Folder:
    return Folder(None if path is None else Path(path), None if within is None else Path(within))
