"""Six simple problems, right answers to them in mixed styles, and the script that one would write by hand."""

import random

CASES = {
    "gamma": {"shape": 10, "rate": 4},
    "cauchy": {},
    "normal": {},
    "geometric": {"p": 0.83},
    "binomial": {"n": 20, "p": 0.11},
    "poisson": {"rate": 2.1},
}
_LAWS = {
    "gamma": "gamma(shape=shape, rate=rate)",
    "cauchy": "cauchy()\n    method: inversion",
    "normal": "normal(mean=0, sd=1)\n    method: rejection\n    proposal: cauchy()",
    "geometric": "geometric(p=p)",
    "binomial": "binomial(n=n, p=p)",
    "poisson": "poisson(rate=rate)",
}
# U is the call for a uniform, and M the module of mathematics.
_BODIES = {
    "gamma": [
        "return -sum(M.log(U) for _ in range(shape)) / rate",
        "product = 1\n    for _ in range(shape):\n        product *= U\n    return -M.log(product) / rate",
    ],
    "cauchy": ["return M.tan(M.pi * (U - 0.5))", "return M.tan(M.pi * U)"],
    "normal": [
        "while True:\n        y = cauchy()\n"
        "        if U <= (1 + y * y) * M.exp((1 - y * y) / 2) / 2:\n            return y",
        "y = M.tan(M.pi * U)\n    return y if 2 * U <= (1 + y**2) * M.exp(0.5 - y**2 / 2) else normal()",
    ],
    "geometric": [
        "trials = 1\n    while U > p:\n        trials += 1\n    return trials",
        "return int(M.log(U) / M.log(1 - p)) + 1",
    ],
    "binomial": [
        "return sum(U < p for _ in range(n))",
        "u, k, mass = U, 0, (1 - p) ** n\n    while u > mass and k < n:\n"
        "        u, k, mass = u - mass, k + 1, mass * (n - k) / (k + 1) * p / (1 - p)\n    return k",
    ],
    "poisson": [
        "count, product = 0, U\n    while product > M.exp(-rate):\n"
        "        count, product = count + 1, product * U\n    return count",
        "count, time = -1, 0\n    while time <= 1:\n"
        "        count, time = count + 1, time - M.log(U) / rate\n    return count",
    ],
}

SCRIPT = """\
import runpy, sys
import numpy as np
from scipy import stats

answers = runpy.run_path(sys.argv[1])
for name, arguments, law in [
    ("gamma", (10, 4), stats.gamma(10, scale=1 / 4)),
    ("cauchy", (), stats.cauchy()),
    ("normal", (), stats.norm()),
    ("geometric", (0.83,), stats.geom(0.83)),
    ("binomial", (20, 0.11), stats.binom(20, 0.11)),
    ("poisson", (2.1,), stats.poisson(2.1)),
]:
    draws = np.array([answers[name](*arguments) for _ in range(7500)])
    print(name, stats.kstest(draws, law.cdf).pvalue, draws.mean(), draws.var())
"""


def spec(draws: int) -> str:
    problems = (
        f"  - function: {name}({', '.join(case)})\n    law: {_LAWS[name]}\n    cases: [{case}]\n"
        for name, case in CASES.items()
    )
    return f"draws: {draws}\nproblems:\n{''.join(problems)}"


def answer(choices: random.Random, number: int) -> str:
    """Half use `random` and `math`, and half NumPy."""
    uniform, module = ("np.random.rand()", "np") if number % 2 else ("random.random()", "math")
    functions = (
        f"def {name}({', '.join(case)}):\n    {choices.choice(_BODIES[name])}\n" for name, case in CASES.items()
    )
    text = "\n\n".join(functions).replace("U", uniform).replace("M.", f"{module}.")
    return f"# Example {number}\nimport math\nimport random\n\nimport numpy as np\n\n\n{text}"
