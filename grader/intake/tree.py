"""Folders and zips as one lazy tree. Nothing is unpacked to disk, and no link is followed."""

import io
import os
import re
import stat
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from grader.intake import limits
from grader.intake.names import readable
from grader.text import decode

# What the system and zipfile raise on damaged input.
_DAMAGE = (OSError, EOFError, ValueError, OverflowError, RuntimeError, zipfile.BadZipFile, zlib.error)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800  # flags of a zip entry
_LINK = "is a link, and links are not followed"


class Unreadable(Exception):
    """The text completes a sentence that starts with the name of the file."""


class Inaccessible(Unreadable):
    """The disk or the zip that holds the file failed to give it."""


@dataclass(frozen=True)
class File:
    name: str
    size: int
    open: Callable[[], IO[bytes]]

    def read(self, limit: int) -> bytes:
        if self.size > limit:
            raise Unreadable(f"is larger than the limit of {limits.megabytes(limit)}")
        content = io.BytesIO()
        try:
            with self.open() as stream:
                # In pieces, and never past the stated size, which a zip may understate.
                while piece := stream.read(min(limits.MB, self.size - content.tell())):
                    content.write(piece)
        except _DAMAGE as error:
            raise _unreadable(error) from error
        return content.getvalue()

    def lines(self) -> Iterator[str]:
        """Read a platform's own text file, which is in Unicode and may be too large to hold."""
        try:
            with self.open() as stream:
                start = decode(stream.read(64))
                stream.seek(len(start.bom))
                yield from io.TextIOWrapper(stream, "utf-8" if start.guessed else start.encoding, "replace")
        except _DAMAGE as error:
            raise _unreadable(error) from error


@dataclass(frozen=True)
class Folder:
    name: str
    children: Callable[[], list["Node"]]  # in order of name; raises Unreadable


@dataclass(frozen=True)
class Unusable:
    name: str
    reason: str  # completes a sentence that starts with the name


Node = File | Folder | Unusable
_Member = tuple[str, zipfile.ZipInfo]  # the part of its path that is below some folder, and the entry


def on_disk(path: Path, ignore: Collection[Path] = ()) -> Node:
    """The tree at a path that the user gave, without the `ignore` paths below it. The path itself may be a link."""
    real = Path(os.path.realpath(path))
    return _disk_node(real, path.name or real.name, {Path(os.path.realpath(other)) for other in ignore})


def _disk_node(path: Path, name: str, ignore: Collection[Path]) -> Node:
    name = readable(name)
    try:
        status = path.lstat()
    except OSError as error:
        return Unusable(name, str(_unreadable(error)))
    is_junction = getattr(status, "st_reparse_tag", 0) == getattr(stat, "IO_REPARSE_TAG_MOUNT_POINT", None)
    if stat.S_ISLNK(status.st_mode) or is_junction:
        return Unusable(name, _LINK)
    if stat.S_ISDIR(status.st_mode):
        return Folder(name, partial(_disk_children, path, ignore))
    if stat.S_ISREG(status.st_mode):
        return File(name, status.st_size, lambda: path.open("rb"))
    return Unusable(name, "is not an ordinary file")


def _disk_children(folder: Path, ignore: Collection[Path]) -> list[Node]:
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (readable(path.name), path.name))
    except OSError as error:
        raise _unreadable(error) from error
    return [_disk_node(path, path.name, ignore) for path in paths if path not in ignore]


def open_zip(source: Path | IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(source)
    except PermissionError as error:
        raise _unreadable(error) from error
    except _DAMAGE as error:
        raise Unreadable("is damaged, or is not a zip") from error


def in_zip(archive: zipfile.ZipFile) -> list[Node]:
    """The top level of a zip. An entry that points outside it is Unusable, under its whole name."""
    inside: list[_Member] = []
    outside: list[Node] = []
    for info in archive.infolist():
        name = _member_name(info)
        if _points_outside(name):
            outside.append(Unusable(name, "points outside the zip"))
        elif name != "/":
            inside.append((re.sub(r"(?<![^/])(?:\.?/)+", "", name), info))
    return outside + _zip_children(archive, inside)


def entry_count(content: bytes) -> int:
    """At least the number of a zip's entries. Counting signatures is quick, where listing millions fills the memory."""
    return content.count(b"PK\x01\x02")


def unzip(content: bytes) -> list[Node]:
    """The top level of a student's zip, which is refused whole when it breaks a rule."""
    if entry_count(content) > limits.ZIP_ENTRIES:
        raise Unreadable(f"has more than the limit of {limits.ZIP_ENTRIES:,} entries")
    archive = open_zip(io.BytesIO(content))
    for name in map(_member_name, archive.infolist()):
        if _points_outside(name):
            raise Unreadable(f"has an entry that points outside the zip, {name[:100]!r}")
    return in_zip(archive)


def _points_outside(name: str) -> bool:
    # Dropbox and others store the root itself as "/".
    return re.search(r"^/.|^[A-Za-z]:/|(?:^|/)\.\.(?:/|$)", name, re.DOTALL) is not None


def _member_name(info: zipfile.ZipInfo) -> str:
    name = info.filename
    if not info.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name.encode("cp437").decode("utf-8")
    return readable(name).replace("\\", "/")


def _zip_children(archive: zipfile.ZipFile, members: list[_Member]) -> list[Node]:
    nodes: list[Node] = []
    folders: dict[str, list[_Member]] = defaultdict(list)
    for path, info in members:
        name, slash, rest = path.partition("/")
        if slash:
            folders[name].append((rest, info))
        elif name:
            nodes.append(_zip_file(archive, name, info))
    nodes += [Folder(name, partial(_zip_children, archive, below)) for name, below in folders.items()]
    return sorted(nodes, key=lambda node: node.name)


def _zip_file(archive: zipfile.ZipFile, name: str, info: zipfile.ZipInfo) -> Node:
    if stat.S_ISLNK(info.external_attr >> 16):
        return Unusable(name, _LINK)
    if info.flag_bits & _ENCRYPTED:
        return Unusable(name, "is locked with a password")
    # zipfile puts no bound on what a few bytes of bzip2 or LZMA unpack to.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return Unusable(name, "is packed in an unusual way: make the zip with the standard method, Deflate")
    return File(name, info.file_size, lambda: archive.open(info))


def _unreadable(error: Exception) -> Inaccessible:
    # The error's own text would hold a path of this machine.
    reason = error.strerror if isinstance(error, OSError) else None
    return Inaccessible(f"could not be read ({reason.lower()})" if reason else "is damaged")
