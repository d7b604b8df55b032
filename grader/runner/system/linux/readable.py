"""What student code may read: programs and libraries, less whatever is private."""

import contextlib
import glob
import os
import sys
from collections.abc import Iterable, Iterator, Sequence

from grader.runner.system.launch import importable_folders, package_folder
from grader.runner.system.linux.landlock import LIST, READ, WRITE

# Never a whole prefix: a course's files may lie in /usr/src, or beside a virtual environment's `lib`.
_UNDER_PREFIX = ("bin", "lib", "lib32", "lib64", "libexec", "share", "pyvenv.cfg")
_SYSTEM = (
    *("/etc/ld.so.cache", "/etc/localtime", "/etc/timezone", "/etc/fonts", "/var/cache/fontconfig"),
    *("/dev/zero", "/dev/random", "/dev/urandom", "/proc/cpuinfo", "/proc/meminfo", "/sys/devices/system/cpu"),
    *("/nix/store", "/gnu/store"),
)
Rules = list[tuple[str, int]]


def rules(extra: Iterable[str], private: Sequence[str], scratch: str) -> tuple[Rules, Rules]:
    """Give a few rules that only leave out `scratch`, and the many that leave out what is private.

    In those, a folder that holds something private is replaced by its other entries, as Landlock can only grant.
    """
    prefixes = ("/", "/usr", "/usr/local", sys.prefix, sys.base_prefix)
    libraries = [os.path.realpath(folder) for folder in importable_folders()]
    paths = [*(os.path.join(prefix, name) for prefix in prefixes for name in _UNDER_PREFIX), *_SYSTEM, *libraries]
    paths += [folder for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":") if _holds_libraries(folder)]
    roots = {os.path.realpath(path) for path in (*paths, *extra) if os.path.exists(path)}
    hidden = [*private, *_own_folders(libraries)]
    # One that lies in a private folder, as a virtual environment in the course's, is needed all the same.
    roots = {root for root in roots if not any(_covers(other, root, hidden) for other in roots)}
    granted = [(path, READ) for root in sorted(roots) for path in _without(root, hidden)]
    # Importing lists a folder. That shows the names of private files below it, but not what they hold.
    listed = [(folder, LIST) for folder in libraries if any(_within(path, folder) for path in hidden)]
    rough = [(path, READ) for root in roots for path in _without(root, [scratch])]
    return [*rough, (os.devnull, WRITE)], [*granted, *listed, (os.devnull, WRITE)]


def _holds_libraries(folder: str) -> bool:
    return os.path.isabs(folder) and any(glob.iglob(os.path.join(glob.escape(folder), "lib*.so*")))


def _own_folders(libraries: Sequence[str]) -> list[str]:
    homes = {str(package_folder().parent), *libraries}
    folders = [os.path.join(home, name) for home in homes for name in ("grader", "reference", "assignments")]
    return [os.path.realpath(folder) for folder in folders if os.path.isdir(folder)]


def _covers(outer: str, inner: str, hidden: Sequence[str]) -> bool:
    between = any(_within(path, outer) and _within(inner, path) for path in hidden)
    return outer != inner and _within(inner, outer) and not between


def _without(path: str, hidden: Sequence[str]) -> Iterator[str]:
    inside = [item for item in hidden if _within(item, path)]
    if not inside:
        yield path
    elif path not in inside:
        with contextlib.suppress(OSError), os.scandir(path) as entries:
            for entry in entries:
                if not entry.is_symlink():
                    yield from _without(entry.path, inside)


def _within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip("/") + "/")
