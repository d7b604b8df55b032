"""Which library samplers a problem's `allow` names, for every language."""

from collections.abc import Mapping

from grader.runner.records import Function

# A law's name in a spec, and its names in SciPy.
_SCIPY_NAMES = {
    "exponential": ("expon",),
    "weibull": ("weibull_min",),
    "normal": ("norm",),
    "half_normal": ("halfnorm",),
    "lognormal": ("lognorm",),
    "gamma": ("erlang",),
    "chi_square": ("chi2",),
    "power": ("powerlaw",),
    "triangular": ("triang",),
    "binomial": ("binom",),
    "geometric": ("geom",),
    "negative_binomial": ("nbinom",),
    "discrete_uniform": ("randint",),
}
_LAWS = {name: law for law, names in _SCIPY_NAMES.items() for name in names}


def law_of(name: str) -> str:
    """One name for a law, whether the spec's, SciPy's or `scipy.NAME`."""
    name = name.removeprefix("scipy.")
    return _LAWS.get(name, name)


def permitted(function: Function, samplers: Mapping[str, str]) -> list[str]:
    """Of a library's samplers, each given with the laws that it draws from, those that the problem allows."""
    if "any" in function.allow:
        return list(samplers)
    allowed = set(map(law_of, function.allow))
    return [name for name, laws in samplers.items() if allowed.intersection(laws.split())]
