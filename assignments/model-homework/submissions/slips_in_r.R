# An example written for simgrade: in R, with a library sampler, a fixed seed, and a loop over 0:n.

gamma_draw <- function(shape, rate) {
  sum(rexp(shape, rate))
}

cauchy_draw <- function() {
  tan(pi * (runif(1) - 0.5))
}

normal_bound <- function() {
  sqrt(2 * pi / exp(1))
}

normal_draw <- function(mu, sigma) {
  set.seed(1)
  repeat {
    y <- cauchy_draw()
    if (runif(1) <= dnorm(y) / (normal_bound() * dcauchy(y))) {
      return(mu + sigma * y)
    }
  }
}

geometric_draw <- function(p) {
  ceiling(log(runif(1)) / log(1 - p))
}

binomial_draw <- function(n, p) {
  trials <- 0:n
  sum(runif(length(trials)) < p)
}

poisson_draw <- function(rate) {
  u <- runif(1)
  k <- 0
  while (u > ppois(k, rate)) {
    k <- k + 1
  }
  k
}
