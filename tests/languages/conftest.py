import pytest

from grader.runner.runner import Runner


@pytest.fixture(scope="module")
def runner():
    with Runner() as opened:
        yield opened
