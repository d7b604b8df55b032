"""The driver for MATLAB-style code."""

import functools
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
from grader.runner.interpreted.statements import Statement, definition_lines, nearest_first, with_included
from grader.runner.interpreters import INTERPRETERS, installation
from grader.runner.octave.files import aliases, is_function_file, private_files
from grader.runner.octave.parsing import is_function, parameters, parse
from grader.runner.octave.rewriting import rewritten
from grader.runner.octave.samplers import ABSENT, SAMPLERS
from grader.runner.records import Function, Session
from grader.runner.system.host import Host
from grader.runner.system.launch import Program

_HARNESS = ("channel.m", "stream.m", "samplers.m", "toolbox.m", "results.m", "requests.m")
# The student's variables live in this function, which alone can see their folder.
_SERVE = "function simgrade_serve()\n  while true\n    eval(simgrade_request());\n  end\nend\n"


def definitions(source: Source) -> Mapping[str, int]:
    return definition_lines(parse(source))


def is_unwritten(source: Source, name: str) -> bool:
    return has_no_body(parse(source), name)


def preferred(candidates: Sequence[Source], name: str) -> Sequence[Source]:
    return without_leftovers(candidates, name, parse)


def open_session(host: Host, submission: Submission, source: Source, function: Function, seed: int) -> Session:
    octave = INTERPRETERS["matlab"].find()
    program = Program(
        (str(octave), "--norc", "--quiet", "--no-history", "--no-line-editing", "simgrade_main.m"),
        readable=installation(octave, "libexec", "share/octave"),
        channel="stderr",
        overhead_mb=384,
    )
    siblings = nearest_first(source, submission.sources)
    statements = with_included(source, [sibling for sibling in siblings if not is_function_file(sibling)], parse)
    visible = [s for sibling in siblings if is_function_file(sibling) for s in parse(sibling) if is_function(s)]
    if refused := session.refusal(source, [*visible, *statements]):
        return refused
    private = private_files(source, statements, siblings)
    renamed = aliases(private, function.name)
    private = {renamed.get(name, name): piece for name, piece in private.items()}
    functions = {s.defines: s for s in [*visible, *statements] if s.defines}
    gamma = functions.get("gamma")
    builtin_gamma = bool(gamma and is_function(gamma) and sum(map(str.isidentifier, parameters(gamma))) > 1)
    rewrite = functools.partial(rewritten, own=functions.keys(), builtin_gamma=builtin_gamma, aliases=renamed)

    files = data_files(submission, source) | {
        "simgrade_main.m": _script(function).encode(),
        "simgrade_code/simgrade_serve.m": _SERVE.encode(),
        **{f"simgrade_code/private/{name}.m": rewrite(piece.text).encode() for name, piece in private.items()},
    }

    def runnable(statement: Statement) -> tuple[str, ...] | None:
        return None if is_function(statement) else (rewrite(statement.code),)

    target = functions[function.name]
    plan = Plan(
        _OCTAVE,
        program,
        files,
        [*visible, *statements],
        runnable,
        {name: (piece.source, piece.line) for name, piece in private.items()},
        parameters(target) if is_function(target) else None,
    )
    return session.open_session(host, plan, source, function, seed)


def _script(function: Function) -> str:
    rules = {
        "allowed": permitted(function, SAMPLERS),
        "absent": ABSENT,
        "integers_are_uniforms": function.integers_are_uniforms,
    }
    code = harness(Path(__file__).with_name("harness"), _HARNESS)
    return f"1;\n{code}\nsimgrade_set_up({_literal(rules)});\n"


def _literal(value: Any) -> str:
    if isinstance(value, Code):
        return value.text
    if value is None or isinstance(value, bool):
        return "[]" if value is None else str(value).lower()
    if isinstance(value, str):
        return '"' + re.sub(r'["\\]', r"\\\g<0>", value).replace("\n", "\\n") + '"'
    if isinstance(value, Mapping):
        return f"struct({', '.join(f'{_literal(key)}, {{{_literal(item)}}}' for key, item in value.items())})"
    if isinstance(value, Sequence):
        items = list(map(_literal, value))
        if not any(isinstance(item, str | list | tuple) for item in value):
            return f"[{', '.join(items)}]"
        return f"[{'; '.join(items)}]" if is_matrix(value) else f"{{{', '.join(items)}}}"
    return repr(float(value))


def _arguments(parameters: Sequence[Parameter], named: Mapping[str, Any], rest: Sequence[Any]) -> Code:
    given = max((at + 1 for at, parameter in enumerate(parameters) if parameter.name in named), default=0)
    values = [*(named.get(parameter.name) for parameter in parameters[:given]), *rest]
    return Code(f"{{{', '.join(map(_literal, values))}}}")


def _explain(error: str) -> tuple[str, Frame | None]:
    if error.startswith("parse error"):
        place = re.match(r"parse error near line (\d{1,9}) of file [^\x1f]*?(\w+)\.m\x1f", error)
        reason = next((line.strip() for line in error.split("\x1f")[1:] if line.strip()), "syntax error")
        return reason, (place[2], int(place[1])) if place else None
    if "max_recursion_depth" in error:
        return TOO_DEEP, None
    if absent := re.search(r"The '(\w+)' function (?:belongs to|is not yet)", error):
        return f"{absent[1]} is not available in Octave, which runs your code", None
    return re.sub(r" near line \d+, column \d+|simgrade_", "", error).replace("\x1f", " "), None


_OCTAVE = Language("nothing", Code("@rand"), _literal, _arguments, _explain)
