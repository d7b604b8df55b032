"""Tar archives, packed again as zips so that one set of rules holds for both."""

import gzip
import io
import tarfile
import zipfile
import zlib

from grader.intake import limits
from grader.intake.names import readable
from grader.intake.tree import Unreadable


def is_tar(name: str) -> bool:
    return name.lower().endswith((".tar", ".tar.gz", ".tgz"))


def unpacked(content: bytes) -> bytes:
    """The plain tar, cut off just past the limit."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.TAR_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise Unreadable("is damaged") from error


def as_zip(tar: bytes) -> bytes:
    if len(tar) > limits.TAR_BYTES:
        raise Unreadable(f"unpacks to more than the limit of {limits.megabytes(limits.TAR_BYTES)}")
    packed = io.BytesIO()
    files: dict[str, bytes] = {}  # a later entry replaces an earlier one of its name
    try:
        # As a stream, which cannot be sent back to an earlier entry.
        with tarfile.open(fileobj=io.BytesIO(tar), mode="r|", encoding="utf-8") as archive:
            for member in archive:
                if member.isfile() and not member.issparse() and (file := archive.extractfile(member)):
                    files[readable(member.name)[:4096]] = file.read(min(member.size, len(tar)))
        with zipfile.ZipFile(packed, "w") as target:
            for name, content in files.items():
                target.writestr(zipfile.ZipInfo(name), content)
    except (tarfile.TarError, ValueError, OverflowError, IndexError, RecursionError) as error:
        raise Unreadable("is damaged, or is not a tar archive") from error
    return packed.getvalue()
