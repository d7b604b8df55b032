"""Jupyter notebooks to Source records."""

import json
import posixpath
import re
from collections.abc import Iterator
from typing import Any

from grader.intake.kinds import HAND_IN, LANGUAGES, defined_names
from grader.intake.magics import PYTHON_CELL_MAGICS, without_magics
from grader.intake.names import suffix
from grader.intake.submission import Source
from grader.intake.tree import Unreadable
from grader.text import unix_lines

_KERNELS = {"python": "python", "ipython": "python", "r": "r", "ir": "r", "octave": "matlab", "matlab": "matlab"}
_JSON_VALUES = 2_000_000  # parsing more than this takes too much memory
_JSON_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
_FIELD = re.compile(rf'"(cell_type|source|input|language)"\s*:\s*\[?\s*((?:{_JSON_STRING}(?:\s*,\s*(?="))?(?!\s*:))*)')
_CELL_MAGIC = re.compile(r"(?:[ \t]*(?:#.*)?\n)*[ \t]*%%(\w+)(.*)\n?")
_PYTHON_FUNCTION = re.compile(r"^[ \t]*def +\w+ *\(", re.MULTILINE)

_Cell = tuple[object, str]  # its type and its text


def read_notebook(path: str, text: str) -> list[Source]:
    """The notebook's code, and then each file of code that it writes with %%writefile."""
    kernel, cells = _parse(text) or _salvage(text)
    language, cells = _in_one_language(kernel, cells)
    pieces: list[str] = []
    starts: list[tuple[int, int]] = []
    written: dict[str, str] = {}
    line = 1
    # Text cells count too, as they do in the status bars of JupyterLab and VS Code.
    for number, (kind, code) in enumerate(cells, 1):
        if kind == "code":
            code = unix_lines(code).removesuffix("\n") + "\n"
            pieces.append(_python_cell(code, written) if language == "python" else code)
            starts.append((line, number))
            line += code.count("\n")
    if not starts:
        raise Unreadable("is a notebook with no code cells")
    return [Source(path, language, "".join(pieces), tuple(starts))] + [
        Source(posixpath.join(posixpath.dirname(path), name), LANGUAGES[suffix(name)], body)
        for name, body in written.items()
        if suffix(name) in LANGUAGES
    ]


def _in_one_language(kernel: str, cells: list[_Cell]) -> tuple[str, list[_Cell]]:
    language = _KERNELS.get(kernel.lower().rstrip("0123456789. "))
    has_python = any(kind == "code" and _PYTHON_FUNCTION.search(code) for kind, code in cells)
    if language is None and not has_python:  # Sage, PySpark and others run Python under their own names
        raise Unreadable(f"is a notebook in {kernel[:30]}, a language that is not graded. {HAND_IN}")
    if language == "python" and not has_python:
        # R on Colab is often written in the %%R cells of a Python notebook.
        r_cells = [(kind, _r_body(unix_lines(code))) for kind, code in cells]
        if any(kind == "code" and defined_names(code) for kind, code in r_cells):
            return "r", r_cells
    return language or "python", cells


def _r_body(code: str) -> str:
    magic = _CELL_MAGIC.match(code)
    return "\n" * magic[0].count("\n") + code[magic.end() :] if magic and magic[1] == "R" else ""


def _python_cell(code: str, written: dict[str, str]) -> str:
    magic = _CELL_MAGIC.match(code)
    if magic is None:
        return without_magics(_as_typed(code))
    body = code[magic.end() :]
    if magic[1] in PYTHON_CELL_MAGICS:
        return "\n" * magic[0].count("\n") + without_magics(_as_typed(body))
    if magic[1] in ("writefile", "file"):
        target, append = re.subn(r"(?<!\S)(?:-a|--append)(?!\S)", "", magic[2])
        name = _written_name(target.strip().strip("'\""))
        written[name] = (written.get(name, "") if append else "") + body
    return "\n" * code.count("\n")


def _written_name(target: str) -> str:
    """A path below the notebook: one that is elsewhere, such as Colab's /content/x.py, is put beside it."""
    path = posixpath.normpath(target.replace("\\", "/"))
    is_below = not re.match(r"/|~|\.\./|\w:", path) and path.count("/") < 5
    return path if is_below else posixpath.basename(path)


def _as_typed(code: str) -> str:
    """Drop what IPython drops from pasted code: the indent of the first line, and prompts."""
    if indent := re.match(r"\n*([ \t]+)[^\s#]", code):
        code = re.sub(rf"(?m)^{indent[1]}", "", code)
    if code.lstrip("\n").startswith(">>> "):
        code = re.sub(r"(?m)^(?:>>>|\.\.\.)(?: |$)", "", code)
    return code


def _parse(text: str) -> tuple[str, list[_Cell]] | None:
    if sum(map(text.count, ",[{")) > _JSON_VALUES:
        return None
    try:
        notebook = json.loads(text, strict=False)
        # Version 3 of the format has worksheets, and calls a code cell's text "input".
        cells = [cell for sheet in notebook.get("worksheets") or [notebook] for cell in sheet["cells"]]
        return _kernel(notebook.get("metadata")), [
            (cell.get("cell_type"), "".join(cell.get("source") or cell.get("input") or "")) for cell in cells
        ]
    except (ValueError, RecursionError, AttributeError, KeyError, TypeError):
        return None


def _kernel(metadata: Any) -> str:
    for section, key in (("kernelspec", "language"), ("language_info", "name"), ("kernelspec", "name")):
        try:
            name = metadata[section][key]
        except (KeyError, TypeError):
            continue
        # A kernel's name, unlike its language, may be anything: often it is that of an environment.
        if isinstance(name, str) and name and ((section, key) != ("kernelspec", "name") or name in _KERNELS):
            return name
    return "python"


def _salvage(text: str) -> tuple[str, list[_Cell]]:
    """Find the cells of a notebook that is not valid JSON, as after a cut-off upload or a merge conflict."""
    kernel = "python"
    cells: list[_Cell] = []
    cell: dict[str, str] = {}
    for key, value in _fields(text):
        if key == "language":
            kernel = value if value.lower() in _KERNELS else kernel
            continue
        cell["type" if key == "cell_type" else "text"] = value
        if len(cell) == 2:
            cells.append((cell.pop("type"), cell.pop("text")))
    if not any(kind == "code" for kind, _ in cells):
        raise Unreadable("is damaged, or is not a notebook. Open it in Jupyter, save it and hand it in again")
    return kernel, cells


def _fields(text: str) -> Iterator[tuple[str, str]]:
    for field in _FIELD.finditer(re.sub(r"(?m)^(?:<{7}|={7}|>{7}).*", "", text)):
        try:
            yield field[1], "".join(json.loads(line, strict=False) for line in re.findall(_JSON_STRING, field[2]))
        except ValueError:
            yield field[1], ""
