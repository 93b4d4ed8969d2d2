"""The running solves and the latest results."""

import os
import pickle
import secrets
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cbtso.core.errors import InputError, Problem
from cbtso.web.draft import Draft
from cbtso.web.refusal import RefusalError

MOST_RUNNING = 2
MOST_KEPT = 10
LONGEST_TIME_LIMIT = 3600

_GRACE_SECONDS = 120  # after the limit or a cancel, to audit and write the files


class Solve:
    def __init__(self, draft: Draft, time_limit: float) -> None:
        self.id, self.name, self.time_limit = secrets.token_hex(8), draft.name, time_limit
        self._told: dict[str, Any] = {"progress": "Starting the solver"}
        self._started, self._ended = time.monotonic(), 0.0
        self._cancelled = False
        self._scratch = _scratch_in(draft.root)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cbtso.web.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the server
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._timers: list[threading.Timer] = []
        self._kill_after(time_limit + _GRACE_SECONDS)
        self._send(pickle.dumps((draft, time_limit, Path(self._scratch.name))))
        self._follower = threading.Thread(target=self._follow, daemon=True)
        self._follower.start()

    @property
    def running(self) -> bool:
        return not self._ended

    @property
    def files(self) -> dict[str, bytes]:
        return dict(self._told.get("files", {}))

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": self.name,
            "state": "running" if self.running else "done" if "result" in self._told else "failed",
            "progress": self._told["progress"],
            "elapsed": round((self._ended or time.monotonic()) - self._started, 1),
            "time_limit": self.time_limit,
            "result": self._told.get("result"),
            "problems": self._told.get("problems", []),
            "files": list(self.files),
        }

    def cancel(self) -> None:
        """Stop searching, and keep the best timetable so far."""
        if self.running and not self._cancelled:
            self._cancelled = True
            self._kill_after(_GRACE_SECONDS)
            self._send(b".")

    def kill(self) -> None:
        self.process.kill()
        self._follower.join()

    def _kill_after(self, seconds: float) -> None:
        timer = threading.Timer(seconds, self.process.kill)
        timer.daemon = True
        self._timers.append(timer)
        timer.start()

    def _send(self, data: bytes) -> None:
        assert self.process.stdin
        with suppress(OSError, ValueError):  # it has ended, which `_follow` reports
            self.process.stdin.write(data)
            self.process.stdin.flush()

    def _follow(self) -> None:
        assert self.process.stdout
        with suppress(OSError), self.process, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._told = self._told | pickle.load(self.process.stdout)
        code = self.process.wait()
        for timer in self._timers:
            timer.cancel()
        self._scratch.cleanup()
        if not self._told.keys() & {"result", "problems"}:
            cause = f"the solver stopped without an answer (exit code {code})"
            fix = "Your text is safe. Try again; if it repeats, report it with the instance."
            self._told = self._told | {"problems": [asdict(Problem(cause, fix))]}
        self._ended = time.monotonic()


class Solves:
    def __init__(self) -> None:
        self._solves: dict[str, Solve] = {}
        self._lock = threading.Lock()

    def start(self, draft: Draft, time_limit: float) -> Solve:
        with self._lock:
            if sum(solve.running for solve in self._solves.values()) >= MOST_RUNNING:
                cause = f"{MOST_RUNNING} solves are running already"
                raise RefusalError(HTTPStatus.TOO_MANY_REQUESTS, cause, "Wait, or cancel one.")
            if len(self._solves) >= MOST_KEPT:
                del self._solves[next(id for id, old in self._solves.items() if not old.running)]
            solve = Solve(draft, time_limit)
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


def _scratch_in(root: Path) -> TemporaryDirectory[str]:
    try:
        return TemporaryDirectory(prefix=".cbtso-", dir=root, ignore_cleanup_errors=True)
    except OSError as error:
        cause = f"the folder cannot be written: {error.strerror}"
        raise InputError(Problem(cause, "Serve a folder in which you may write.")) from error
