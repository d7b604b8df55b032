% Model-written and model-labelled answers. Each heading is: problem | "right" or the cause | what it shows.

%%%% exponential | right | a script with its function at the end
clear all; close all; clc
rng('default')
N = 1e8;
for i = 1:N
    X(i) = exponential(2);
end
histogram(X, 'Normalization', 'pdf'); hold on
function X = exponential(lam)
    U = rand(1,1);
    X = -(1/lam)*log(1-U);
end

%%%% exponential | right | no semicolons and no end
function x = exponential(lambda)
%EXPONENTIAL It's inversion.
u = rand
x = -log(u)/lambda

%%%% cauchy | right | an anonymous function
Finv = @(u) tan(pi*(u - 0.5));
cauchy = @() Finv(rand());
fprintf('%f\n', cauchy())

%%%% pick | right | find
function x = pick(values, probs)
    x = values(find(rand <= cumsum(probs), 1, 'first'));
end

%%%% die | right | unifrnd
function d = die(sides)
    d = floor(unifrnd(1, sides + 1));
end

%%%% geometric | right | a second output
function [k, u] = geometric(p)
    u = rand;
    k = ceil(log(u) / ...   the inverse cdf
             log(1 - p));
end

%%%% binomial | right | an arguments block
function x = binomial(n, p)
    arguments
        n (1,1) {mustBeInteger}
        p (1,1) double = 0.5
    end
    x = sum(rand(n, 1) < p);
end

%%%% poisson | right | factorial beside a sampler called gamma
function k = poisson(lam)
    u = rand; k = 0; F = exp(-lam);
    while u > F
        k = k + 1;
        F = F + exp(-lam) * lam^k / factorial(k);
    end
end

function x = gamma(n, k, rate)
    x = -sum(log(rand(k, n)), 1) / rate;
end

%%%% hump | right | a global bound
global c
grid_x = linspace(0, 1, 1001);
c = max(f(grid_x));
plot(grid_x, f(grid_x))

function y = hump()
    global c
    y = rand;
    while rand > f(y) / c
        y = rand;
    end
end
function d = f(x)
    d = 20 * x .* (1 - x).^3;
end

%%%% normal | right | normpdf
function x = normal(mu, sigma)
accepted = false;
while ~accepted
    y = tan(pi * (rand - 0.5));
    accepted = rand * 1.5204 / (pi * (1 + y^2)) <= normpdf(y);
end
x = mu + sigma * y;
end

%%%% normal_pair | right | two outputs
function [Z1, Z2] = normal_pair
R = sqrt(-2*log(rand)); theta = 2*pi*rand;
Z1 = R*cos(theta), Z2 = R*sin(theta)
end

%%%% gamma | right | seeded inside, and plotting
function X = gamma(N, k, rate)
    rng(42, 'twister');
    X = -log(prod(rand(N, k), 2)) ./ rate;
    figure(1); histogram(X, 50); xlabel("x"); grid on
end

%%%% lognormal | right | an allowed sampler
function x = lognormal(n)
    x = exp(normrnd(0, 1, [1 n]));
end

%%%% arrivals | right | a growing vector
function S = arrivals(rate, T)
    S = [];
    t = -log(rand)/rate;
    while t <= T
        S = [S; t]; %#ok<AGROW>
        t = t - log(rand)/rate;
    end
end

%%%% best_bound | right | by fminbnd
function c = best_bound(lam)
    [~, least] = fminbnd(@(x) -gampdf(x, 2, 1) ./ exppdf(x, 1/lam), 0, 20);
    c = -least;
end

%%%% exponential | parameter | the mean for the rate, as exprnd has it
function x = exponential(lam)
    x = -lam * log(rand);
end

%%%% exponential | library_sampler | exprnd
function x = exponential(lam)
    x = exprnd(1/lam);
end

%%%% exponential | library_sampler | randn for rand
function x = exponential(lam)
    x = -log(randn) / lam;
end

%%%% exponential | dependent | a seed in every call
function x = exponential(lam)
    rng(0);
    x = -log(rand) / lam;
end

%%%% cauchy | wrong_law | atan for tan
function x = cauchy()
    x = atan(pi * (rand - 0.5));
end

%%%% pick | not_a_number | no branch for the last value
function x = pick(values, probs)
    u = rand;
    for i = 1:length(values)-1
        if u < sum(probs(1:i))
            x = values(i);
            return
        end
    end
end

%%%% die | library_sampler | randi does the work
function d = die(sides)
    d = randi([1 sides]);
end

%%%% geometric | off_by_one | failures, as geornd counts them
function k = geometric(p)
    k = 0;
    while rand > p
        k = k + 1;
    end
end

%%%% binomial | wrong_count | rand(n) is a square
function x = binomial(n, p)
    x = sum(rand(n) < p);
end

%%%% binomial | parameter | 1:n-1
function x = binomial(n, p)
    x = 0;
    for i = 1:n-1
        x = x + (rand < p);
    end
end

%%%% hump | envelope | a reversed test
function y = hump()
    y = rand;
    while rand < 20 * y * (1 - y)^3 / 2.11
        y = rand;
    end
end

%%%% normal | not_a_number | a complex root
function x = normal(mu, sigma)
    x = mu + sigma * sqrt(2 * log(rand)) * cos(2 * pi * rand);
end

%%%% normal_pair | dependent | one angle for both
function z = normal_pair()
    r = sqrt(-2 * log(rand));
    t = 2 * pi * rand;
    z = [r * cos(t), r * cos(t)];
end

%%%% lognormal | crash | a matrix product for an elementwise one
function x = lognormal(n)
    x = exp(sqrt(-2 * log(rand(n, 1))) * cos(2 * pi * rand(n, 1)));
end

%%%% best_bound | wrong_value | a division that binds too early
function c = best_bound(lam)
    c = 1 / lam * (1 - lam) * exp(1);
end
