"""A small process that outlives the grader just long enough to end students' processes and delete their folders."""

import contextlib
import os
import signal
import sys
from pathlib import Path

import psutil

from grader.runner.records import Stopped
from grader.runner.system import scratch

MAX_PROCESSES = 64


def watch_family(process: psutil.Process, memory: int) -> None:
    """Raise Stopped if it and those that it started are too many, or hold more than `memory` bytes together."""
    members, held = [process], 0
    with contextlib.suppress(psutil.Error):
        members += process.children(recursive=True)
    for member in members[:MAX_PROCESSES]:
        with contextlib.suppress(psutil.Error):
            held += member.memory_info().rss
    if len(members) > MAX_PROCESSES:
        raise Stopped("processes")
    if held > memory:
        raise Stopped("memory")


def kill_tree(process: psutil.Process) -> None:
    members = [process]
    with contextlib.suppress(psutil.Error):
        members += process.children(recursive=True)
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)  # also finds those whose parent has gone
    for member in members:
        with contextlib.suppress(psutil.Error):
            member.kill()


def main(root: str) -> None:
    """Read "+PID" for each process that starts and "-PID" for each that ends, until the grader is gone."""
    running: dict[int, psutil.Process] = {}
    for line in sys.stdin:
        pid = int(line[1:])
        if line.startswith("-"):
            running.pop(pid, None)
            continue
        with contextlib.suppress(psutil.Error):
            running[pid] = psutil.Process(pid)
    for process in running.values():
        kill_tree(process)
    psutil.wait_procs(list(running.values()), timeout=1)
    scratch.remove(Path(root))
