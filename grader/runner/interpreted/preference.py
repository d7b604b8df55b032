"""Of several files that define one function, those that the student plainly meant."""

import re
from collections.abc import Callable, Sequence

from grader.intake.submission import Source
from grader.runner.interpreted.statements import Statement, file_name

_FILLER = re.compile(r"(?:stop|error)\s*\(.*|[#%].*|[{}]?|end(?:function)?|return\((?:NULL|NA)\)|NULL")


def without_leftovers(
    candidates: Sequence[Source], name: str, parse: Callable[[Source], Sequence[Statement]]
) -> Sequence[Source]:
    """Prefer a file named after the function. Of equal definitions, keep one."""
    code = {source: _definition(parse(source), name) for source in candidates}
    named = [source for source in candidates if file_name(source.path).rpartition(".")[0] == name.lower()] or candidates
    return named[:1] if len({" ".join(code[source].split()) for source in named}) == 1 else named


def _definition(statements: Sequence[Statement], name: str) -> str:
    return [statement.code for statement in statements if statement.defines == name][-1]


def has_no_body(statements: Sequence[Statement], name: str) -> bool:
    head, *body = _definition(statements, name).split("\n")
    return bool(body) and all(_FILLER.fullmatch(line.strip()) for line in (head.partition(")")[2], *body))
