import pytest

from grader.runner.runner import Runner


@pytest.fixture(scope="package")
def runner():
    with Runner() as shared:
        yield shared


@pytest.fixture(scope="package")
def spawning_runner():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIMGRADE_NO_FORK", "1")
        shared = Runner()
    with shared:
        yield shared
