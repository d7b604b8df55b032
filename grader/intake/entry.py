"""One student's, or one group's, part of a class."""

from dataclasses import dataclass, field

from grader.intake.reading import read_nodes
from grader.intake.submission import Submission
from grader.intake.tree import Node


@dataclass(frozen=True)
class Student:
    name: str
    ids: tuple[str, ...]  # whatever a gradebook may know them by, the most reliable first


@dataclass(frozen=True)
class Entry:
    id: str  # distinct within the class, also as a file name
    origin: str  # its name in the download
    nodes: tuple[Node, ...] = field(repr=False, compare=False)
    students: tuple[Student, ...]
    platform: str | None = None
    late: bool = False
    feedback_prefix: str = ""  # Moodle takes a file whose path starts so as feedback for this student
    notes: tuple[str, ...] = ()  # sentences for staff

    @property
    def name(self) -> str:
        return ", ".join(student.name for student in self.students if student.name)

    def read(self) -> Submission:
        """Read the files now. The class must still be open."""
        return read_nodes(self.id, self.nodes)


@dataclass(frozen=True)
class Ignored:
    path: str  # in the download
    reason: str  # completes a sentence that starts with the path


@dataclass
class Download:
    """What a platform makes of the top level of a class."""

    entries: list[Entry] = field(default_factory=list)
    ignored: list[Ignored] = field(default_factory=list)
    foreign: list[Node] = field(default_factory=list)  # not named as this platform names things
