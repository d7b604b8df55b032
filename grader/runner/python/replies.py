"""Reading what a student's process sends. It may be anything, so every field is checked and bounded."""

import json
import math
import time
from typing import Any, TypeVar

from grader.runner.faults import shorten
from grader.runner.records import (
    MAX_VALUES,
    TRACED_CALLS,
    TRACED_UNIFORMS,
    Batch,
    Fault,
    Function,
    Loaded,
    Request,
    RunnerError,
    Skipped,
    Stopped,
)
from grader.runner.system.process import Process

T = TypeVar("T")
_CAUSES = ("missing", "crash", "memory", "not_a_number", "wrong_count", "library_sampler")
_TRANSFER_SECONDS = 10


def message(process: Process, deadline: float) -> dict[str, Any]:
    try:
        found = json.loads(process.receive_line(deadline, 2**18))
    except (ValueError, RecursionError):
        raise Stopped("garbled") from None
    require(isinstance(found, dict))
    if "memory" in found:
        raise Stopped("memory")
    if "error" in found:
        raise RunnerError(f"The process for student code failed: {shorten(field(found, 'error', str))}")
    return dict(found)


def require(condition: object) -> None:
    if not condition:
        raise Stopped("garbled")


def field(fields: Any, name: str, kind: type[T]) -> T:
    value = fields.get(name) if isinstance(fields, dict) else None
    if type(value) is not kind:
        raise Stopped("garbled")
    return value


def number(fields: Any, name: str, most: int) -> int:
    value = field(fields, name, int)
    require(0 <= value <= most)
    return value


def loaded(fields: dict[str, Any], file: str) -> Loaded:
    skipped = [
        Skipped(*(shorten(field(item, name, str)) for name in ("file", "place", "code", "reason")))
        for item in field(fields, "skipped", list)[:100]
    ]
    library = None if fields.get("library") is None else shorten(field(fields, "library", str), 80)
    return Loaded(file, _line(fields), "python", field(fields, "whole", bool), tuple(skipped), library, _fault(fields))


def batch(process: Process, fields: dict[str, Any], function: Function, request: Request) -> Batch:
    import numpy as np  # late, as in `records`

    from grader.runner.uniforms import Uniforms

    deadline = time.monotonic() + _TRANSFER_SECONDS

    def array(count: int, dtype: str) -> Any:
        return np.frombuffer(process.receive(8 * count, deadline), dtype)

    seconds = field(fields, "seconds", float)
    require(math.isfinite(seconds) and seconds >= 0)
    facts: dict[str, Any] = {
        "uniforms": number(fields, "uniforms", 2**62),
        "borrowed": field(fields, "borrowed", bool),
        "reseeded": field(fields, "reseeded", bool),
        "threaded": field(fields, "threaded", bool),
        "seconds": seconds,
    }
    if fault := _fault(fields):
        return Batch(fault=fault, **facts)
    draws = number(fields, "draws", max(request.count, 0))
    values = array(number(fields, "values", MAX_VALUES), "float64")
    spent = array(number(fields, "spent", TRACED_CALLS), "int64")
    require(np.isfinite(values).all() and (spent >= 0).all())
    lengths = None
    if function.returns == "arrivals":
        lengths = array(draws, "int64")
        require(((lengths >= 0) & (lengths <= len(values))).all() and lengths.sum() == len(values))
    elif function.returns != "value":
        require(len(values) == draws * (2 if function.returns == "pair" else 1))
    leading = Uniforms(request.seed, request.script).take(TRACED_UNIFORMS)
    return Batch(values, draws, lengths, spent=spent, leading=leading, **facts)


def _line(fields: dict[str, Any]) -> int | None:
    return None if fields.get("line") is None else number(fields, "line", 10**8)


def _fault(fields: dict[str, Any]) -> Fault | None:
    if fields.get("fault") is None:
        return None
    fault = field(fields, "fault", dict)
    require(field(fault, "cause", str) in _CAUSES)
    texts = shorten(field(fault, "message", str), 1500), shorten(field(fault, "trace", str), 3000)
    return Fault(fault["cause"], texts[0], _line(fault), texts[1])
