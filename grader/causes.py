"""The causes of a lost point."""

from typing import Literal, get_args

# In order of precedence: when cases fail for different causes, the problem gets the earliest.
Cause = Literal[
    "missing",
    "crash",
    "timeout",
    "memory",
    "not_a_number",
    "wrong_count",
    "library_sampler",
    "own_generator",
    "off_by_one",
    "parameter",
    "envelope",
    "out_of_support",
    "lost_tail",
    "dependent",
    "too_regular",
    "wrong_law",
    "wrong_value",
    "wrong_method",
    "inefficient",
]
CAUSES: tuple[Cause, ...] = get_args(Cause)

# Each completes "41 ..." on the instructor's page, where no closer description is known.
MISTAKES: dict[Cause, str] = {
    "missing": "did not hand in the function",
    "crash": "crashed",
    "timeout": "ran out of time",
    "memory": "ran out of memory",
    "not_a_number": "returned something that is not a number",
    "wrong_count": "returned the wrong number of values",
    "library_sampler": "used a library's sampler",
    "own_generator": "did not use the supplied uniforms",
    "off_by_one": "were off by one",
    "parameter": "had a parameter wrong",
    "envelope": "had the acceptance step wrong",
    "out_of_support": "returned impossible values",
    "lost_tail": "lost part of the support",
    "dependent": "returned draws that depend on each other",
    "too_regular": "returned draws too regular to be random",
    "wrong_law": "drew from another law",
    "wrong_value": "returned a wrong value",
    "wrong_method": "used another method",
    "inefficient": "used too many uniforms",
}
