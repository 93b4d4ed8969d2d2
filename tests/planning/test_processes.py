import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from cbtso.planning.processes import ProcessEndedError, Worker, WorkerPool

# It has no `if __name__` guard, and waits with a busy child.
PARENT = """
import os, time
from cbtso.planning.processes import WorkerPool
pool = WorkerPool(1)
print(pool.submit(os.getpid).result(), flush=True)
pool.submit(time.sleep, 600).result()
"""


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.kill()


def test_a_crash_fails_only_its_own_call():
    with WorkerPool(1) as pool:
        dying, following = pool.submit(os._exit, 9), pool.submit(abs, -1)
        with pytest.raises(ProcessEndedError) as ended:
            dying.result()
        assert ended.value.code == (None if sys.platform == "win32" else "9")
        assert following.result() == 1


def test_closing_the_pool_ends_work_that_has_begun():
    with WorkerPool(1) as pool:
        child = psutil.Process(pool.submit(os.getpid).result())
        pool.submit(time.sleep, 600)
    assert not child.is_running()


def test_a_search_reports_and_answers_when_it_is_stopped(worker):
    def work(control):
        control.report("searching")
        while not control.interrupted:
            time.sleep(0.01)
        control.report("writing")
        return "the best so far"

    heard = []

    def hear(activity):
        heard.append(activity)
        worker.stop()

    assert worker.search(work, 60, hear) == "the best so far"
    assert heard == ["searching", "writing"]


@pytest.mark.skipif(sys.platform == "win32", reason="SIGINT cannot be sent to one process")
def test_ctrl_c_is_left_to_the_parent(worker):
    pid = worker.call(os.getpid)
    os.kill(pid, signal.SIGINT)
    assert worker.call(os.getpid) == pid


def test_a_child_ignores_the_current_folder_and_ends_with_its_parent(tmp_path):
    (tmp_path / "parent.py").write_text(PARENT)
    folder = tmp_path / "plans"
    folder.mkdir()
    (folder / "signal.py").write_text("open('imported', 'w').close()")
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, tmp_path / "parent.py"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=folder, env=env) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        child.parent().kill()
    with suppress(psutil.NoSuchProcess):
        while child.status() != psutil.STATUS_ZOMBIE:
            assert time.time() < child.create_time() + 120, "the child outlived its parent"
            time.sleep(0.02)
    assert not (folder / "imported").exists()
