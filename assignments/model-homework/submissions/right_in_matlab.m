% An example written for simgrade: right, as a MATLAB script with its functions at the end.

clear all; close all; clc
rng(2015)

x = arrayfun(@(i) gamma_draw(10, 4), 1:7500);
fprintf('gamma mean: %.3f, theory: %.3f\n', mean(x), 10 / 4)
histogram(x, 'Normalization', 'pdf')

function x = gamma_draw(shape, rate)
    x = -sum(log(rand(shape, 1))) / rate;
end

function x = cauchy_draw()
    x = tan(pi * (rand - 0.5));
end

function c = normal_bound()
    % f / g is largest at x = 1 and x = -1.
    c = sqrt(2 * pi / exp(1));
end

function x = normal_draw(mu, sigma)
    y = cauchy_draw();
    % This is f(y) / (c g(y)), with the constants cancelled.
    while rand > (1 + y^2) * exp((1 - y^2) / 2) / 2
        y = cauchy_draw();
    end
    x = mu + sigma * y;
end

function k = geometric_draw(p)
    k = ceil(log(rand) / log(1 - p));
end

function k = binomial_draw(n, p)
    k = sum(rand(n, 1) < p);
end

function k = poisson_draw(rate)
    u = rand;
    k = 0;
    term = exp(-rate);
    while u > term
        u = u - term;
        k = k + 1;
        term = term * rate / k;
    end
end
