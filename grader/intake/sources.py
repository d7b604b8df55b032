"""One file of code, in any of its forms, to Source records."""

import re
from dataclasses import replace

from grader.intake import kinds, limits
from grader.intake.chunks import read_chunks
from grader.intake.magics import with_exported_cells, without_magics
from grader.intake.names import suffix
from grader.intake.notebooks import read_notebook
from grader.intake.python_text import python_text
from grader.intake.submission import Source
from grader.intake.tree import Unreadable
from grader.text import decode, source_text


def read_sources(path: str, content: bytes) -> list[Source]:
    """Read a file whose ending is one of `kinds.CODE`. Raises Unreadable."""
    sources = _by_form(path, content)
    if any(len(source.text) > limits.SOURCE_BYTES for source in sources):
        raise Unreadable(f"has more code than the limit of {limits.megabytes(limits.SOURCE_BYTES)}")
    # JSON can spell characters that no file of code can hold.
    return [replace(source, text=re.sub("[\0\ud800-\udfff]", "\ufffd", source.text)) for source in sources]


def _by_form(path: str, content: bytes) -> list[Source]:
    ending, seen = suffix(path), kinds.ending_by_content(content)
    # Renaming a file does not convert it, so the content counts for more than the name.
    if reason := kinds.why_not_code(seen or ""):
        raise Unreadable(reason)
    if seen == ".ipynb" or (ending == ".ipynb" and seen != ".py"):
        return read_notebook(path if ending == ".ipynb" else f"{path}.ipynb", decode(content).text)
    text = source_text(content)
    if seen == ".zip" or (seen is None and "\0" in text):
        raise Unreadable(f"is not a text file. {kinds.HAND_IN}")
    if ending in (".rmd", ".qmd"):
        return read_chunks(path, text)
    language = kinds.LANGUAGES.get(ending, "python")
    if language == "python":
        text = without_magics(with_exported_cells(python_text(content)))
    return [Source(path, language, text)]
