"""The list of top-level code that failed or was left out, for the report."""

import sys
from collections.abc import Mapping

from grader.runner import skipping
from grader.runner.python.errors import Failure
from grader.runner.python.load.layout import Layout
from grader.runner.python.load.loader import Place
from grader.runner.python.load.plan import Plan
from grader.runner.python.load.statements import Statement
from grader.runner.records import Skipped


def skipped(layout: Layout, plan: Plan, failures: Mapping[Place, Failure]) -> tuple[Skipped, ...]:
    reasons: dict[tuple[str, int], str] = {}
    for (path, index), failure in failures.items():
        statement = layout.outline(path)[index]
        if statement.role != "spare":
            reasons.setdefault((path, statement.error_line or statement.line), failure.error)
    outline, chosen = layout.outline(layout.main), plan[layout.main]
    # What another function needs is run for that function's problem.
    useful = {name for statement in outline for name in statement.body_reads}
    ran = {outline[index].line for index in chosen}
    for statement in outline:
        if statement.line not in ran and _is_notable(statement) and useful.isdisjoint(statement.binds):
            reasons.setdefault((layout.main, statement.line), skipping.NOT_NEEDED)
    listed = sorted(list(reasons)[: skipping.MOST_LISTED])
    lines = {path: layout.sources[path].text.split("\n") for path in {path for path, _ in listed}}
    return tuple(
        skipping.note(layout.sources[path], line, lines[path][line - 1], reasons[path, line]) for path, line in listed
    )


def _is_notable(statement: Statement) -> bool:
    if statement.role != "plain" or statement.code is None:
        return False
    if statement.kind == "import":
        tops = {name.partition(".")[0] for name in statement.imports}
        return not all(top in sys.stdlib_module_names or top == "numpy" for top in tops)
    return statement.kind == "action" and (bool(statement.calls) or not statement.binds)
