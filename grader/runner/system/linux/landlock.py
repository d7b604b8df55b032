"""Landlock: a process gives up every file but those on a list. See landlock(7)."""

import contextlib
import os
import stat
import struct
from collections.abc import Iterable

from grader.runner.system.linux import kernel

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446  # the same on every architecture that NumPy supports
_EXECUTE, _WRITE_FILE, _READ_FILE, LIST = 1, 2, 4, 8
_MAKE_DEVICE, _TRUNCATE = 1 << 6 | 1 << 11, 1 << 14
_FILE_RIGHTS = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
READ = _EXECUTE | _READ_FILE | LIST
WRITE = (1 << 15) - 1 & ~_MAKE_DEVICE
_RIGHTS_BY_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}  # and 16 from then on
_TCP = 3  # from version 4: bind and connect
_SCOPES = 3  # from version 6: abstract sockets and signals


def version() -> int:
    """0 where the kernel has no Landlock, or a container forbids it."""
    try:
        return kernel.call("syscall", _CREATE_RULESET, None, 0, 1)
    except OSError:
        return 0


def ruleset(rules: Iterable[tuple[str, int]], version: int) -> int:
    """Return a descriptor for `restrict`. A path that is absent or out of reach is left out."""
    handled = (1 << _RIGHTS_BY_VERSION.get(version, 16)) - 1
    attributes = struct.pack("QQQ", handled, _TCP if version >= 4 else 0, _SCOPES if version >= 6 else 0)
    descriptor = kernel.call("syscall", _CREATE_RULESET, attributes, len(attributes), 0)
    for path, rights in rules:
        with contextlib.suppress(FileNotFoundError, PermissionError, NotADirectoryError):
            target = os.open(path, os.O_PATH | os.O_NOFOLLOW)
            try:
                fitting = handled if stat.S_ISDIR(os.fstat(target).st_mode) else handled & _FILE_RIGHTS
                kernel.call("syscall", _ADD_RULE, descriptor, 1, struct.pack("=Qi", rights & fitting, target), 0)
            finally:
                os.close(target)
    return descriptor


def restrict(descriptor: int) -> None:
    kernel.call("syscall", _RESTRICT_SELF, descriptor, 0)
