"""Replace a set of files together: every one is written whole, or none changes."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from cbtso.core.errors import InputError, Problem

UNCHANGED = "No file was changed."


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write each path, making its folder if needed. Raises InputError and keeps the old files."""
    check_writable(contents)
    with ExitStack() as cleanup:
        staged, backups = {}, {}
        for path, content in contents.items():
            with _explained(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                staged[path] = cleanup.enter_context(_scratch_beside(path))
                _write_to_disk(staged[path], content)
                if path.exists():
                    shutil.copymode(path, staged[path])
                    backups[path] = cleanup.enter_context(_scratch_beside(path))
                    _back_up(path, backups[path])
        _swap(staged, backups)


def check_writable(paths: Iterable[Path]) -> None:
    """Raise InputError for each obstacle that shows without writing, as before a long solve."""
    problems = []
    for path in paths:
        with _explained(path):
            if problem := _folder_obstacle(path.parent) or _file_obstacle(path):
                problems.append(problem)
    if problems:
        raise InputError(dict.fromkeys(problems))


def _folder_obstacle(folder: Path) -> Problem | None:
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    if not nearest.is_dir():
        return Problem("is a file, not a folder", "Choose another place with --out.", str(nearest))
    if not os.access(nearest, os.W_OK):
        return Problem("the folder is read-only", "Choose another place with --out.", str(nearest))
    return None


def _file_obstacle(path: Path) -> Problem | None:
    if not path.exists():
        return None
    if path.is_dir():
        return Problem("is a folder, not a file", f"Move it away. {UNCHANGED}", str(path))
    for program, lock in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if path.with_name(lock).exists():
            fix = f"Close it and run again. If it is not open, delete {lock} beside it."
            return Problem(f"is open in {program}", f"{fix} {UNCHANGED}", str(path))
    if not os.access(path, os.W_OK):
        return Problem("is read-only", f"Allow writing, or use --out. {UNCHANGED}", str(path))
    return None


def _write_to_disk(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # some file systems report a full disk only now


def _back_up(path: Path, backup: Path) -> None:
    try:
        backup.hardlink_to(path)
    except OSError:  # FAT and some network drives have no links
        shutil.copy2(path, backup)


def _swap(staged: Mapping[Path, Path], backups: Mapping[Path, Path]) -> None:
    with ExitStack() as undo:
        for path, new in staged.items():
            with _explained(path):
                new.replace(path)
            undo.callback(_restore, path, backups.get(path))
        undo.pop_all()


def _restore(path: Path, backup: Path | None) -> None:
    try:
        if backup:
            backup.replace(path)
        else:
            path.unlink()
    except OSError as error:
        cause = f"was written, but the files that go with it were not ({error.strerror})"
        raise InputError(Problem(cause, "Close them all and run again.", str(path))) from error


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    """An unused name in the same folder, as only there a rename is atomic."""
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            cause, fix = "the disk is full", "Free some space, or use --out."
        elif isinstance(error, PermissionError):
            cause = "it is open in another program, or protected"
            fix = "Close it in Excel and run again, or use --out."
        else:
            cause, fix = error.strerror or str(error), "Choose another place with --out."
        problem = Problem(f"cannot be written: {cause}", f"{fix} {UNCHANGED}", str(path))
        raise InputError(problem) from error
