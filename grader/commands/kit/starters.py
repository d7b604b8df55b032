"""Starter files: the signatures, with each problem's statement in a comment."""

import re
import textwrap
from collections.abc import Callable, Iterator

from grader.commands.kit.statement import CHECK, facts
from grader.errors import InputError
from grader.report.wording import paragraphs, visible
from grader.spec.assignment import Assignment, Problem

_ADVICE = f"Write your answers here, and keep the functions' names.\n\nTo check them, run: {CHECK}"
_R_RESERVED = {"repeat", "function", "next", "TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"}
_MATLAB_RESERVED = {
    *("case", "catch", "classdef", "do", "elseif", "end", "endfor", "endfunction", "endif", "endwhile", "function"),
    *("otherwise", "parfor", "persistent", "spmd", "switch", "until"),
}


def _python(public: Assignment) -> dict[str, str]:
    parts = [_comment("#", _ADVICE) + "import math\nimport random\n"]
    for problem, notes in _described(public):
        parts.append(
            f'{_comment("#", notes)}def {problem.signature}:\n    raise NotImplementedError("not written yet")\n'
        )
    return {"answers.py": "\n\n".join(parts)}


def _r(public: Assignment) -> dict[str, str]:
    parts = [_comment("#", _ADVICE)]
    for problem, notes in _described(public):
        name, *parameters = (
            f"`{name}`" if name in _R_RESERVED or name.startswith("_") else name for name in _names(problem)
        )
        parts.append(
            f'{_comment("#", notes)}{name} <- function({", ".join(parameters)}) {{\n  stop("not written yet")\n}}\n'
        )
    return {"answers.R": "\n".join(parts)}


def _matlab(public: Assignment) -> dict[str, str]:
    files = {}
    for problem, notes in _described(public):
        name, *parameters = _names(problem)
        if not _is_matlab_name(name):
            raise InputError(f"{problem.place}: MATLAB cannot have a function called '{name}'. Rename it.")
        # MATLAB passes arguments by position, so one with a name that it refuses can take another.
        parameters = [given if _is_matlab_name(given) else f"arg{n}" for n, given in enumerate(parameters, 1)]
        output = "x"
        while output in (name, *parameters):
            output += "_out"
        head = f"function {output} = {name}({', '.join(parameters)})"
        files[f"{name}.m"] = f"{head}\n{_comment('  %', notes)}  error('not written yet');\nend\n"
    return files


STARTERS: dict[str, Callable[[Assignment], dict[str, str]]] = {"python": _python, "r": _r, "matlab": _matlab}


def _names(problem: Problem) -> list[str]:
    """List the function's name and its parameters, without `rng`, which only Python is given."""
    return [problem.id, *(name for name in problem.parameters if name != "rng")]


def _is_matlab_name(name: str) -> bool:
    return name not in _MATLAB_RESERVED and re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) is not None


def _described(public: Assignment) -> Iterator[tuple[Problem, str]]:
    for problem, written in zip(public.problems, public.document["problems"], strict=True):
        yield problem, f"{problem.statement}\n\n{' '.join(facts(problem, written))}"


def _comment(mark: str, text: str) -> str:
    lines = (line for part in paragraphs(visible(text)) for line in textwrap.wrap(" ".join(part.split()), 90))
    return "".join(f"{mark} {line}\n" for line in lines)
