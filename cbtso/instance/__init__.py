"""Read an instance into a `Network`.

YAML text or a dictionary becomes a tree. The files that it extends and its tables are read into
that tree, the overrides are applied, and the result is checked and resolved.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from cbtso.core.errors import Problem
from cbtso.core.network import Network, Provenance
from cbtso.instance.extends import extended, with_linked_files
from cbtso.instance.files import Folder
from cbtso.instance.mapping import tree_of
from cbtso.instance.misread import stray_rows
from cbtso.instance.network_checks import check_network
from cbtso.instance.overrides import overridden
from cbtso.instance.published import with_published
from cbtso.instance.resolve import resolve
from cbtso.instance.tree import Node
from cbtso.instance.validation import validated
from cbtso.instance.yaml_path import YamlPath

__all__ = ["from_dict", "linked_files", "load", "loads"]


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
    problems: list[Problem] = []
    home = _folder(folder, within)
    return _network(extended(text, name, home, problems), name, home, overrides or {}, problems)


def from_dict(mapping: Mapping[str, Any]) -> Network:
    """Build a network from a dictionary that has the keys of an instance file.

    It may name no other file. Raises `InputError` with every problem found.
    """
    problems: list[Problem] = []
    nowhere = Folder(None)
    tree = with_linked_files(tree_of(mapping), nowhere, problems)
    return _network(tree, tree.location.file, nowhere, {}, problems)


def _network(
    tree: Node,
    name: str,
    folder: Folder,
    overrides: Mapping[str, str],
    earlier: Sequence[Problem] = (),
) -> Network:
    """Apply the overrides to a tree whose linked files are read in, then check and resolve it.

    The network keeps the tree and every table read, so `Network.changed` reads no file twice.
    """
    settings = {path: str(value) for path, value in overrides.items()}
    problems = list(earlier)
    folder = replace(folder, found=[], tables=dict(folder.tables))
    root = YamlPath(overridden(tree, settings, folder, problems))
    problems += stray_rows(root, folder.tables.values())
    content = root.node.plain()
    instance = validated(root, content, problems)
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    locations = dict(root.locations())
    if tree.location.line is None:  # a dictionary has no line 1 for `locate` to fall back on
        locations[""] = tree.location
    rebuild = partial(_network, tree, name, folder)
    network = resolve(instance, Provenance(name, digest, settings, locations, rebuild))
    check_network(network)
    return with_published(network, root["published"], folder)


def linked_files(file: Path) -> list[Path]:
    """Return the instances that a file extends, and the tables that any of them names."""
    home = Folder(file.parent)
    extended(home.text(file), str(file), home, [])
    return list(dict.fromkeys(home.found))


def _folder(path: str | PathLike[str] | None, within: str | PathLike[str] | None) -> Folder:
    return Folder(None if path is None else Path(path), None if within is None else Path(within))
