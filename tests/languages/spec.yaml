title: Answers in R and MATLAB
seed: 77
draws: 4000
limits: {seconds: 120}
problems:
  - function: exponential(lam)
    law: exponential(rate=lam)
    method: inversion
    cases: [{lam: 2.5}]
  - function: cauchy()
    law: cauchy()
    method: inversion
  - function: pick(values, probs)
    law: table(values=values, probs=probs)
    method: inversion
    cases: [{values: [2, 4, 5, 9], probs: [0.2, 0.3, 0.4, 0.1]}]
  - function: die(sides)
    law: discrete_uniform(low=1, high=sides)
    cases: [{sides: 6}]
  - function: geometric(p)
    law: geometric(p=p)
    cases: [{p: 0.4}]
  - function: binomial(n, p)
    law: binomial(n=n, p=p)
    cases: [{n: 5, p: 0.4}]
  - function: poisson(lam)
    law: poisson(rate=lam)
    cases: [{lam: 2.1}]
  - function: hump()
    law: {pdf: "20 * x * (1 - x)**3", support: [0, 1]}
    method: rejection
    proposal: uniform(low=0, high=1)
  - function: normal(mu, sigma)
    law: normal(mean=mu, sd=sigma)
    cases: [{mu: 2, sigma: 3}]
  - function: normal_pair()
    returns: pair
    law: normal(mean=0, sd=1)
  - function: gamma(size, k, rate)
    law: gamma(shape=k, rate=rate)
    cases: [{k: 3, rate: 4}]
  - function: lognormal(n)
    size: n
    law: scipy.lognorm(s=1)
    allow: [normal]
  - function: arrivals(rate, end)
    returns: arrivals
    law: poisson_process(rate=rate, end=end)
    cases: [{rate: 1.5, end: 2}]
  - function: best_bound(lam)
    returns: value
    equals: 1 / (lam * (1 - lam) * e)
    cases: [{lam: 0.2}]
