"""The driver for R."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from grader.intake.submission import Source, Submission
from grader.runner.allowing import permitted
from grader.runner.binding import Parameter
from grader.runner.interpreted import session
from grader.runner.interpreted.language import TOO_DEEP, Code, Frame, Language, Plan, data_files, harness, is_matrix
from grader.runner.interpreted.preference import has_no_body, without_leftovers
from grader.runner.interpreted.statements import Statement, definition_lines, nearest_first, needed, with_included
from grader.runner.interpreters import INTERPRETERS, installation
from grader.runner.r.parsing import parse
from grader.runner.r.samplers import OTHERS, SAMPLERS
from grader.runner.records import Function, Session
from grader.runner.system.host import Host
from grader.runner.system.launch import Program

_HARNESS = ("channel.R", "stream.R", "library.R", "results.R", "requests.R")
# R refuses a string that holds a mark of writing direction, as a path pasted from Windows does.
_ESCAPED = re.compile(r'["\\\u202a-\u202e\u2066-\u2069]')
# Attaching `methods` takes a third of R's start, so it is left to the files that use it.
_USES_METHODS = re.compile(r"\b(?:set(?:Ref)?Class|setGeneric|setMethod|new|is|as|hasArg|existsFunction)\s*\(")


def definitions(source: Source) -> Mapping[str, int]:
    return definition_lines(parse(source))


def is_unwritten(source: Source, name: str) -> bool:
    return has_no_body(parse(source), name)


def preferred(candidates: Sequence[Source], name: str) -> Sequence[Source]:
    return without_leftovers(candidates, name, parse)


def open_session(host: Host, submission: Submission, source: Source, function: Function, seed: int) -> Session:
    rscript = INTERPRETERS["r"].find()
    statements = with_included(source, nearest_first(source, submission.sources), parse)
    if refused := session.refusal(source, statements):
        return refused
    keys = {statement: f"part{number}" for number, statement in enumerate(statements)}
    methods = ",methods" if any(_USES_METHODS.search(statement.code) for statement in statements) else ""
    program = Program(
        (str(rscript), "--vanilla", f"--default-packages=stats,graphics,grDevices,utils{methods}", ".simgrade.R"),
        readable=installation(rscript, "share/R", "/etc/R", "/usr/local/lib/R"),
        environment={"LANGUAGE": "en"},
        channel="stderr",
        overhead_mb=256,
    )
    files = data_files(submission, source) | {".simgrade.R": _script(function, statements).encode()}
    origins = {key: (statement.source, statement.line) for statement, key in keys.items()}
    plan = Plan(_R, program, files, statements, lambda statement: (keys[statement], statement.code), origins)
    return session.open_session(host, plan, source, function, seed)


def _script(function: Function, statements: Sequence[Statement]) -> str:
    wanted = needed(statements, function.name)
    rules = {
        "standby": {s.replaces: s.code for s in statements if s.replaces and s not in wanted},
        "samplers": list(SAMPLERS),
        "allowed": permitted(function, SAMPLERS | OTHERS),
        "integers_are_uniforms": function.integers_are_uniforms,
    }
    code = harness(Path(__file__).with_name("harness"), _HARNESS)
    # Base R comes before the student's variables here, so no name of theirs can reach the harness.
    return f"local(envir = new.env(parent = .BaseNamespaceEnv), {{\nrules <- {_literal(rules)}\n{code}\n}})\n"


def _literal(value: Any) -> str:
    if isinstance(value, Code):
        return value.text
    if value is None or isinstance(value, bool):
        return "NULL" if value is None else str(value).upper()
    if isinstance(value, str):
        return '"' + _ESCAPED.sub(lambda match: "".join(f"\\x{byte:02x}" for byte in match[0].encode()), value) + '"'
    if isinstance(value, Mapping):
        return f"list({', '.join(f'{_literal(key)} = {_literal(item)}' for key, item in value.items())})"
    if isinstance(value, Sequence):
        items = ", ".join(map(_literal, value))
        if not any(isinstance(item, list | tuple) for item in value):
            return f"c({items})" if value else "numeric(0)"
        return f"rbind({items})" if is_matrix(value) else f"list({items})"
    return repr(float(value)) if math.isfinite(value) else str(float(value)).title().replace("Nan", "NaN")


def _arguments(parameters: Sequence[Parameter], named: Mapping[str, Any], rest: Sequence[Any]) -> Code:
    return Code(f"c({_literal(named)}, list({', '.join(map(_literal, rest))}))")


def _explain(error: str) -> tuple[str, Frame | None]:
    if syntax := re.match(r"(part\d+):(\d{1,9}):\d+: ([^\x1f]*)", error):
        return f"syntax error: {syntax[3]}", (syntax[1], int(syntax[2]))
    # Which of R's limits is met first, and at what size, differs from machine to machine.
    if re.search(r"C stack usage|nested too deeply|stack overflow", error):
        return TOO_DEEP, None
    return error.replace("\x1f", " "), None


_R = Language("NULL", Code("stats::runif"), _literal, _arguments, _explain)
