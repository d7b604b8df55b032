# Model-written and model-labelled answers. Each heading is: problem | "right" or the cause | what it shows.

#### exponential | right | a demonstration with plots
rm(list = ls())
set.seed(123)
exponential <- function(lam) {
  U <- runif(1, min = 0, max = 1)
  return(-(1 / lam) * log(1 - U))
}
X <- replicate(1e7, exponential(2))
hist(X, prob = TRUE); curve(dexp(x, 2), add = TRUE)
ks.test(X, rexp(1000, 2))

#### exponential | right | an optional count and another name
exponential = function(rate, n = 1) -log(runif(n)) / rate

#### cauchy | right | an inverse cdf kept apart
library(ggplot2)
F.inv <- \(u) tan(pi * (u - 1/2))
cauchy <- function() runif(1) |> F.inv()
ggplot(data.frame(x = replicate(100, cauchy())), aes(x)) +
  geom_histogram()

#### pick | right | findInterval
pick <- function(values, probs) values[findInterval(runif(1), cumsum(probs)) + 1]

#### die | right | ceiling
die <- function(sides) as.integer(ceiling(runif(1, 0, sides)))

#### geometric | right | repeat
geometric <- function(p)
{
  k <- 0
  repeat
  {
    k <- k + 1
    if (runif(1) < p)
      break
  }
  k
}

#### binomial | right | a sum of logicals
binomial <- function(n, p) sum(runif(n) <= p)

#### poisson | right | a variable called F, and printing
poisson <- function(lam) {
  u <- runif(1); i <- 0; p <- exp(-lam); F <- p
  while (u >= F) { p <- lam * p / (i + 1); F <- F + p; i <- i + 1 }
  cat("drew", i, "\n")
  return(i)
}

#### hump | right | a bound found at the top level
f <- function(x) dbeta(x, 2, 4)
c <- optimize(f, c(0, 1), maximum = TRUE)$objective
hump <- function() {
  while (TRUE) {
    y <- runif(1)
    if (runif(1) <= f(y) / c) return(y)
  }
}
y <- rbeta(1e4, 2, 4)
qqplot(y, replicate(1e4, hump()))

#### normal | right | its own rexp and a random sign
rexp <- function(n) -log(runif(n))
normal <- function(mu, sigma) {
  repeat {
    y <- rexp(2)
    if (y[2] > (y[1] - 1)^2 / 2) return(mu + sigma * sample(c(-1, 1), 1) * y[1])
  }
}

#### normal_pair | right | polar, as a named list
normal_pair <- function() {
  s <- 2
  while (s >= 1) {
    v <- runif(2, -1, 1)
    s <- sum(v^2)
  }
  list(X = v[1] * sqrt(-2 * log(s) / s), Y = v[2] * sqrt(-2 * log(s) / s))
}

#### gamma | right | a matrix, seeded inside
gamma <- function(size, k, rate) {
  set.seed(2015)
  U <- matrix(runif(size * k), nrow = size)
  apply(-log(U) / rate, 1, sum)
}

#### lognormal | right | an allowed sampler
lognormal <- function(n) exp(stats::rnorm(n))

#### arrivals | right | NULL for no arrivals
arrivals <- function(rate, end) {
  times <- c()
  t <- -log(runif(1)) / rate
  while (t <= end) {
    times <- append(times, t)
    t <- t - log(runif(1)) / rate
  }
  times
}

#### best_bound | right | by optimize
best_bound <- function(lam) {
  optimize(function(x) dgamma(x, 2) / dexp(x, lam), c(0, 20), maximum = TRUE)$objective
}

#### exponential | parameter | the rate as a scale
exponential <- function(lam) -lam * log(runif(1))

#### exponential | library_sampler | through the namespace
exponential <- function(lam) stats::qexp(runif(1), rate = lam)

#### exponential | dependent | a seed in every call
exponential <- function(lam) {
  set.seed(1)
  -log(runif(1)) / lam
}

#### exponential | not_a_number | the logarithm of a negative number
exponential <- function(lam) log(-runif(1)) / lam

#### exponential | wrong_count | the rate given to runif
exponential <- function(lam) -log(runif(lam))

#### cauchy | wrong_method | a ratio of uniforms
cauchy <- function() {
  repeat {
    v <- runif(2, -1, 1)
    if (sum(v^2) < 1) return(v[1] / v[2])
  }
}

#### die | library_sampler | sample does the work
die <- function(sides) sample(1:sides, 1)

#### geometric | off_by_one | failures, as rgeom counts them
geometric <- function(p) floor(log(runif(1)) / log(1 - p))

#### binomial | parameter | 1:n-1 runs from 0, so there is a trial too many
binomial <- function(n, p) {
  x <- as.numeric(runif(1) < p)
  for (i in 1:n-1) x <- x + (runif(1) < p)
  x
}

#### poisson | not_a_number | a for loop as the last expression
poisson <- function(lam) {
  u <- runif(1)
  for (k in 0:100) if (u < ppois(k, lam)) break
}

#### hump | envelope | a bound that is too small
hump <- function() {
  repeat {
    y <- runif(1)
    if (runif(1) < 20 * y * (1 - y)^3) return(y)
  }
}

#### normal | parameter | a variance for the sd
normal <- function(mu, sigma) mu + sqrt(sigma) * sqrt(-2 * log(runif(1))) * cos(2 * pi * runif(1))

#### normal | crash | a name in the wrong case
normal <- function(mu, sigma) {
  U <- runif(2)
  mu + sigma * sqrt(-2 * log(u[1])) * cos(2 * pi * u[2])
}

#### gamma | wrong_count | a counter from 0 leaves a stray zero
gamma <- function(size, k, rate) {
  x <- numeric(size)
  i <- 0
  while (i < size) {
    x[i] <- -sum(log(runif(k))) / rate
    i <- i + 1
  }
  x
}

#### arrivals | out_of_support | the first arrival past the end is kept
arrivals <- function(rate, end) {
  t <- 0
  s <- NULL
  while (t < end) {
    t <- t - log(runif(1)) / rate
    s <- c(s, t)
  }
  s
}
