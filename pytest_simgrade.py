"""The flags of `pytest --simgrade SPEC`.

Every pytest run imports this module. It stands outside `grader` so that, without the flag, a course's own
grader.py or reference.py is neither hidden by ours nor mistaken for it.
"""

import importlib
import sys
from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("simgrade")
    group.addoption("--simgrade", metavar="SPEC", help="Check each problem of this spec as a test.")
    group.addoption(
        "--simgrade-submission",
        metavar="PATH",
        default=".",
        help="The file, notebook, folder or zip to check (default: the current folder).",
    )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("simgrade") is None:
        return
    home = Path(__file__).parent
    sys.path.insert(0, str(home))
    try:
        for name in ("grader", "reference"):
            found = importlib.import_module(name).__file__
            if found != str(home / name / "__init__.py"):
                raise pytest.UsageError(
                    f"{found or name} is imported as '{name}', a name that simgrade needs. "
                    "Rename it, or run `simgrade check` apart from these tests."
                )
    finally:
        sys.path.remove(str(home))
    config.pluginmanager.import_plugin("grader.pytest_plugin")
