"""Answering one request inside the student's process."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from grader.runner import faults
from grader.runner.binding import RNG, SIZE, Binding
from grader.runner.python import loop
from grader.runner.python.errors import Failure
from grader.runner.python.results import Array, Reader, Unusable
from grader.runner.python.supply.numpy_random import rng_for
from grader.runner.python.supply.source import SUPPLY
from grader.runner.python.supply.watch import WATCH
from grader.runner.records import MAX_VALUES, TRACED_CALLS, Batch, Fault, Function, Request

_CHUNK = 8192  # calls between conversions, so that results never pile up as objects
_CHUNK_VALUES = 200_000


class Caller:
    """`explain` gives an exception's Failure, and its place in words."""

    def __init__(
        self,
        target: Callable[..., Any],
        function: Function,
        binding: Binding,
        file: str,
        clock: loop.Clock,
        explain: Callable[[BaseException], tuple[Failure, str | None]],
    ) -> None:
        self._target, self._function, self._file, self._explain = target, function, file, explain
        signature = loop.Signature(target)
        self._whole, self._layout = binding.whole, signature.layout(binding)
        self._clock = clock
        self._rng = rng_for(signature.default(binding, RNG))

    def answer(self, request: Request) -> Batch:
        started, call = time.monotonic(), faults.call_text(self._function, request.arguments)
        self._clock.start(request.seconds)
        WATCH.reset(strict=True)
        try:
            batch = self._attempt(request, call, heed_seeds=True)
            if SUPPLY.varied and SUPPLY.replayed():  # a varying seed came up twice by chance
                batch = self._attempt(request, call, heed_seeds=False)
        except BaseException as error:
            batch = Batch(fault=self._fault(error, call))
        if WATCH.forbidden:
            line = next((line for file, line in WATCH.places if file == self._file), None)
            batch = Batch(fault=faults.library_sampler(call, WATCH.forbidden, self._function, line))
        return replace(
            batch,
            uniforms=SUPPLY.used(),
            borrowed=WATCH.borrowed,
            reseeded=SUPPLY.replayed() > 0,
            threaded=SUPPLY.threaded,
            seconds=time.monotonic() - started,
        )

    def _fault(self, error: BaseException, call: str) -> Fault:
        if isinstance(error, Unusable):
            return error.fault
        failure, place = self._explain(error)
        if isinstance(error, MemoryError):
            return faults.out_of_memory(call, self._function)
        return faults.crashed(call, failure.error, place, failure.main_line, failure.trace)

    def _attempt(self, request: Request, call: str, heed_seeds: bool) -> Batch:
        SUPPLY.restart(request.seed, request.script)
        returns, once = self._function.returns, self._whole or self._function.returns == "value"
        SUPPLY.varied = once or not heed_seeds
        if request.count <= 0:
            return Batch(lengths=np.empty(0, np.int64) if returns == "arrivals" else None)
        most = MAX_VALUES if returns in ("arrivals", "value") else 2 * request.count if self._whole else 2
        reader = Reader(call, most)
        values = {name: loop.fresh(value) for name, value in request.arguments.items()}
        values |= {RNG: self._rng, SIZE: request.count}
        texts = loop.argument_text(self._layout, values)
        arguments = [values[argument] for _, argument in self._layout]
        marks = [0]

        def run(count: int, settle: bool, mark: str | None) -> list[Any]:
            ticks, results = self._clock.run(count)
            repeat = loop.compiled(texts, settle, mark)
            repeat(ticks, results, marks, self._target, reader.settle, loop.fresh, SUPPLY, SUPPLY.stream, *arguments)
            return results

        if once:
            batch = self._at_once(lambda: run(1, True, "stream")[0], reader, request.count)
        else:
            batch = self._one_by_one(run, reader, request.count)
        ends = np.fromiter(marks, np.int64, len(marks))
        return replace(batch, spent=ends[1:] - ends[:-1])

    def _at_once(self, call: Callable[[], Any], reader: Reader, count: int) -> Batch:
        returns = self._function.returns
        if returns == "value":
            return Batch(reader.value(call()), 1)
        if returns == "draw":
            return Batch(reader.sample(call(), count), count)
        if returns == "arrivals":
            values, lengths = reader.whole_paths(call(), count)
            if len(values) > MAX_VALUES:
                lengths = lengths[: int(np.searchsorted(np.cumsum(lengths), MAX_VALUES, "right"))]
            return Batch(values[: sum(lengths)], len(lengths), np.array(lengths, np.int64))
        values = reader.pairs(call(), count)
        if len(values) == count and not self._clock.expired():  # it takes the size to count numbers, not pairs
            values = np.concatenate([values, reader.pairs(call(), count)[:count]])
        return Batch(values, len(values) // 2)

    def _one_by_one(self, run: Callable[[int, bool, str | None], list[Any]], reader: Reader, count: int) -> Batch:
        returns = self._function.returns
        parts: list[Array] = []
        lengths: list[int] = []
        done = size = 0
        results = run(1, True, "stream")
        settle = isinstance(results[0], list | np.ndarray)
        mark = "supply" if SUPPLY.first_seeds else "stream"
        SUPPLY.replaying = True
        while True:
            if returns == "arrivals":
                values, counts = reader.paths(results)
            else:
                values, counts = reader.draws(results, 2 if returns == "pair" else 1), []
            if done and size + len(values) > MAX_VALUES:
                break
            parts.append(values)
            lengths += counts
            done, size = done + len(results), size + len(values)
            if done >= count or self._clock.expired():
                break
            chunk = min(count - done, _CHUNK, 1 + _CHUNK_VALUES * done // (size + 1))
            traced = done < TRACED_CALLS
            results = run(min(chunk, TRACED_CALLS - done), settle, mark) if traced else run(chunk, settle, None)
        return Batch(np.concatenate(parts), done, np.array(lengths, np.int64) if returns == "arrivals" else None)
