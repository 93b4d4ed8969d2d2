"""The `extends` key: merge an instance file into the file that it extends."""

from pathlib import Path

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem
from cbtso.instance import values
from cbtso.instance.files import Folder
from cbtso.instance.hints import suggestion
from cbtso.instance.listings import with_tables
from cbtso.instance.tree import Node, parse
from cbtso.instance.yaml_path import IDENTIFYING_KEYS, YamlPath, identity


def extended(
    text: str,
    name: str,
    folder: Folder,
    problems: list[Problem],
    visited: tuple[Path, ...] = (),
) -> Node:
    """The tree of `text` laid over the files that it extends."""
    tree, faults = parse(text, name)
    problems.extend(faults)
    return with_linked_files(tree, folder, problems, visited)


def with_linked_files(
    tree: Node, folder: Folder, problems: list[Problem], visited: tuple[Path, ...] = ()
) -> Node:
    """Return the tree with its tables read in, laid over the files that it extends."""
    if not isinstance(tree.value, dict):
        cause = "the file is empty" if tree.value is None else "this is not an instance"
        fix = "An instance has the keys format, name, stations, sections and lines: see cbtso init."
        raise InputError(tree.problem(cause, fix))
    tree = with_tables(tree, folder)
    link = YamlPath(tree)["extends"]
    if not link:
        return tree
    file = _base_file(link, folder, visited)
    base = extended(
        folder.text(file), str(file), folder.of(file), problems, (*visited, file.resolve())
    )
    entries = dict(base.entries)
    for key, entry in tree.entries.items():
        if key in IDENTIFYING_KEYS and key in entries and isinstance(entry.value, list):
            entries[key] = _matched(key, entries[key], entry, problems)
        elif key != "extends":
            entries[key] = _overlaid(entries.get(key), entry)
    return Node(entries, tree.location)


def turned(section: Node) -> Node:
    """The same section, written from its other end."""
    swaps = {"from": "to", "to": "from"}
    if section.text("run_back"):
        swaps |= {"run": "run_back", "run_back": "run"}
    entries = _swapped(section, swaps)
    if grade := (section.text("grade") or "").strip():
        opposite = grade[1:] if grade[0] in "-−" else f"-{grade.removeprefix('+')}"
        entries["grade"] = Node(opposite, entries["grade"].location)
    if "slow_zones" in entries and (zones := entries["slow_zones"].items):
        ends = {"after": "before", "before": "after"}
        mirrored = [Node(_swapped(z, ends), z.location) if z.entries else z for z in zones[::-1]]
        entries["slow_zones"] = Node(mirrored, entries["slow_zones"].location)
    return Node(entries, section.location)


def _swapped(node: Node, swaps: dict[str, str]) -> dict[str, Node]:
    return {swaps.get(key, key): entry for key, entry in node.entries.items()}


def _base_file(link: YamlPath, folder: Folder, visited: tuple[Path, ...]) -> Path:
    file = folder.find(link)
    if len(visited) >= limits.EXTENDS_DEPTH:
        cause = f"more than {limits.EXTENDS_DEPTH} files extend one another"
        raise InputError(link.problem(cause, "Merge some of them."))
    if file.resolve() in visited:
        loop = [*visited[visited.index(file.resolve()) :], file]
        cause = f"the files extend each other in a loop: {' -> '.join(f.name for f in loop)}"
        raise InputError(link.problem(cause, "Remove `extends` from one of them."))
    return file


def _overlaid(base: Node | None, top: Node) -> Node:
    if base is None or not (isinstance(base.value, dict) and isinstance(top.value, dict)):
        return top
    changed = {key: _overlaid(base.value.get(key), entry) for key, entry in top.value.items()}
    return Node(base.value | changed, top.location)


def _matched(collection: str, base: Node, top: Node, problems: list[Problem]) -> Node:
    """Merge two lists of stations, lines or sections, pairing items of the same identity."""
    items: list[Node | None] = list(base.items)
    unmatched = {frozenset(identity(collection, item)): n for n, item in enumerate(base.items)}
    for item in YamlPath(top, collection):
        name = identity(collection, item.node)
        position = unmatched.pop(frozenset(name), None) if name else None
        remove = item["remove"].read(values.flag)
        if position is not None:
            items[position] = None if remove else _joined(collection, base.items[position], item)
        elif remove and name:
            known = ["-".join(identity(collection, each)) for each in base.items]
            cause = f"the extended file has no '{'-'.join(name)}' to remove"
            problems.append(item.problem(cause, suggestion("-".join(name), known)))
        else:
            items.append(item.node)
    return Node([item for item in items if item is not None], top.location)


def _joined(collection: str, base: Node, top: YamlPath) -> Node:
    if identity(collection, base) == identity(collection, top.node):
        return _overlaid(base, top.node)
    return turned(_overlaid(turned(base), top.node))
