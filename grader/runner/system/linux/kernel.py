"""System calls that Python has no function for."""

import contextlib
import ctypes
import os
from typing import Any

SET_PARENT_DEATH_SIGNAL = 1
SET_SECCOMP = 22
SET_CHILD_SUBREAPER = 36
SET_NO_NEW_PRIVILEGES = 38

_LIBC = ctypes.CDLL(None, use_errno=True)


def call(name: str, *arguments: Any) -> int:
    result = getattr(_LIBC, name)(*(ctypes.c_long(item) if isinstance(item, int) else item for item in arguments))
    if result < 0:
        code = ctypes.get_errno()
        raise OSError(code, f"{name}: {os.strerror(code)}")
    return int(result)


def adopt_orphans() -> None:
    with contextlib.suppress(OSError):  # emulators lack it; orphans are then ended all the same, and reaped by init
        prctl(SET_CHILD_SUBREAPER, 1)


def prctl(option: int, first: Any, second: Any = 0) -> None:
    call("prctl", option, first, second, 0, 0)
