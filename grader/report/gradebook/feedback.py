"""The zip for Moodle's "Upload multiple feedback files in a zip"."""

import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from grader.intake.entry import Entry

_UNIX = 3


def write_feedback_zip(target: BinaryIO, entries: Iterable[Entry], report_path: Callable[[str], Path]) -> None:
    """Put the report of each entry from Moodle under the name of its download. Equal reports give equal bytes."""
    with zipfile.ZipFile(target, "w") as archive:
        for entry in entries:
            if entry.feedback_prefix:
                info = zipfile.ZipInfo(f"{entry.feedback_prefix}feedback.html")  # its date is fixed, in 1980
                info.create_system, info.external_attr = _UNIX, 0o100644 << 16
                archive.writestr(info, report_path(entry.id).read_bytes(), zipfile.ZIP_DEFLATED)
