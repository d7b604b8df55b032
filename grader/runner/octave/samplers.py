"""MATLAB's and Octave's samplers and quantile functions, each with the laws under which `allow` lets it be called."""

_LAWS = {
    "beta": "beta",
    "bino": "binomial bernoulli",
    "chi2": "chi_square",
    "exp": "exponential",
    "f": "f",
    "gam": "gamma",
    "geo": "geometric",
    "logn": "lognormal",
    "nbin": "negative_binomial",
    "norm": "normal",
    "poiss": "poisson",
    "rayl": "rayleigh",
    "t": "t",
    "wbl": "weibull",
}
# Special functions that are a law's quantile in all but name. Octave's own code calls them, so they are not replaced.
INVERSES = {
    "erfinv": "normal half_normal",
    "erfcinv": "normal half_normal",
    "gammaincinv": "gamma chi_square",
    "betaincinv": "beta",
}
# Recognised, so that the student is told the real reason, but not supplied.
ABSENT = ("hygernd", "hygeinv", "evrnd", "gevrnd", "gprnd", "mnrnd", "mvnrnd", "makedist", "mhsample", "slicesample")
SAMPLERS = {
    **{stem + ending: laws for stem, laws in _LAWS.items() for ending in ("rnd", "inv")},
    **INVERSES,
    **dict.fromkeys(ABSENT, ""),
    "randn": "normal",
    "rande": "exponential",
    "randg": "gamma",
    "randp": "poisson",
    "randsample with weights": "table",
    "a built-in generator": "",
    **dict.fromkeys(("randi", "randperm", "unidrnd"), "discrete_uniform"),
    "randsample": "discrete_uniform table",
}
