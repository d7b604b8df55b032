"""What a function returned, as plain numbers, or the fault in it."""

import itertools
import math
import numbers
import struct
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grader.runner import faults
from grader.runner.records import MAX_VALUES, Fault

Array = NDArray[np.float64]
_MAX_DEPTH = 8
_SURPLUS = 1000  # how far a generator is followed past the values that are due


class Unusable(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


class Reader:
    """Reads the results of one case. `call` is the call as text."""

    def __init__(self, call: str, most: int = MAX_VALUES) -> None:
        self._call, self._most = call, min(most + _SURPLUS, MAX_VALUES)

    def settle(self, result: Any) -> Any:
        """Run a generator now, and copy what the next call could overwrite."""
        if isinstance(result, list | np.ndarray):
            return result.copy()
        if isinstance(result, Iterator):
            items = list(itertools.islice(result, self._most + 1))
            if len(items) > self._most:
                raise Unusable(faults.too_many_values(self._call, self._most))
            return items
        return result

    def draws(self, results: list[Any], width: int) -> Array:
        """Many calls, each of which gave `width` numbers."""
        values = _scalars(results) if width == 1 and isinstance(results[0], int | float) else _regular(results)
        if values is None or values.size != width * len(results):
            values = np.concatenate([self._exactly(result, width) for result in results])
        return self._finite(values.ravel())

    def sample(self, result: Any, count: int) -> Array:
        return self._finite(self._exactly(result, count))

    def pairs(self, result: Any, count: int) -> Array:
        """`count` pairs as rows, as two columns or end to end; or `count` numbers, which is half as many pairs."""
        values = self._flat(result)
        if len(values) != 2 * count and (len(values) != count or count % 2):
            raise Unusable(self._miscounted(result, len(values), 2 * count))
        parts = _parts(result)
        if len(parts) == 2 and len(values) > 2 and (len(values) > 4 or isinstance(result, tuple)):
            halves = [self._flat(part) for part in parts]
            if len(halves[0]) != len(halves[1]):
                raise Unusable(faults.with_extras(self._call))
            values = np.column_stack(halves).ravel()
        return self._finite(values)

    def paths(self, results: list[Any]) -> tuple[Array, list[int]]:
        if set(map(type, results)) <= {list, tuple}:
            values = _regular(list(itertools.chain.from_iterable(results)))
            if values is not None and values.ndim == 1:
                return self._finite(values), list(map(len, results))
        each = [self._path(result) for result in results]
        return self._finite(np.concatenate(each)), list(map(len, each))

    def whole_paths(self, result: Any, count: int) -> tuple[Array, list[int]]:
        self._flat(result[:1] if isinstance(result, list) else result)
        parts = _parts(result)
        if not all(np.iterable(part) for part in parts) or len(parts) != count:
            message = f"{self._call} should return {count:,} paths, each a list of arrival times."
            raise Unusable(Fault("wrong_count", message))
        return self.paths(parts)

    def value(self, result: Any) -> Array:
        return self._finite(self._flat(result))

    def _path(self, result: Any) -> Array:
        values = self._flat(result)
        if not np.iterable(result):
            message = f"{self._call} returned a single number, where a list of arrival times was expected."
            raise Unusable(Fault("wrong_count", message))
        if _has_extras(result):
            raise Unusable(faults.with_extras(self._call))
        if len(values) > max(len(_parts(result)), *getattr(result, "shape", (0,))):
            message = f"{self._call} returned a table, where one list of arrival times was expected."
            raise Unusable(Fault("wrong_count", message))
        return values

    def _exactly(self, result: Any, count: int) -> Array:
        values = self._flat(result)
        if len(values) != count or (count > 2 and _has_extras(result)):
            raise Unusable(self._miscounted(result, len(values), count))
        return values

    def _miscounted(self, result: Any, got: int, wanted: int) -> Fault:
        if wanted > 1 and _has_extras(result):
            return faults.with_extras(self._call)
        return faults.wrong_count(self._call, got, wanted)

    def _flat(self, result: Any, depth: int = 0) -> Array:
        if result is None:
            raise Unusable(faults.returned_nothing(self._call, "a list that holds None" if depth else "None"))
        what = _not_numbers(result)
        if what is None and depth < _MAX_DEPTH:
            result = self.settle(result) if isinstance(result, Iterator) else result
            if (_length(result) or 0) > MAX_VALUES:
                raise Unusable(faults.too_many_values(self._call, MAX_VALUES))
            if (values := _regular(result)) is not None:
                if values.size > MAX_VALUES:
                    raise Unusable(faults.too_many_values(self._call, MAX_VALUES))
                return values.ravel()
            if hasattr(result, "__array__") and np.ndim(result) != 1:
                return self._flat(np.asarray(result).tolist(), depth + 1)
            if np.iterable(result):
                return np.concatenate(
                    [np.empty(0), *(self._flat(item, depth + 1) for item in self.settle(iter(result)))]
                )
            try:
                return np.array([float(result)])
            except OverflowError:
                return np.array([math.inf])
            except (TypeError, ValueError):
                pass
        raise Unusable(faults.not_a_number(self._call, what or f"an object of type {type(result).__name__}"))

    def _finite(self, values: Array) -> Array:
        finite = np.isfinite(values)
        if not finite.all():
            raise Unusable(faults.not_finite(self._call, values[finite.argmin()]))
        return values


def _scalars(results: list[Any]) -> Array | None:
    """Three times as quick as NumPy's own conversion."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # or a NumPy complex number would just lose a part
        try:
            return np.frombuffer(struct.Struct(f"{len(results)}d").pack(*results))
        except (struct.error, Warning, TypeError, OverflowError):
            return None


def _regular(result: Any) -> Array | None:
    """The quick way, for real numbers in a regular shape."""
    if isinstance(result, list) and result and isinstance(result[0], str):
        return None
    try:
        array = np.asarray(result)
    except (TypeError, ValueError, OverflowError):
        return None
    return array.astype(np.float64, copy=False) if array.dtype.kind in "fiub" else None


def _not_numbers(result: Any) -> str | None:
    if isinstance(result, str | bytes):
        return f"the text {str(result[:40])!r}" if isinstance(result, str) else "bytes"
    if isinstance(result, numbers.Complex) and not isinstance(result, numbers.Real):
        return "a complex number (a negative number to a fractional power gives one)"
    if isinstance(result, Mapping):
        return "a dictionary"
    if callable(result) and not hasattr(result, "__float__"):
        return "a function (are the brackets of a call missing?)"
    return None


def _parts(result: Any) -> list[Any]:
    if hasattr(result, "__array__"):
        result = np.asarray(result)
    return list(result) if isinstance(result, Iterable) and np.iterable(result) else [result]


def _length(result: Any) -> int | None:
    return len(result) if isinstance(result, Sized) and np.iterable(result) else None


def _has_extras(result: Any) -> bool:
    """Whether it is like `(draws, trials)`: a few things, among them a sequence, of unequal sizes."""
    if not isinstance(result, tuple | list) or not 2 <= len(result) <= 4:
        return False
    sizes = set(map(_length, result))
    return len(sizes) > 1 and sizes != {1, None}
