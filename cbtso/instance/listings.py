"""Stations, sections and demand from a CSV file or a workbook, as the tree that YAML would give."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Location
from cbtso.instance import schema
from cbtso.instance.files import Folder
from cbtso.instance.hints import suggestion
from cbtso.instance.spelling import Spelt, spelt
from cbtso.instance.tree import Node
from cbtso.instance.values import BadValue
from cbtso.instance.yaml_path import IDENTIFYING_KEYS, YamlPath
from cbtso.tables import Row, Table, cell_text, find_table, read_sheets

LISTINGS: dict[str, type[schema.Keys]] = {
    "stations": schema.Station,
    "sections": schema.Section,
    "demand": schema.Demand,
}

_NEEDED = {**IDENTIFYING_KEYS, "demand": ("line", "direction", "station")}
_SYNONYMS = {"latitude": "lat", "longitude": "lon"}
_REMARKS = ("#", "note", "comment", "remark")


def with_tables(tree: Node, folder: Folder) -> Node:
    """The tree with each table's name replaced by its rows."""
    entries, problems = dict(tree.entries), list[Problem]()
    for collection in LISTINGS:
        if tree.text(collection) is None:
            continue
        try:
            file = folder.find(YamlPath(tree)[collection])
            details = file.stat()
            version = (details.st_ino, details.st_mtime_ns, details.st_ctime_ns, details.st_size)
            entries[collection] = Node(
                _items(file, collection, version), entries[collection].location
            )
        except InputError as error:
            problems.extend(error.problems)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return Node(entries, tree.location)


@lru_cache(maxsize=16)  # a what-if study reloads one instance many times
def _items(file: Path, collection: str, _version: tuple[int, ...]) -> list[Node]:
    keys = [field.alias or name for name, field in LISTINGS[collection].model_fields.items()]
    table = _table(file, collection, keys)
    problems = [*_unknown_columns(table, keys), *_stray_cells(table)]
    items = [_item(table, row, problems) for row in table.rows]
    if problems:
        raise InputError(problems)
    return [item for item in items if item.entries]


def _table(file: Path, collection: str, keys: list[str]) -> Table:
    """The sheet named after the collection, or else the only one that has its columns."""
    sheets, needed = read_sheets(file), _NEEDED[collection]
    named = [sheet for sheet in sheets if sheet.name.strip().lower() == collection]
    headings = {key: key for key in keys} | {k: v for k, v in _SYNONYMS.items() if v in keys}
    tables = [find_table(sheet, headings) for sheet in named or sheets]
    fitting = [table for table in tables if all(key in table.columns for key in needed)]
    if not fitting:
        cause = f"found no header row with {' and '.join(map(repr, needed))}"
        fix = f"Head the columns with the keys of {collection}: {', '.join(keys)}."
        raise InputError(Problem(cause, fix, str(file)))
    if len(fitting) > 1:
        names = " and ".join(f"'{table.sheet.name}'" for table in fitting)
        cause = f"the sheets {names} could each be the {collection}"
        raise InputError(Problem(cause, f"Name the right one '{collection}'.", str(file)))
    return fitting[0]


def _unknown_columns(table: Table, keys: list[str]) -> Iterator[Problem]:
    for column in table.others:
        if not column.heading.lower().startswith(_REMARKS):
            fix = suggestion(column.heading, keys, f"The columns are {', '.join(keys)}.")
            fix += " A heading that starts with # is ignored."
            yield Problem(f"unknown column '{column.heading}'", fix, table.sheet.file, table.header)


def _stray_cells(table: Table) -> Iterator[Problem]:
    headed = {column.position for column in (*table.columns.values(), *table.others)}
    fix = "Give the column a heading."
    if table.sheet.delimiter == ",":
        fix += " If a comma belongs to a name or a number, put that in quotes."
    for row in table.rows:
        texts = (cell_text(cell) for n, cell in enumerate(row.cells) if n not in headed)
        if stray := next(filter(None, texts), None):
            yield Problem(f"'{stray}' is under no heading", fix, table.sheet.file, row.number)


def _item(table: Table, row: Row, problems: list[Problem]) -> Node:
    place, entries = Location(table.sheet.file, row.number), {}
    for key, column in table.columns.items():
        if not table.text(row, key):
            continue
        try:
            value = spelt(table, row, key)
        except BadValue as error:
            problems.append(Problem(error.cause, error.fix, *place, column.heading))
        else:
            entries[key] = _node(value, place)
    return Node(entries, place)


def _node(value: Spelt, place: Location) -> Node:
    if isinstance(value, str):
        return Node(value, place)
    if isinstance(value, dict):
        return Node({key: Node(text, place) for key, text in value.items()}, place)
    return Node([_node(each, place) for each in value], place)
