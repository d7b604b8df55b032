"""Of several files that define one function, those that the student plainly meant."""

import re
from collections.abc import Callable, Sequence

from grader.intake.submission import Source
from grader.runner.interpreted.statements import Statement, file_name

_FILLER = re.compile(r"(?:stop|error)\s*\(.*|[#%].*|[{}]?|end(?:function)?|return\((?:NULL|NA)\)|NULL")


def without_leftovers(
    candidates: Sequence[Source], name: str, parse: Callable[[Source], Sequence[Statement]]
) -> Sequence[Source]:
    """Drop starter files, then prefer a file named after the function. Of equal definitions, keep one."""
    code = {source: [s.code for s in parse(source) if s.defines == name][-1] for source in candidates}
    written = [source for source in candidates if not _is_unwritten(code[source])] or list(candidates)
    named = [source for source in written if file_name(source.path).rpartition(".")[0] == name.lower()] or written
    return named[:1] if len({" ".join(code[source].split()) for source in named}) == 1 else named


def _is_unwritten(code: str) -> bool:
    body = [line.strip() for line in code.split("\n")[1:]]
    return bool(body) and all(_FILLER.fullmatch(line) for line in body)
