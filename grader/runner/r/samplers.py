"""R's samplers and quantile functions, each with the laws under which `allow` lets it be called."""

_LAWS = {
    "beta": "beta",
    "binom": "binomial bernoulli",
    "cauchy": "cauchy",
    "chisq": "chi_square",
    "exp": "exponential",
    "f": "f",
    "gamma": "gamma",
    "geom": "geometric",
    "hyper": "hypergeom",
    "lnorm": "lognormal",
    "logis": "logistic",
    "nbinom": "negative_binomial",
    "norm": "normal",
    "pois": "poisson",
    "signrank": "",
    "t": "t",
    "weibull": "weibull",
    "wilcox": "",
}
SAMPLERS = {
    **{prefix + stem: laws for stem, laws in _LAWS.items() for prefix in "rq"},
    "rmultinom": "table",
    "rWishart": "",
    "r2dtable": "",
}
# The names under which the harness reports what is not a function of `stats`.
OTHERS = {"sample with prob": "table", "sample": "discrete_uniform table", "a package's sampler": ""}
