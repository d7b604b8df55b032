import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.laws.expression import FUNCTIONS, constant, parse
from grader.laws.law import LawError

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)
arithmetic = st.recursive(
    st.sampled_from(["a", "pi", "2.0", "0.5", "7.0", "1e-3"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner) | inner.map("-{}".format),
    max_leaves=12,
)
WORDS = [
    *FUNCTIONS,
    *"()[],.:=<>+-*/%",
    "**",
    "a",
    "x",
    "9",
    "1e308",
    "if",
    "else",
    "'s'",
    "lambda",
    "for",
    "__class__",
]


def value(text, **names):
    return constant(parse(text), names)


@seeded
@given(arithmetic, st.floats(-100, 100))
def test_arithmetic_agrees_with_python(text, a):
    assert value(text, a=a) == eval(text, {"a": a, "pi": math.pi})


@seeded
@given(st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join) | st.text(max_size=20))
def test_any_text_gives_numbers_or_a_clear_error(text):
    try:
        result = value(text, a=[1, 2])
    except LawError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert isinstance(result, float | list)


@seeded
@given(
    st.sampled_from(list(FUNCTIONS)),
    st.lists(st.sampled_from(["a", "-1", "0", "1e300", "[]", "[[1]]", "inf"]), max_size=3),
)
def test_any_call_gives_numbers_or_a_clear_error(name, arguments):
    try:
        result = value(f"{name}({', '.join(arguments)})", a=[1, 2])
    except LawError as error:
        assert name in str(error)
    else:
        assert isinstance(result, float | list)


@pytest.mark.parametrize(
    "text",
    ["__import__('os')", "a.real", "[x for x in a]", "(lambda: 1)()", "9**9**9**9", "factorial(1e9)", "range(1e12)"],
)
def test_code_and_huge_numbers_are_refused(text):
    with pytest.raises(LawError):
        value(text, a=[1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2^3", 8), ("5/2", 2.5), ("1 < 2 < 3", 1), ("1 if 0 else 4", 4), ("[1, 2] * 2", [2, 4]), ("max([1, 5])", 5)],
)
def test_expressions_read_as_mathematics(text, expected):
    assert value(text) == expected
