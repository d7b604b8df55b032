"""The student's report and the instructor's page, each one self-contained HTML file."""

import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import jinja2
import jinja2.meta

from grader.errors import InputError, suggestion
from grader.grading.result import CaseResult, ProblemResult, Result
from grader.report.charts import Chart, charts
from grader.report.overview import overview
from grader.report.sketch import by_relevance
from grader.report.specimen import SPECIMEN
from grader.report.templating import SHIPPED, Templates, environment
from grader.report.wording import blamed

__all__ = ["Templates", "read_templates", "render_index", "render_report"]

# What one problem may show, which keeps it under 100 kB however many cases it has.
_MOST_CHARTS = 12
_CHARTS_IN_A_ROW = 3  # and a case has one row
_MOST_DETAILED = 6
_MOST_LISTED = 40
_TEMPLATE_SUFFIXES = (".html", ".css", ".js", ".svg")


@dataclass(frozen=True)
class ShownCase:
    case: CaseResult
    detailed: bool
    charts: tuple[Chart, ...]


def render_report(result: Result, templates: Templates | None = None) -> str:
    return _render("report.html", templates, _report_context(result))


def render_index(
    results: Sequence[Result],
    *,
    title: str,
    ignored: Sequence[tuple[str, str]] = (),
    notes: Sequence[tuple[str, str]] = (),
    report_name: Callable[[str], str],
    templates: Templates | None = None,
) -> str:
    """Render the instructor's page.

    `ignored` holds (entry, reason) and `notes` (id or "", sentence). `report_name` gives the name of a
    submission's file within `reports/`.
    """
    return _render("index.html", templates, _index_context(results, title, ignored, notes, report_name))


def read_templates(folder: Path) -> Templates:
    """Read an instructor's templates and try them out, so that a slip shows before the class is graded."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix in _TEMPLATE_SUFFIXES and path.name[0] != ".")
        templates = Templates(tuple((path.name, _read(path)) for path in paths))
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Give a folder of templates that can be read.") from None
    try:
        _check_names(folder, templates)
        pages = environment(templates)
        pages.get_template("report.html").render(_report_context(SPECIMEN), notice="")
        pages.get_template("index.html").render(_index_context([SPECIMEN], SPECIMEN.title, (), (), str), notice="")
    except InputError:
        raise
    except Exception as error:  # a template can raise anything
        raise InputError(f"{folder}: {_describe(error, templates)}. Mend the template or remove it.") from None
    return templates


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is not UTF-8 text. Save it as UTF-8.") from None


def _check_names(folder: Path, templates: Templates) -> None:
    shipped = sorted(path.name for path in SHIPPED.iterdir())
    if not templates.files:
        raise InputError(f"{folder}: there is no template here. The names are {', '.join(shipped)}.")
    used: set[str | None] = set(shipped)
    for name, text in templates.files:
        used.update(jinja2.meta.find_referenced_templates(environment(templates).parse(text, name, name)))
    for name, _ in templates.files:
        if name not in used and None not in used:  # None stands for a name that a template computes
            remedy = suggestion(name, shipped) or f" The names are {', '.join(shipped)}."
            raise InputError(f"{folder / name}: no page uses a template of this name.{remedy}")


def _describe(error: Exception, templates: Templates) -> str:
    if isinstance(error, jinja2.TemplateSyntaxError):
        return f"{error.name}, line {error.lineno}: {str(error.message).rstrip('.')}"
    reason = f"there is no template '{error.name}'" if isinstance(error, jinja2.TemplateNotFound) else str(error)
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in dict(templates.files)]
    return (f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else "") + reason.rstrip(".")


def _render(page: str, templates: Templates | None, context: dict[str, object]) -> str:
    notice = ""
    if templates is not None:
        try:
            return environment(templates).get_template(page).render(context, notice=notice)
        except Exception as error:  # a template that trips on one result must not cost that student a report
            notice = f"The course's own template failed ({_describe(error, templates)}), so this is the standard page."
    return environment(Templates()).get_template(page).render(context, notice=notice)


def _report_context(result: Result) -> dict[str, object]:
    return {"result": result, "title": result.title or "Report", "shown_cases": _shown_cases}


def _index_context(
    results: Sequence[Result],
    title: str,
    ignored: Sequence[tuple[str, str]],
    notes: Sequence[tuple[str, str]],
    report_name: Callable[[str], str],
) -> dict[str, object]:
    return {
        "results": results,
        "title": title or "Results",
        "ignored": ignored,
        "overview": overview(results, notes),
        "links": {result.id: "reports/" + quote(report_name(result.id), errors="replace") for result in results},
        "names": {result.id: result.name or result.id for result in results},
    }


def _shown_cases(problem: ProblemResult) -> list[ShownCase]:
    """Choose what to show of each case. The one that the message is about comes first, then other failures."""
    first = blamed(problem)
    ranked = sorted(problem.cases, key=lambda case: (case is not first, case.status == "passed"))
    shown, room = [], _MOST_CHARTS
    for rank, case in enumerate(ranked[:_MOST_LISTED]):
        detailed = rank < _MOST_DETAILED
        figures = by_relevance(case) if detailed and room > 0 else ()
        drawn = tuple(chart for figure in figures for chart in charts(figure))[:_CHARTS_IN_A_ROW]
        room -= len(drawn)
        shown.append(ShownCase(case, detailed, drawn))
    return shown
