"""A dry run in the fork server, so that no child pays for what Python and NumPy set up on first use."""

import json
import pickle
import random
from dataclasses import asdict

from grader.intake.submission import Source
from grader.runner.binding import Binding
from grader.runner.python.calling import Caller
from grader.runner.python.errors import Failure
from grader.runner.python.load.layout import Layout
from grader.runner.python.load.plan import plan
from grader.runner.python.load.skipped import skipped
from grader.runner.python.loop import Clock
from grader.runner.records import TRACED_CALLS, Function, Loaded, Request

_TEXT = "import math\nimport numpy as np\ndef f(a):\n    return math.log(np.random.rand()) / a\nprint(f(1))"
_SAMPLERS = (lambda: random.random(), lambda a: random.random(), lambda a, b: random.random())
_ROUNDS = 8  # the interpreter rewrites code that it has run this often, which in a child would copy its pages


def rehearse() -> None:
    for turn in range(_ROUNDS):
        _run(turn % len(_SAMPLERS), TRACED_CALLS + 1 if turn < len(_SAMPLERS) else 2)


def touch_pages() -> None:
    """A child copies each page when it first writes to it. It can do that while it waits for its orders."""
    _run(1, 2)


def _run(arguments: int, count: int) -> None:
    names = ("a", "b")[:arguments]
    function = Function("f", names)
    layout = Layout([Source("f.py", "python", _TEXT)], "f.py", {})
    loaded = Loaded(skipped=skipped(layout, plan(layout, function), {}))
    pickle.loads(pickle.dumps(json.dumps(asdict(loaded))))
    binding = Binding({name: name for name in names})
    caller = Caller(_SAMPLERS[arguments], function, binding, "f.py", Clock(), lambda error: (Failure(""), None))
    caller.answer(Request(dict.fromkeys(names, 1), count, 0, 60))
