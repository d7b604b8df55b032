"""Solutions as Submissions, so that they are graded as a student's work is."""

import json
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import reference
from grader.grading import recipes
from grader.grading.references import Reference
from grader.intake.reading import read_submission
from grader.intake.submission import Source, Submission
from grader.spec.assignment import Assignment, Case, Problem


def attached(assignment: Assignment, name: str) -> Submission:
    """One of the instructor's files, in any form that a student could hand in."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, Path(name).name)
        path.write_bytes(dict(assignment.files.attachments)[name])
        return read_submission(path)


def from_references(problem: Problem, chosen: Sequence[tuple[Case, Reference]]) -> Submission:
    names = list(problem.cases[0].arguments)
    cases = [(list(case.arguments.values()), found.recipe) for case, found in chosen]
    draw = "_draw(_random.random)"
    text = (
        "import json as _json\nimport random as _random\n\nfrom recipes import sampler as _sampler\n\n"
        f"_CASES = [(given, _sampler(recipe)) for given, recipe in _json.loads({json.dumps(cases)!r})]\n\n\n"
        f"def {problem.signature}:\n"
        "    for _given, _draw in _CASES:\n"
        f"        if _given == [{', '.join(names)}]:\n"
        f"            return {f'[{draw} for _ in [0] * {problem.size}]' if problem.size else draw}\n"
    )
    return Submission("reference", (Source("answer.py", "python", text),), _library())


@cache
def _library() -> tuple[tuple[str, bytes], ...]:
    """Student code cannot read the installed references, so the solution brings its own."""
    files = {f"reference/{path.name}": path for path in sorted(Path(reference.__path__[0]).glob("*.py"))}
    files["recipes.py"] = Path(recipes.__file__)
    # As data, so that a reference with the problem's name is not taken for a second answer.
    return tuple((name, path.read_bytes()) for name, path in files.items())
