"""A function loaded in R or Octave."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from grader.intake.submission import Source
from grader.runner import faults
from grader.runner.binding import RNG, SIZE, Parameter, bind
from grader.runner.interpreted import shapes
from grader.runner.interpreted.channel import NUMBERS_PER_FILE, Channel
from grader.runner.interpreted.failures import not_loaded, read_failure, to_fault
from grader.runner.interpreted.language import Plan
from grader.runner.interpreted.loading import START_SECONDS, Loading, load, seed_words
from grader.runner.interpreted.statements import Statement
from grader.runner.records import (
    GRACE_SECONDS,
    MAX_VALUES,
    TRACED_CALLS,
    TRACED_UNIFORMS,
    Batch,
    Fault,
    Function,
    Loaded,
    Request,
    Session,
    Stopped,
    Unloaded,
)
from grader.runner.system.host import Host

MAX_STATEMENTS = 2000
_HANDOVER_SECONDS = 20.0  # for the harness to count and write what the calls gave


def refusal(source: Source, statements: Sequence[Statement]) -> Session | None:
    """Working out what is needed takes time in the grader's own process, so its size is bounded."""
    if len(statements) <= MAX_STATEMENTS:
        return None
    message = f"{source.path} and the files that it uses have more than {MAX_STATEMENTS:,} top-level statements."
    fault = Fault("crash", f"{message} Hand in the functions without pasted data or output.", review=True)
    return Unloaded(Loaded(source.path, language=source.language, fault=fault))


def open_session(host: Host, plan: Plan, source: Source, function: Function, seed: int) -> Session:
    lines = [s.line for s in plan.statements if s.defines == function.name and s.source == source]
    loaded = Loaded(source.path, lines[-1] if lines else None, source.language)
    try:
        channel, loading = load(host, plan, function, seed)
    except Stopped as stop:
        return Unloaded(replace(loaded, fault=faults.stopped(f"Loading {source.path}", function, stop)))
    loaded = replace(loaded, skipped=loading.skipped(plan), library=loading.library)
    session = _Session(channel, plan, loading, source, function, loaded)
    try:
        fault = session.find_function()
    except Stopped as stop:
        fault = faults.stopped(f"Loading {source.path}", function, stop)
    except BaseException:
        session.close()
        raise
    if fault:
        session.close()
        return Unloaded(replace(loaded, fault=fault))
    return session


class _Session:
    def __init__(
        self, channel: Channel, plan: Plan, loading: Loading, source: Source, function: Function, loaded: Loaded
    ) -> None:
        self._channel, self._plan, self._loading, self._source = channel, plan, loading, source
        self._function = function
        self._folder = channel.process.folder
        self._spent: Batch | None = None
        self.loaded = loaded

    def find_function(self) -> Fault | None:
        """The reply lists the parameters as NAME, NAME=null, NAME=value or `...`."""
        function, line, known = self._function, self.loaded.line, self._plan.parameters is not None
        reply = self._channel.ask(time.monotonic() + START_SECONDS, "find", function.name, known)
        if reply.kind != "function":
            failures = [failure for failed, failure in self._loading.failed.items() if function.name in failed.assigns]
            failure = failures[-1] if failures else read_failure(reply, self._plan, self._folder)
            return not_loaded(function, self._source, failure)
        fields = reply.fields if self._plan.parameters is None else self._plan.parameters
        self._parameters = [_parameter(field) for field in fields if field != "..."]
        binding = bind(function, self._parameters, variadic="..." in fields)
        if binding is None:
            return faults.wrong_arguments(function, [field.partition("=")[0] for field in fields], line)
        self._binding = binding
        self.loaded = replace(self.loaded, whole=binding.whole)
        return None

    def draw(self, request: Request) -> Batch:
        if self._spent:
            return self._spent
        if request.count <= 0:
            return Batch(lengths=np.empty(0, np.int64) if self._function.returns == "arrivals" else None)
        call = faults.call_text(self._function, request.arguments)
        start = time.monotonic()
        try:
            outcome = self._draw(call, request, request.count)
        except Stopped as stop:
            outcome = faults.stopped(call, self._function, stop)
        if isinstance(outcome, Fault):
            self.close()
            self._spent = Batch(fault=outcome, seconds=time.monotonic() - start)
            return self._spent
        return replace(outcome, seconds=time.monotonic() - start)

    def close(self) -> None:
        self._channel.process.close()

    def _draw(self, call: str, request: Request, size: int) -> Batch | Fault:
        whole, function = self.loaded.whole, self._function
        settings = {
            "seed": seed_words(request.seed),
            "script": list(request.script or ()),
            "calls": 1 if whole else request.count,
            "whole": whole,
            "replays": not whole and function.returns != "value",
            "width": shapes.WIDTHS[function.returns],
            "paths": function.returns == "arrivals",
            "seconds": request.seconds,
            "traced_calls": TRACED_CALLS,
            "traced_uniforms": TRACED_UNIFORMS,
            "max_values": MAX_VALUES,
            "per_file": NUMBERS_PER_FILE,
        }
        self._channel.restart_stream(request.seed, request.script)
        deadline = time.monotonic() + max(request.seconds, 0) + GRACE_SECONDS
        reply = self._channel.ask(deadline, "draw", self._arguments(request, size), settings)
        if reply.kind == "called":
            reply = self._channel.listen(time.monotonic() + _HANDOVER_SECONDS)
        if reply.kind == "drawn":
            counts = reply.counts(7)
            if whole and function.returns == "pair" and counts[3] == size == request.count:
                return self._draw(call, request, 2 * size)  # it takes the size to count numbers, not pairs
            return self._batch(call, request, counts)
        if reply.kind == "nothing":
            return faults.returned_nothing(call, self._plan.language.nothing)
        failure = read_failure(reply, self._plan, self._folder)
        return to_fault(reply, failure, call, function, self._source, list(self._loading.failed.items()))

    def _arguments(self, request: Request, size: int) -> Any:
        language = self._plan.language
        values = {**request.arguments, RNG: language.uniform, SIZE: size}
        named = {parameter: values[argument] for parameter, argument in self._binding.named.items()}
        return language.arguments(self._parameters, named, [values[argument] for argument in self._binding.rest])

    def _batch(self, call: str, request: Request, counts: list[int]) -> Batch | Fault:
        uniforms, borrowed, reseeded, *sizes = counts
        values, parts, spent, leading = self._channel.numbers(sizes)
        if not all(((array >= 0) & (array < 2**53)).all() for array in (parts, spent)) or parts.sum() != len(values):
            raise Stopped("garbled")
        lengths = parts.astype(np.int64)
        if self.loaded.whole:
            draws, checked = request.count, shapes.from_sample(call, self._function, values, lengths, request.count)
        else:
            draws, checked = len(lengths), shapes.from_calls(call, self._function, values, lengths)
        if isinstance(checked, Fault):
            return checked
        if draws > request.count or not ((leading >= 0) & (leading <= 1)).all():
            raise Stopped("garbled")
        return Batch(
            values=checked,
            draws=draws,
            lengths=lengths if self._function.returns == "arrivals" else None,
            uniforms=uniforms,
            spent=spent[:TRACED_CALLS].astype(np.int64),
            leading=leading[:TRACED_UNIFORMS],
            borrowed=bool(borrowed),
            reseeded=bool(reseeded),
        )


def _parameter(field: str) -> Parameter:
    name, _, default = field.partition("=")
    return Parameter(name, "null" if default == "null" else "value" if default else "required")
