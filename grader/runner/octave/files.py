"""The student's functions as the files of one `private` folder.

Only the student's own code can see such a folder. A sampler called `gamma` therefore breaks neither the harness nor
Octave's `factorial`, which calls the gamma function.
"""

from collections.abc import Sequence

from grader.intake.submission import Source
from grader.runner.interpreted.statements import Statement
from grader.runner.octave.parsing import is_function, parse, stem


def is_function_file(source: Source) -> bool:
    statements = parse(source)
    return bool(statements) and is_function(statements[0])


def private_files(statements: Sequence[Statement], siblings: Sequence[Source]) -> dict[str, tuple[Source, str]]:
    """By function name, its source and text. `statements` are those of the graded file and the scripts that it runs."""
    files: dict[str, tuple[Source, str]] = {}
    for sibling in reversed(siblings):
        if is_function_file(sibling):
            # As for "helper (1).m". The files' names come second, so that they win.
            first = next(s for s in reversed(parse(sibling)[:2]) if s.line == parse(sibling)[0].line)
            files[first.defines or ""] = sibling, sibling.text
    for sibling in reversed(siblings):
        if name := stem(sibling):
            files[name] = sibling, sibling.text
    # A file for each, so that a syntax error costs only those that call it.
    for statement in filter(is_function, statements):
        files[statement.defines or ""] = statement.source, "\n" * (statement.line - 1) + statement.code + "\n"
    return files
