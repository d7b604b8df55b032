"""Moodle: a folder `Name_participant_assignsubmission_file` for each student, or files whose names start so."""

import re
from collections import defaultdict
from collections.abc import Sequence

from grader.intake.entry import Download, Entry, Student
from grader.intake.platforms.attempts import own_files
from grader.intake.tree import Folder, Node

NAME = "Moodle"

_NAME = re.compile(r"(?P<student>.*?)_(?P<id>\d+)_assignsubmission_(?P<plugin>[a-z]+)(?:_(?P<file>.*))?")


def read(nodes: Sequence[Node]) -> Download:
    download = Download()
    parts: dict[tuple[str, str], list[tuple[re.Match[str], Node]]] = defaultdict(list)
    for node in nodes:
        if match := _NAME.fullmatch(node.name):
            parts[match["id"], match["student"]].append((match, node))
        else:
            download.foreign.append(node)
    for (id, student), own in parts.items():
        files = tuple(file for match, node in own for file in own_files(node, match["file"]))
        match, node = min(own, key=lambda part: part[0]["plugin"] != "file")  # the files, rather than typed text
        is_flat = match["file"] or not isinstance(node, Folder)
        prefix = f"{node.name[: match.end('plugin')]}_" if is_flat else f"{node.name}/"
        download.entries.append(Entry(id, node.name, files, (Student(student, (id,)),), NAME, feedback_prefix=prefix))
    return download
