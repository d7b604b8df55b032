"""Sums and counts: laws drawn by acting out the experiment that defines them."""

from math import exp, log

from reference import parameters as check
from reference.catalogue import serves
from reference.sources import Uniform

# exp(500) fits in a float with room to spare.
LARGEST_STEP = 500.0


@serves("geometric", method="bernoulli_trials", cost=lambda p, **_: 1 / p, usage="counted")
def geometric_by_trials(uniform: Uniform, p: float, start: int = 1) -> int:
    """Try until the first success. With start=1 this counts the trials, and with start=0 the failures."""
    check.chance_of_success(p)
    x = check.whole("start", start)
    while uniform() >= p:
        x += 1
    return x


@serves(
    "binomial",
    method="bernoulli_trials",
    cost=lambda n, p: n,
    usage="fixed",
    least=lambda n, p: n if 0 < p < 1 else 0,  # a certain outcome needs no trial
)
def binomial_by_trials(uniform: Uniform, n: int, p: float) -> int:
    """Count the successes in n trials."""
    check.between("p", p, 0, 1)
    successes = 0
    for _ in range(check.whole("n", n, 0)):
        if uniform() < p:
            successes += 1
    return successes


@serves("negative_binomial", method="bernoulli_trials", cost=lambda successes, p: successes / p, usage="counted")
def negative_binomial_by_trials(uniform: Uniform, successes: int, p: float) -> int:
    """Count the failures on the way to the given number of successes."""
    check.chance_of_success(p)
    failures = 0
    for _ in range(check.whole("successes", successes, 1)):
        while uniform() >= p:
            failures += 1
    return failures


@serves("gamma", method="sum_of_exponentials", cost=lambda shape, scale: shape, usage="fixed")
def erlang(uniform: Uniform, shape: int, scale: float) -> float:
    """Add `shape` exponentials of mean `scale`. One logarithm of their product would underflow for a large shape."""
    check.positive("scale", scale)
    total = 0.0
    for _ in range(check.whole("shape", shape, 1)):
        total -= log(uniform())
    return scale * total


@serves("poisson", method="poisson_gaps", cost=lambda rate: rate + 1, usage="counted")
def poisson_by_gaps(uniform: Uniform, rate: float) -> int:
    """Count the arrivals up to time 1 when the gaps are exponential. The clock here runs `rate` times as fast."""
    check.at_least("rate", rate, 0)
    count, time = 0, -log(uniform())
    while time <= rate:
        count += 1
        time -= log(uniform())
    return count


@serves("poisson", method="poisson_product", cost=lambda rate: rate + 1, usage="counted")
def poisson_by_product(uniform: Uniform, rate: float) -> int:
    """POIS1: multiply uniforms until the product is at most exp(-rate), and return their number less one.

    exp(-rate) underflows for a rate above 745. So this compares product * exp(rate) with 1, and brings in
    exp(rate) a step at a time.
    """
    check.at_least("rate", rate, 0)
    count, product, owed = 0, 1.0, rate
    while True:
        product *= uniform()
        while product <= 1 and owed > 0:
            step = min(owed, LARGEST_STEP)
            product *= exp(step)
            owed -= step
        if product <= 1:
            return count
        count += 1
