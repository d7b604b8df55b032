"""The spec's expression language, interpreted from a syntax tree and never passed to `eval`.

Every number is a float, so no expression can grow without limit.
"""

import ast
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np
from scipy import special

from grader.errors import suggestion
from grader.laws.law import LawError
from reference import sample

MAX_LENGTH = 4000
MAX_DEPTH = 100
MAX_RANGE = 100_000

CONSTANTS = {"pi": np.pi, "e": np.e, "inf": np.inf}


def _range(*ends: float) -> Any:
    values = range(*(int(end) for end in ends))
    if len(values) > MAX_RANGE:
        raise ValueError(f"a range may hold at most {MAX_RANGE:,} values")
    return np.array(values, float)


def _extreme(pairwise: np.ufunc) -> Callable[..., Any]:
    return lambda first, *rest: reduce(pairwise, rest, first) if rest else pairwise.reduce(first)


def _of_one(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    # A ufunc would take a second argument as the array to write to.
    return lambda x: function(x)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{
        name: _of_one(getattr(np, name))
        for name in (
            *("abs", "sign", "floor", "ceil", "round", "sqrt", "exp", "expm1", "log", "log2", "log10", "log1p"),
            *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh", "sum", "prod", "cumsum"),
        )
    },
    **{name: _of_one(getattr(special, name)) for name in ("gamma", "erf", "erfc")},
    "ln": _of_one(np.log),
    "asin": _of_one(np.arcsin),
    "acos": _of_one(np.arccos),
    "atan": _of_one(np.arctan),
    "lgamma": _of_one(special.gammaln),
    "factorial": lambda n: special.gamma(n + 1),
    "beta": lambda a, b: special.beta(a, b),
    "comb": lambda n, k: special.binom(n, k),
    "pow": lambda x, y: np.power(x, y),
    "min": _extreme(np.minimum),
    "max": _extreme(np.maximum),
    "len": len,
    "sorted": _of_one(np.sort),
    "range": _range,
    "mean": lambda data: sample.mean(data.tolist()),
    "variance": lambda data: sample.variance(data.tolist()),
    "ecdf": lambda data, points: np.reshape(sample.ecdf(data.tolist(), points.ravel().tolist()), points.shape),
    "density": lambda data, edges: sample.density(data.tolist(), edges.tolist()),
}

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}
_TYPOGRAPHY = str.maketrans({"^": "**", "\u2212": "-", "\u00d7": "*", "\u03c0": "pi"})


@lru_cache(maxsize=1024)
def parse(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise LawError(f"the expression has {len(text):,} characters. Shorten it to {MAX_LENGTH:,}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(" ".join(text.split()).translate(_TYPOGRAPHY), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        remedy = "Check its brackets, and write every product with *, as in 2 * x."
        if "lambda" in text:
            remedy = "'lambda' is a reserved word: call it lam or rate."
        raise LawError(f"cannot read '{text}'. {remedy}") from None
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise LawError(f"the expression is nested more than {MAX_DEPTH} deep. Simplify it.")
    return tree


def names_in(tree: ast.expr) -> set[str]:
    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and id(node) not in called}


def evaluate(tree: ast.expr, names: Mapping[str, Any]) -> Any:
    """Return a float array. What overflows or is undefined comes back as inf or NaN, as a density's far tail may."""
    try:
        with np.errstate(all="ignore"):
            return _value(tree, names)
    except LawError:
        raise
    except (TypeError, ValueError, IndexError, ArithmeticError) as error:
        raise LawError(f"cannot work out '{ast.unparse(tree)}': {str(error).rstrip('.')}. Check its parts.") from None


def constant(tree: ast.expr, names: Mapping[str, Any]) -> Any:
    """Return a float or a list, refusing NaN and any infinity that was not written as `inf`."""
    value = evaluate(tree, names)
    if np.isnan(value).any():
        raise LawError(f"'{ast.unparse(tree)}' is not a number. Look for 0/0, or a root or logarithm of a negative.")
    if np.isinf(value).any() and not _asks_for_infinity(tree, names):
        raise LawError(f"'{ast.unparse(tree)}' is too large, or divides by zero. Keep numbers below 1e308.")
    return value.tolist()


def _asks_for_infinity(tree: ast.expr, names: Mapping[str, Any]) -> bool:
    return any(np.isinf(_value(ast.Name(name), names)).any() for name in names_in(tree))


def _value(node: ast.expr, names: Mapping[str, Any]) -> Any:
    return np.asarray(_step(node, names), float)


def _step(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return number
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.Name(id=name) if name.lower() in CONSTANTS:
            return CONSTANTS[name.lower()]
        case ast.Name(id=name):
            known = [*names, *CONSTANTS]
            raise LawError(f"unknown name '{name}'.{suggestion(name, known)} The names here are {', '.join(known)}.")
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return [_value(item, names) for item in items]
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(operand, names))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, names), _value(right, names))
        case ast.BoolOp(op=op, values=items):
            return reduce(_OPERATORS[type(op)], (_value(item, names) for item in items))
        case ast.Compare(left=left, ops=ops, comparators=rest) if all(type(op) in _OPERATORS for op in ops):
            sides = [_value(side, names) for side in (left, *rest)]
            return reduce(np.logical_and, (_OPERATORS[type(op)](*sides[i : i + 2]) for i, op in enumerate(ops)))
        case ast.IfExp(test=test, body=body, orelse=orelse):
            return np.where(_value(test, names) != 0, _value(body, names), _value(orelse, names))
        case ast.Subscript(value=listed, slice=index):
            table, position = _value(listed, names), _value(index, names)
            if (position != np.floor(position)).any() or (table.ndim > 1 and position.ndim > 0):
                raise ValueError("an index must be a whole number")
            return table[position.astype(int)]
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name.lower() not in FUNCTIONS:
                advice = suggestion(name, FUNCTIONS) or " For a product, write * before the bracket."
                raise LawError(f"unknown function '{name}'.{advice}")
            return FUNCTIONS[name.lower()](*(_value(argument, names) for argument in arguments))
    raise LawError(
        f"'{ast.unparse(node)}' is not allowed in an expression. "
        "Use numbers, names, lists, arithmetic, comparisons and plain functions such as exp(x)."
    )
