"""Instance files: YAML text -> tree -> `extends` -> overrides -> checks -> `Network`."""

import hashlib
import json
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path

from cbtso.errors import Problem
from cbtso.instance.cursor import Cursor
from cbtso.instance.extends import extended
from cbtso.instance.overrides import overridden
from cbtso.instance.resolve import resolve
from cbtso.instance.tree import read_text
from cbtso.instance.validation import validated
from cbtso.network import Network, Provenance

__all__ = ["load", "loads"]


def load(path: str | PathLike[str], overrides: Mapping[str, str] | None = None) -> Network:
    """Read an instance file. `overrides` maps paths to values, as `--set PATH=VALUE` does.

    Raises `InputError` with every problem found.
    """
    file = Path(path)
    return loads(read_text(file), overrides, name=str(file), folder=file.parent)


def loads(
    text: str,
    overrides: Mapping[str, str] | None = None,
    *,
    name: str = "instance.yaml",
    folder: str | PathLike[str] | None = None,
) -> Network:
    """Read an instance from text, called `name` in messages.

    The files that it names are looked for in `folder`. Without one, it may name none.
    """
    settings = {path: str(value) for path, value in (overrides or {}).items()}
    problems: list[Problem] = []
    tree = extended(text, name, None if folder is None else Path(folder), problems)
    root = Cursor(overridden(tree, settings, problems))
    content = root.node.plain()
    instance = validated(root, content, problems)
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    reload = partial(loads, text, name=name, folder=folder)
    return resolve(instance, Provenance(name, digest, settings, dict(root.locations()), reload))
