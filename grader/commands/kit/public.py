"""The spec that students may see. It is rebuilt from the spec's data, so no comment of the instructor's survives."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import yaml

from grader.errors import InputError
from grader.laws.expression import MAX_DEPTH, MAX_LENGTH
from grader.spec.assignment import Assignment, Case, Problem, SpecFiles
from grader.spec.shipped import SPEC_FILE

_HEADING = "# For checking your own work. Editing it does not change your grade.\n"


def public_view(assignment: Assignment) -> Assignment:
    """Take out the hidden cases, and count them. A problem may be left with none."""
    problems = []
    for problem in assignment.problems:
        cases = tuple(case for case in problem.cases if not case.hidden)
        hidden = len(problem.cases) - len(cases)
        problems.append(replace(problem, cases=cases, withheld_cases=problem.withheld_cases + hidden))
    if not any(problem.cases for problem in problems):
        raise InputError(
            f"{assignment.files.name}: every case is hidden, so students could check nothing. "
            "Add a case that is not hidden."
        )
    return replace(assignment, problems=tuple(problems))


def public_spec(public: Assignment, samples: Mapping[str, str]) -> SpecFiles:
    """Write the spec of a `public_view`. `samples` holds the JSON that stands in for each `like` problem's solution."""
    checked = [
        (problem, written)
        for problem, written in zip(public.problems, public.document["problems"], strict=True)
        if problem.cases
    ]
    problems = [_problem(problem, written, problem.id in samples) for problem, written in checked]
    shared = _without(public.document, "seed", "solution", "install", "problems")
    document = {**shared, "title": public.title, "seed": _practice_seed(public), "problems": problems}
    text = yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
    attachments = tuple(
        (_sample_file(problem.id), samples[problem.id].encode()) for problem, _ in checked if problem.id in samples
    )
    return SpecFiles(SPEC_FILE, _HEADING + text, attachments)


def _problem(problem: Problem, written: Mapping[str, Any], sampled: bool) -> dict[str, Any]:
    public = _without(written, "equals", "cases")
    if sampled:
        public["law"] = {"like": _sample_file(problem.id)}
    if public.get("max_uniforms") is not None:
        public["max_uniforms"] = _max_uniforms(problem.cases)
    if (entries := [_case(problem, case) for case in problem.cases]) != [{}]:
        public["cases"] = entries
    if problem.withheld_cases:
        public["withheld_cases"] = problem.withheld_cases
    return public


def _case(problem: Problem, case: Case) -> dict[str, Any]:
    """Write numbers only: the formula for `equals` is the solution."""
    entry = dict(case.arguments)
    if case.script is not None:
        entry["uniforms"] = list(case.script)
    if case.equals is not None:
        if "equals" in entry:
            raise InputError(f"{problem.place}: a student kit needs the key 'equals'. Rename that argument.")
        entry["equals"] = case.equals
    return entry


def _max_uniforms(cases: Sequence[Case]) -> float | str:
    """Write the limit as a table of numbers: its formula often holds the bound that students are to derive."""
    limits = [(case.arguments, case.max_uniforms) for case in cases if case.max_uniforms is not None]
    loosest = max(limit for _, limit in limits)
    branches = []
    for arguments, limit in limits:
        numbers = {name: value for name, value in arguments.items() if not isinstance(value, list)}
        # Cases that differ only in a list cannot be told apart here, so they share the loosest of their limits.
        limit = max(other for given, other in limits if numbers.items() <= given.items())
        if limit < loosest:
            test = " and ".join(f"{name} == {value}" for name, value in numbers.items())
            branches.append(f"{limit} if {test} else ")
    table = "".join(branches) + str(loosest)
    return table if 0 < len(branches) < MAX_DEPTH / 2 and len(table) <= MAX_LENGTH else loosest


def _practice_seed(assignment: Assignment) -> int:
    """Make a seed from public words alone, so that it tells nothing of the grading seed."""
    seed = 10**6 + int.from_bytes(hashlib.sha256(ascii(assignment.title).encode()).digest()[:3], "big")
    return seed + 1 if seed == assignment.seed else seed


def _sample_file(problem: str) -> str:
    return f"{problem}.json"


def _without(mapping: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in mapping.items() if key not in keys}


class _Dumper(yaml.SafeDumper):
    """Writes a statement as a block of lines."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)
