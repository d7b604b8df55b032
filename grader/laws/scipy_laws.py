"""Any univariate SciPy distribution as a law."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from grader.errors import suggestion
from grader.laws.law import Law, LawError


def scipy_law(name: str, given: Mapping[str, Any]) -> Law:
    from scipy import stats  # slow to import, and most specs do without it

    families = {
        key: item for key, item in vars(stats).items() if isinstance(item, stats.rv_continuous | stats.rv_discrete)
    }
    if name not in families:
        raise LawError(f"SciPy has no univariate distribution '{name}'.{suggestion(name, families)}")
    family = families[name]
    discrete = isinstance(family, stats.rv_discrete)
    arguments = _arguments(name, family, given, discrete)
    try:
        low, high = (float(end) for end in family.support(**arguments))
    except (TypeError, ValueError):
        low = high = np.nan
    if np.isnan(low) or np.isnan(high):
        shown = ", ".join(f"{key}={value}" for key, value in arguments.items())
        raise LawError(f"scipy.{name} does not exist for {shown}. See scipy.stats.{name} for the valid ranges.")
    if discrete and arguments.get("loc", 0) % 1:
        raise LawError(f"loc={arguments['loc']} must be a whole number for the discrete law scipy.{name}.")
    if name == "vonmises":  # SciPy winds this one round the whole line
        low, high = (arguments.get("loc", 0) + end * arguments.get("scale", 1) for end in (-np.pi, np.pi))

    def bound(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*x: Any) -> Any:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                return method(*x, **arguments)

        return call

    cdf, density = bound(family.cdf), bound(family.pmf if discrete else family.pdf)
    return Law(
        (lambda x: cdf(np.floor(x))) if discrete else (lambda x: np.clip(cdf(x), 0, 1)),
        density,
        low,
        high,
        discrete=discrete,
        moments=bound(family.stats),
        inverse=bound(family.ppf),
    )


def _arguments(name: str, family: Any, given: Mapping[str, Any], discrete: bool) -> dict[str, Any]:
    shapes = family.shapes.replace(" ", "").split(",") if family.shapes else []
    keys = [*shapes, "loc", *([] if discrete else ["scale"])]
    usage = f"Write scipy.{name}({', '.join(f'{key}=...' for key in keys)}); loc and scale may be left out."
    arguments = {}
    for key, value in given.items():
        # hypergeom has both n and N, so letter case counts where it must.
        matches = [key] if key in keys else [known for known in keys if known.lower() == key.lower()]
        if len(matches) != 1:
            raise LawError(f"scipy.{name} has no parameter '{key}'.{suggestion(key, keys)} {usage}")
        arguments[matches[0]] = value
    if missing := [key for key in shapes if key not in arguments]:
        raise LawError(f"scipy.{name} needs {' and '.join(missing)}. {usage}")
    return arguments
