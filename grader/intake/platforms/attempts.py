"""What the platforms' downloads have in common: several files, and several attempts, for each student."""

from collections.abc import Sequence
from dataclasses import replace

from grader.intake.entry import Ignored
from grader.intake.tree import Folder, Node, Unreadable, Unusable

Attempts = Sequence[tuple[str, Node]]  # each node with the time of its attempt, in a form that sorts


def own_files(node: Node, name: str | None) -> list[Node]:
    """The student's files in a node: itself, under the name that they gave it, or else the content of their folder."""
    if name:
        return [replace(node, name=name)]
    if not isinstance(node, Folder):
        return [node]
    try:
        return node.children()
    except Unreadable as error:
        return [Unusable(node.name, str(error))]


def latest_attempt(attempts: Attempts) -> tuple[list[Node], list[Ignored], tuple[str, ...]]:
    """The nodes of the latest attempt, those of the others, and a note if there were others."""
    times = {time for time, _ in attempts}
    latest = max(times)
    return (
        [node for time, node in attempts if time == latest],
        [Ignored(node.name, "is from an earlier attempt") for time, node in attempts if time != latest],
        (f"The latest of {len(times)} attempts was graded.",) if len(times) > 1 else (),
    )
