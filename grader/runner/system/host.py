"""Where drivers get their processes."""

import itertools
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from grader.runner.system import scratch
from grader.runner.system.launch import Program
from grader.runner.system.process import Process
from grader.runner.system.spawning import Spawner


def protections() -> dict[str, bool]:
    return {"separate process": True, "time limit": True, "memory limit": True, "files": False}


class Host:
    def __init__(self, private: Sequence[Path] = ()) -> None:
        self._root = Path(tempfile.mkdtemp(prefix="simgrade-"))
        self._spawner = Spawner(self._root)
        self._numbers = itertools.count()

    def warm(self) -> None:
        self._spawner.warm(())

    def start(self, program: Program, files: Mapping[str, bytes], memory_mb: int) -> Process:
        """Start a program, confined, in a new scratch folder that holds `files`. The caller closes it."""
        folder = self._root / str(next(self._numbers))
        folder.mkdir()
        scratch.fill(folder, files)
        return Process(self._spawner.start(program, folder, memory_mb), folder)

    def close(self) -> None:
        self._spawner.close()
