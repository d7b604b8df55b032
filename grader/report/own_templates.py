"""An instructor's folder of templates, and what is wrong with it."""

import traceback
from pathlib import Path

import jinja2
import jinja2.meta

from grader.errors import InputError, suggestion
from grader.report.templating import SHIPPED, Templates, environment

_SUFFIXES = (".html", ".css", ".js", ".svg")


def read(folder: Path) -> Templates:
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix in _SUFFIXES and path.name[0] != ".")
        return Templates(tuple((path.name, _text(path)) for path in paths))
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Give a folder of templates that can be read.") from None


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is not UTF-8 text. Save it as UTF-8.") from None


def check_names(folder: Path, templates: Templates) -> None:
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


def describe(error: Exception, templates: Templates) -> str:
    if isinstance(error, jinja2.TemplateSyntaxError):
        return f"{error.name}, line {error.lineno}: {str(error.message).rstrip('.')}"
    reason = f"there is no template '{error.name}'" if isinstance(error, jinja2.TemplateNotFound) else str(error)
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in dict(templates.files)]
    return (f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else "") + reason.rstrip(".")
