"""One solve, in a process of its own. Pickled messages come on stdin and leave on stdout."""

import os
import pickle
import sys
import threading
import traceback
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cbtso.core.control import Control
from cbtso.core.errors import InputError
from cbtso.io.outputs import write_outputs
from cbtso.planning.search import search
from cbtso.web.draft import Draft, without_root


def main() -> None:
    answers, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must not mix with the answers

    def tell(**changes: Any) -> None:
        with lock:
            pickle.dump(changes, answers)
            answers.flush()

    draft, time_limit, scratch = pickle.load(sys.stdin.buffer)
    control = Control(time_limit, lambda activity: tell(progress=activity))
    threading.Thread(target=_obey, args=(control,), daemon=True).start()
    try:
        tell(**_solve(draft, control, scratch))
    except InputError as error:
        tell(problems=without_root(draft.root, list(map(asdict, error.problems))))
    except Exception:
        traceback.print_exc()
        os._exit(70)
    os._exit(0)  # a normal exit would wait for the thread that reads stdin


def _obey(control: Control) -> None:
    """Any byte asks to stop. The end of the input means that the server is gone."""
    while sys.stdin.buffer.read(1):
        control.stop()
    os._exit(1)


def _solve(draft: Draft, control: Control, scratch: Path) -> dict[str, Any]:
    network = draft.load()
    result = search(network, control)
    files = []
    if result.timetable is not None:
        control.report("Writing the files")
        files = write_outputs(network, result, scratch)
    return {
        "result": without_root(draft.root, result.to_json()),
        "files": {file.name: file.read_bytes() for file in files},
    }


if __name__ == "__main__":
    main()
