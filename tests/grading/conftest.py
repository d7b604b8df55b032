import pytest

from grader.grading.like import with_samples
from grader.grading.submission import grade_submission
from grader.runner.runner import Runner
from tests.support import assignment_of, submission_of


@pytest.fixture(scope="package")
def runner():
    with Runner() as shared:
        yield shared


@pytest.fixture
def grade(runner):
    """Grade code against one problem, which is given as the inside of a YAML mapping."""

    def graded(problem, code, draws=10_000, **attachments):
        assignment = assignment_of(f"draws: {draws}\nproblems:\n- {{{problem}}}", **attachments)
        return grade_submission(runner, with_samples(runner, assignment), submission_of(code)).problems[0]

    return graded
