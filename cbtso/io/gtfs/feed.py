"""The tables of a feed, zipped or not, read a row at a time."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, TypeVar

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem

Value = TypeVar("Value")

_MARKER = "stop_times.txt"
_DAMAGE = (OSError, EOFError, RuntimeError, csv.Error, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True, slots=True)
class FeedRow:
    cells: dict[str, str]
    file: str
    line: int

    def __getitem__(self, column: str) -> str:
        """Return a column's text, which is blank if the column is absent or the row is short."""
        return self.cells.get(column, "").strip()

    def read(self, column: str, parse: Callable[[str], Value], example: str) -> Value:
        try:
            return parse(self[column])
        except ValueError:
            cause, fix = f"cannot read {self[column]!r}", f"Write a value such as {example}."
            raise InputError(Problem(cause, fix, self.file, self.line, column)) from None


class Feed:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._zipped = not path.is_dir()
            sizes = _zip_sizes(path) if self._zipped else _folder_sizes(path)
        except _DAMAGE as error:
            cause = f"cannot read the feed: {getattr(error, 'strerror', None) or error}"
            raise self.error(cause, "Give a GTFS zip file, or a folder of its tables.") from None
        self._sizes = sizes
        self._home = self._find_home()

    def error(self, cause: str, fix: str) -> InputError:
        return InputError(Problem(cause, fix, str(self.path)))

    def rows(self, table: str, *columns: str, optional: bool = False) -> Iterator[FeedRow]:
        """The rows of a table that must have these columns."""
        member = str(self._home / table)
        file = str(self.path / member)
        if member not in self._sizes:
            if optional:
                return
            raise self.error(f"the feed has no {table}", "Every GTFS feed needs that table.")
        if self._sizes[member] > limits.UNZIPPED_BYTES:  # zipfile reads no more than is declared
            most = limits.UNZIPPED_BYTES / limits.MEGABYTE
            cause = f"{table} is larger than the limit of {most:g} MB"
            raise self.error(cause, "Cut the feed down to its railways first.")
        try:
            with ExitStack() as stack:
                text = io.TextIOWrapper(self._open(member, stack), "utf-8-sig", "replace", "")
                yield from _rows(stack.enter_context(text), file, columns)
        except _DAMAGE as error:
            cause = f"cannot read the table: {error}"
            raise InputError(Problem(cause, "Get a fresh copy of the feed.", file)) from None

    def _open(self, member: str, stack: ExitStack) -> IO[bytes]:
        if self._zipped:
            return stack.enter_context(zipfile.ZipFile(self.path)).open(member)
        return (self.path / member).open("rb")

    def _find_home(self) -> PurePosixPath:
        homes = [path.parent for path in map(PurePosixPath, self._sizes) if path.name == _MARKER]
        if not homes:
            raise self.error(f"there is no {_MARKER} in it", "Check that it is a GTFS feed.")
        depth = min(len(home.parts) for home in homes)
        nearest = sorted(home for home in homes if len(home.parts) == depth)
        if len(nearest) > 1:
            cause = f"it holds several feeds: {', '.join(map(str, nearest))}"
            raise self.error(cause, "Give the folder of one of them.")
        return nearest[0]


def _zip_sizes(path: Path) -> dict[str, int]:
    with zipfile.ZipFile(path) as archive:
        return {member.filename: member.file_size for member in archive.infolist()}


def _folder_sizes(path: Path) -> dict[str, int]:
    files = (file for file in path.rglob("*.txt") if file.is_file())
    return {file.relative_to(path).as_posix(): file.stat().st_size for file in files}


def _rows(text: IO[str], file: str, columns: tuple[str, ...]) -> Iterator[FeedRow]:
    reader = csv.reader(_bounded_lines(text), skipinitialspace=True)
    header = [name.strip().lower() for name in next(filter(None, reader), [])]
    if header and (missing := [name for name in columns if name not in header]):
        cause = f"the table has no column {', '.join(missing)}"
        raise InputError(Problem(cause, "Name the columns in the first row.", file, 1))
    for cells in reader:
        if any(cells):
            yield FeedRow(dict(zip(header, cells, strict=False)), file, reader.line_num)


def _bounded_lines(text: IO[str]) -> Iterator[str]:
    while line := text.readline(limits.MEGABYTE):
        if len(line) == limits.MEGABYTE:
            raise csv.Error("a row is longer than 1 MB")
        yield line
