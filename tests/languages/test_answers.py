import re
from pathlib import Path

import pytest

from grader.grading.submission import grade_problem
from grader.intake.submission import Submission
from grader.spec.load import load_spec
from tests.languages.support import needs_octave, needs_r, source

HERE = Path(__file__).parent


def answers(name, mark):
    parts = re.split(r"^[#%]{4} (.*) \| (.*) \| (.*)\n", (HERE / name).read_text(), flags=re.MULTILINE)[1:]
    for problem, label, title, code in zip(*(parts[start::4] for start in range(4)), strict=True):
        yield pytest.param(source(name, code), problem, label, marks=mark, id=f"{name}-{problem}-{title}")


@pytest.fixture(scope="module")
def assignment():
    return load_spec(HERE / "spec.yaml")


@pytest.mark.parametrize(
    ("file", "name", "label"), [*answers("answers.R", needs_r), *answers("answers.m", needs_octave)]
)
def test_an_answer_gets_its_verdict(runner, assignment, file, name, label):
    problem = next(problem for problem in assignment.problems if problem.id == name)
    result = grade_problem(runner, assignment, problem, Submission("student", (file,)))
    expected = ("passed", None) if label == "right" else ("failed", label)
    assert (result.status, result.cause) == expected, result.message


def test_a_missing_interpreter_leaves_the_problem_ungraded(runner, assignment, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    submission = Submission("student", (source("hw.R", "exponential <- function(lam) 1"),))
    result = grade_problem(runner, assignment, assignment.problems[0], submission)
    assert result.status == "ungraded"
    assert "Rscript is not on the PATH. Install it with: " in result.message
