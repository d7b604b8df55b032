"""Specs and submissions from text."""

import textwrap

from grader.intake.submission import Source, Submission
from grader.spec.assignment import SpecFiles
from grader.spec.load import read_assignment

PRELUDE = "import math\nimport random\n\nimport numpy as np\n\n"


def assignment_of(text, **attachments):
    files = tuple((f"{name}.py", code(content).encode()) for name, content in attachments.items())
    return read_assignment(SpecFiles("spec.yaml", textwrap.dedent(text), files))


def code(text):
    return PRELUDE + textwrap.dedent(text)


def submission_of(text):
    return Submission("s", (Source("s.py", "python", code(text)),))
