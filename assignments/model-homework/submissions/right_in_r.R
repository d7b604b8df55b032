# An example written for simgrade: right, in R, with a demonstration below the functions.

rm(list = ls())
set.seed(2015)

gamma_draw <- function(shape, rate) {
  sum(-log(runif(shape)) / rate)
}

cauchy_draw <- function() {
  tan(pi * (runif(1) - 0.5))
}

normal_bound <- function() {
  optimize(function(x) dnorm(x) / dcauchy(x), c(0, 5), maximum = TRUE)$objective
}

bound <- normal_bound()

normal_draw <- function(mu, sigma) {
  repeat {
    y <- cauchy_draw()
    if (runif(1) <= dnorm(y) / (bound * dcauchy(y))) {
      return(mu + sigma * y)
    }
  }
}

geometric_draw <- function(p) {
  trials <- 1
  while (runif(1) >= p) {
    trials <- trials + 1
  }
  trials
}

binomial_draw <- function(n, p) {
  sum(runif(n) < p)
}

poisson_draw <- function(rate) {
  count <- 0
  product <- runif(1)
  while (product > exp(-rate)) {
    count <- count + 1
    product <- product * runif(1)
  }
  count
}

x <- replicate(7500, gamma_draw(10, 4))
cat("gamma mean:", mean(x), "theory:", 10 / 4, "\n")
hist(x, probability = TRUE)
curve(dgamma(x, 10, 4), add = TRUE)
