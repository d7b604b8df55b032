"""Gradescope's export: folders `submission_N`, and `submission_metadata.yml`, which says whose they are."""

import re
from collections.abc import Sequence
from typing import Any

import yaml

from grader.intake import limits
from grader.intake.entry import Download, Entry, Student
from grader.intake.tree import File, Node, Unreadable
from grader.text import source_text

NAME = "Gradescope"

_METADATA = "submission_metadata.yml"
_NAME = re.compile(r"submission_(\d+)")
# The list is cut out before parsing: the results of every past run are beside it, and can take hundreds of megabytes.
_SUBMITTERS = re.compile(r"^( +)['\"]?:submitters['\"]?:.*\n(?:\1[- ].*\n|\n)*", re.MULTILINE)
_KEY = re.compile(r"^['\"]?(submission_\d+)['\"]?:", re.MULTILINE)


def read(nodes: Sequence[Node]) -> Download:
    metadata = next((node for node in nodes if node.name == _METADATA and isinstance(node, File)), None)
    if metadata is None:
        return Download(foreign=list(nodes))
    records = _records(metadata)
    download = Download()
    for node in nodes:
        if match := _NAME.fullmatch(node.name):
            download.entries.append(_entry(node, match[1], _students(records.get(node.name, ""))))
        elif node is not metadata:
            download.foreign.append(node)
    return download


def _entry(node: Node, number: str, students: tuple[Student, ...]) -> Entry:
    if not students:
        note = f"{_METADATA} does not say who handed this in."
        return Entry(number, node.name, (node,), (Student("", ()),), NAME, notes=(note,))
    # The submission's number changes with each attempt, and overrides need an id that lasts.
    id = "+".join(sorted(student.ids[0] for student in students if student.ids)) or number
    return Entry(id, node.name, (node,), students, NAME)


def _records(metadata: File) -> dict[str, str]:
    try:
        pieces = _KEY.split(source_text(metadata.read(limits.READ_BYTES)) + "\n")
    except Unreadable:
        return {}
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))


def _students(record: str) -> tuple[Student, ...]:
    # Past attempts have lists of their own, further indented.
    block = min(_SUBMITTERS.finditer(record), key=lambda match: len(match[1]), default=None)
    try:
        # BaseLoader keeps every value as text, so an id keeps its leading zeros.
        people = yaml.load(block[0], yaml.BaseLoader)[":submitters"] if block else []
        return tuple(
            Student(_text(person, ":name"), tuple(filter(None, (_text(person, ":sid"), _text(person, ":email")))))
            for person in people
        )
    except (yaml.YAMLError, AttributeError, TypeError):
        return ()


def _text(person: Any, key: str) -> str:
    value = person.get(key, "").strip()
    return "" if value in ("~", "null") else str(value)
