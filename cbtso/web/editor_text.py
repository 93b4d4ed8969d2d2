"""An instance's text as it stands in the editor, saved or not."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cbtso import instance
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.instance.extends import extended
from cbtso.instance.files import Folder
from cbtso.instance.overrides import overridden
from cbtso.instance.tree import Node, parse
from cbtso.instance.yaml_path import IDENTIFYING_KEYS, identity
from cbtso.web.rewriting import rewritten


@dataclass(frozen=True)
class EditorText:
    root: Path
    name: str
    text: str

    @property
    def _folder(self) -> Folder:
        return Folder((self.root / self.name).parent, self.root)

    def load(self) -> Network:
        return instance.loads(self.text, name=self.name, folder=self._folder.path, within=self.root)

    def tree(self, overrides: Mapping[str, str] | None = None) -> Node:
        """The values after `extends`, tables and overrides, before they are checked."""
        problems: list[Problem] = []
        tree = extended(self.text, self.name, self._folder, problems)
        tree = overridden(tree, overrides or {}, self._folder, problems)
        if problems:
            raise InputError(problems)
        return tree

    def changed(self, overrides: Mapping[str, str]) -> "EditorText":
        """The text with `overrides` written into its text: they mean what `--set` means."""
        before, after = self.tree(), self.tree(overrides)
        own, _ = parse(self.text, self.name)
        wanted = _carried(own, before, after, inherits=own.text("extends") is not None)
        edited = replace(self, text=rewritten(self.text, wanted))
        try:
            faithful = edited.tree().plain() == after.plain()
        except InputError:
            faithful = False
        if not faithful:
            settings = ", ".join(f"{path}={value}" for path, value in overrides.items())
            cause = "this change cannot be written into the file as it is laid out"
            raise InputError(Problem(cause, f"Make it in the editor: {settings}", self.name))
        return edited


def without_root(root: Path, value: Any) -> Any:
    """Make every path in a JSON value relative to the served folder."""
    if isinstance(value, dict):
        return {key: without_root(root, each) for key, each in value.items()}
    if isinstance(value, list):
        return [without_root(root, each) for each in value]
    return value.replace(f"{root}{os.sep}", "") if isinstance(value, str) else value


def _written(node: Node) -> Any:
    """Like `Node.plain`, but with the nulls that drop an inherited key."""
    if isinstance(node.value, dict):
        return {key: _written(each) for key, each in node.value.items()}
    return list(map(_written, node.value)) if isinstance(node.value, list) else node.value


def _carried(own: Node, before: Node, after: Node, *, inherits: bool) -> dict[str, Any]:
    """Return this file's own values, updated with each change from `before` to `after`."""
    values = {key: _written(each) for key, each in own.entries.items()}
    absent = Node(None, own.location)
    for key in before.entries | after.entries:
        mine, old, new = (node.entries.get(key, absent) for node in (own, before, after))
        if old.plain() == new.plain():
            continue
        if new.value is None and not inherits:
            values.pop(key, None)
        elif key in IDENTIFYING_KEYS and isinstance(mine.value, str):
            cause = f"the {key} are in the table {mine.value}, which this page does not change"
            raise InputError(mine.problem(cause, "Make the change in the table."))
        elif key in IDENTIFYING_KEYS and inherits:
            values[key] = _carried_items(key, mine, old, new)
        elif isinstance(old.value, dict) and isinstance(new.value, dict):
            values[key] = _carried(mine, old, new, inherits=inherits)
        else:
            values[key] = new.plain()
    return values


def _carried_items(collection: str, own: Node, before: Node, after: Node) -> list[Any]:
    """Do as `_carried` for stations, lines or sections that override an extended file's."""
    mine, old, new = (
        {frozenset(identity(collection, item)): item for item in node.items}
        for node in (own, before, after)
    )
    values = {name: _written(item) for name, item in mine.items()}
    absent = Node(None, own.location)
    for name, item in (old | new).items():
        label = {key: item.text(key) for key in IDENTIFYING_KEYS[collection]}
        if name not in new:
            values[name] = label | {"remove": "true"}
        elif (was := old.get(name, absent)).plain() != item.plain():
            values[name] = label | _carried(mine.get(name, absent), was, item, inherits=True)
    return list(values.values())
