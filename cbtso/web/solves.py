"""The running solves and the latest results."""

import logging
import secrets
import threading
import time
from dataclasses import asdict
from functools import partial
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cbtso.api.searching import search
from cbtso.core.control import Control
from cbtso.core.errors import InputError, Problem
from cbtso.io.outputs import existing_outputs, write_outputs
from cbtso.planning.processes import ProcessEndedError, Worker
from cbtso.web.editor_text import EditorText, without_root
from cbtso.web.refusal import RefusalError

MOST_RUNNING = 2
MOST_KEPT = 10
LONGEST_TIME_LIMIT = 3600

_GRACE_SECONDS = 120  # after the limit or a cancel, to audit and write the files

_log = logging.getLogger(__name__)


class Solve:
    """One solve in a child process, and what is known of it so far."""

    def __init__(self, edited: EditorText, time_limit: float) -> None:
        self.id, self.name, self.time_limit = secrets.token_hex(8), edited.name, time_limit
        self._progress = "Starting the solver"
        self._answer: dict[str, Any] = {}
        self._started, self._ended = time.monotonic(), 0.0
        self._cancelled = False
        self._scratch = _scratch_in(edited.root)
        self._worker = Worker()
        self._timers: list[threading.Timer] = []
        self._kill_after(time_limit + _GRACE_SECONDS)
        self._follower = threading.Thread(target=self._follow, args=(edited,), daemon=True)
        self._follower.start()

    @property
    def running(self) -> bool:
        return not self._ended

    @property
    def files(self) -> dict[str, bytes]:
        return dict(self._answer.get("files", {}))

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": self.name,
            "state": "running"
            if self.running
            else "done"
            if "result" in self._answer
            else "failed",
            "progress": self._progress,
            "elapsed": round((self._ended or time.monotonic()) - self._started, 1),
            "time_limit": self.time_limit,
            "result": self._answer.get("result"),
            "problems": self._answer.get("problems", []),
            "files": list(self.files),
        }

    def cancel(self) -> None:
        """Stop searching, and keep the best timetable so far."""
        if self.running and not self._cancelled:
            self._cancelled = True
            self._kill_after(_GRACE_SECONDS)
            self._worker.stop()

    def kill(self) -> None:
        self._worker.kill()
        self._follower.join()

    def _kill_after(self, seconds: float) -> None:
        timer = threading.Timer(seconds, self._worker.kill)
        timer.daemon = True
        self._timers.append(timer)
        timer.start()

    def _follow(self, edited: EditorText) -> None:
        work = partial(_solve, edited, Path(self._scratch.name))
        try:
            self._answer = self._worker.search(work, self.time_limit, self._show)
        except ProcessEndedError as error:
            self._answer = _no_answer(error.code)
        except Exception:
            _log.exception("The solve of %s failed", self.name)
            self._answer = _no_answer("70")  # what the command exits with after the same fault
        self._worker.kill()
        for timer in self._timers:
            timer.cancel()
        self._scratch.cleanup()
        self._ended = time.monotonic()

    def _show(self, activity: str) -> None:
        self._progress = activity


class Solves:
    """The solves of one server, with a cap on how many run and how many are kept."""

    def __init__(self) -> None:
        self._solves: dict[str, Solve] = {}
        self._lock = threading.Lock()

    def start(self, edited: EditorText, time_limit: float) -> Solve:
        with self._lock:
            if sum(solve.running for solve in self._solves.values()) >= MOST_RUNNING:
                cause = f"{MOST_RUNNING} solves are running already"
                raise RefusalError(HTTPStatus.TOO_MANY_REQUESTS, cause, "Wait, or cancel one.")
            if len(self._solves) >= MOST_KEPT:
                del self._solves[next(id for id, old in self._solves.items() if not old.running)]
            solve = Solve(edited, time_limit)
            self._solves[solve.id] = solve
            return solve

    def __getitem__(self, id: str) -> Solve:
        if solve := self._solves.get(id):
            return solve
        raise RefusalError(HTTPStatus.NOT_FOUND, "this result is no longer kept", "Solve again.")

    def close(self) -> None:
        with self._lock:
            for solve in self._solves.values():
                solve.kill()


def _solve(edited: EditorText, scratch: Path, control: Control) -> dict[str, Any]:
    """Load, search and write. This runs in the child process."""
    try:
        network = edited.load()
        result = search(network, control)
        files = []
        if result.timetable is not None:
            control.report("Writing the files")
            files = write_outputs(network, result, scratch)
    except InputError as error:
        return {
            "problems": without_root(edited.root, list(map(asdict, error.problems))),
            "files": {file.name: file.read_bytes() for file in existing_outputs(scratch)},
        }
    return {
        "result": without_root(edited.root, result.to_json()),
        "files": {file.name: file.read_bytes() for file in files},
    }


def _no_answer(code: str | None) -> dict[str, Any]:
    cause = "the solver stopped without an answer" + (f" (exit code {code})" if code else "")
    fix = "Your text is safe. Try again; if it repeats, report it with the instance."
    return {"problems": [asdict(Problem(cause, fix))]}


def _scratch_in(root: Path) -> TemporaryDirectory[str]:
    try:
        return TemporaryDirectory(prefix=".cbtso-", dir=root, ignore_cleanup_errors=True)
    except OSError as error:
        cause = f"the folder cannot be written: {error.strerror}"
        raise InputError(Problem(cause, "Serve a folder in which you may write.")) from error
