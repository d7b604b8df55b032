format: 1
title: Regression corpus
seed: 7723
problems:
  - function: logistic(centre, spread)
    law: scipy.logistic(loc=centre, scale=spread)
    method: inversion
    cases: [{centre: 0, spread: 1}, {centre: -4, spread: 2.5}]
  - function: pareto(alpha, least)
    law: {cdf: "1 - (least / x)**alpha", support: [least, inf]}
    method: inversion
    cases: [{alpha: 2.5, least: 3}, {alpha: 0.8, least: 1}]
  - function: laplace(mu, b)
    law: {pdf: "exp(-abs(x - mu) / b) / (2 * b)", support: [-inf, inf]}
    cases: [{mu: 1.5, b: 0.4}, {mu: -20, b: 6}]
  - function: rayleigh(sigma)
    law: scipy.rayleigh(scale=sigma)
    method: inversion
    cases: [{sigma: 0.6}, {sigma: 12}]
  - function: gumbel(n, mu, beta)
    size: n
    law: {cdf: "exp(-exp(-(x - mu) / beta))", support: [-inf, inf]}
    cases: [{mu: 10, beta: 2}]
  - function: triangle(a, c, b)
    law: triangular(low=a, mode=c, high=b)
    method: inversion
    cases: [{a: 0, c: 0.5, b: 1}, {a: 2, c: 3, b: 9}]
  - function: capped_wait(rate, cap)
    law: {pdf: "rate * exp(-rate * x) / (1 - exp(-rate * cap))", support: [0, cap]}
    method: inversion
    cases: [{rate: 0.5, cap: 3}, {rate: 4, cap: 1.5}]
  - function: lognormal(m, s)
    law: lognormal(log_mean=m, log_sd=s)
    cases: [{m: 0.5, s: 0.75}, {m: -3, s: 2}]
  - function: chi_square(df)
    law: chi_square(df=df)
    cases: [{df: 1}, {df: 6}]
  - function: student(df)
    law: scipy.t(df=df)
    allow: [normal]
    cases: [{df: 2}, {df: 5}]
  - function: proportion(a, b)
    law: beta(a=a, b=b)
    cases: [{a: 0.3, b: 0.6}, {a: 2, b: 1.5}]
  - function: noise(mu, sigma)
    law: normal(mean=mu, sd=sigma)
    method: box_muller
    cases: [{mu: 100, sigma: 15}, {mu: 0, sigma: 0.02}]
  - function: polar_pair(mu, var)
    returns: pair
    law: normal(mean=mu, variance=var)
    method: polar
    cases: [{mu: -1, var: 4}]
  - function: semicircle(r)
    law: {pdf: "2 * sqrt(r**2 - x**2) / (pi * r**2)", support: [-r, r]}
    method: rejection
    proposal: uniform(low=-r, high=r)
    max_uniforms: 1.15 * 8 / pi
    cases: [{r: 1}, {r: 2.5}]
  - function: normal_tail(a)
    law: {pdf: "sqrt(2 / pi) * exp(-x**2 / 2) / erfc(a / sqrt(2))", support: [a, inf]}
    method: rejection
    proposal: scipy.expon(loc=a, scale=1 / a)
    max_uniforms: 4
    cases: [{a: 1}, {a: 1.5}]
  - function: service_times(rng, size, probs, rates)
    law: hyperexponential(probs=probs, rates=rates)
    cases: [{probs: [0.6, 0.39, 0.01], rates: [5, 0.8, 0.05]}]
  - function: word_rank(words, s)
    law: {pmf: "x**-s / sum(range(1, words + 1)**-s)", support: [1, words]}
    method: inversion
    cases: [{words: 8, s: 1}, {words: 50, s: 1.4}]
  - function: spinner(values, probs)
    law: table(values=values, probs=probs)
    method: rejection
    proposal: table(values=values, probs=[0.2, 0.2, 0.2, 0.2, 0.2])
    cases: [{values: [0, 5, 10, 50, -20], probs: [0.3, 0.35, 0.2, 0.03, 0.12]}]
  - function: misses(r, p)
    law: negative_binomial(successes=r, p=p)
    cases: [{r: 3, p: 0.45}, {r: 1, p: 0.8}]
  - function: red_balls(total, red, taken)
    law: scipy.hypergeom(M=total, n=red, N=taken)
    cases: [{total: 20, red: 7, taken: 5}]
  - function: integer_between(low, high)
    law: discrete_uniform(low=low, high=high)
    cases: [{low: 3, high: 12}, {low: -4, high: 4}]
  - function: defects(n, p)
    law: binomial(n=n, p=p)
    method: bernoulli_trials
    cases: [{n: 12, p: 0.125}]
  - function: litter(lam)
    law: {pmf: "exp(x * log(lam) - lgamma(x + 1)) / expm1(lam)", support: [1, inf]}
    limits: {seconds: 2}
    draws: 50000
    cases: [{lam: 1.7}]
  - function: first_calls(rate, n)
    returns: arrivals
    law: first_arrivals(rate=rate, count=n)
    draws: 30000
    cases: [{rate: 0.4, n: 5}]
  - function: rush_hour(peak)
    returns: arrivals
    law: {intensity: "peak * t * (2 - t)", support: [0, 2]}
    draws: 30000
    cases: [{peak: 3}]
  - function: pareto_moments(alpha, least)
    returns: value
    equals: "[alpha * least / (alpha - 1), alpha * least**2 / ((alpha - 1)**2 * (alpha - 2))]"
    cases: [{alpha: 3, least: 1}, {alpha: 4.5, least: 7}]
