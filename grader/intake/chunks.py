"""R Markdown and Quarto documents to Source records."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.intake.kinds import defined_names
from grader.intake.submission import Source
from grader.intake.tree import Unreadable

_OPENING = re.compile(r"([ \t>]*)`{3,}[ \t]*(\{?)[ \t]*(r|python)(?![\w-])(.*)", re.IGNORECASE)
_CLOSING = re.compile(r"[ \t>]*`{3,}\s*$")
_NOT_RUN = re.compile(r"\beval *[=:] *(?:FALSE|F|false)\b")


@dataclass(frozen=True)
class _Chunk:
    number: int
    language: str
    start: int  # the index of its first line of code in the document
    lines: list[str]
    runs: bool  # when the document is rendered


def read_chunks(path: str, text: str) -> list[Source]:
    """A Source for the R chunks and one for the Python chunks, each with all other lines blank."""
    lines = text.split("\n")
    chunks = list(_chunks(lines))
    sources: list[Source] = []
    for language in ("r", "python"):
        if wanted := _wanted([chunk for chunk in chunks if chunk.language == language]):
            code = [""] * len(lines)
            for chunk in wanted:
                code[chunk.start : chunk.start + len(chunk.lines)] = chunk.lines
            cells = tuple((chunk.start + 1, chunk.number) for chunk in wanted)
            sources.append(Source(f"{path}.py" if sources else path, language, "\n".join(code), cells))
    if not sources:
        raise Unreadable("has no code. Put the code in chunks that start with ```{r} and end with ```")
    return sources


def _wanted(chunks: list[_Chunk]) -> list[_Chunk]:
    """The chunks that run, and those only shown that define something new: an answer may be set to eval=FALSE."""
    defined = {name for chunk in chunks if chunk.runs for name in defined_names("\n".join(chunk.lines))}
    return [chunk for chunk in chunks if chunk.runs or defined_names("\n".join(chunk.lines)) - defined]


def _chunks(lines: list[str]) -> Iterator[_Chunk]:
    openings = [(index, match) for index, line in enumerate(lines) if (match := _OPENING.match(line))]
    bounds = [index for index, _ in openings[1:]] + [len(lines)]  # a chunk that is left open ends at the next one
    for number, ((index, opening), bound) in enumerate(zip(openings, bounds, strict=False), 1):
        indent, brace, language, options = opening.groups()
        end = next((end for end in range(index + 1, bound) if _CLOSING.match(lines[end])), bound)
        code = [line.removeprefix(indent) for line in lines[index + 1 : end]]
        options += " ".join(line for line in code if line.startswith("#|"))
        yield _Chunk(number, language.lower(), index + 1, code, runs=bool(brace) and not _NOT_RUN.search(options))
