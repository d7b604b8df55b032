% An example written for simgrade: in MATLAB, with randn for rand, a square matrix of uniforms, and a count from 0.

disp(gamma_draw(10, 4))

function x = gamma_draw(shape, rate)
    x = -sum(log(rand(shape))) / rate;
end

function x = cauchy_draw()
    x = tan(pi * (rand - 0.5));
end

function c = normal_bound()
    c = sqrt(2 * pi / exp(1));
end

function x = normal_draw(mu, sigma)
    y = cauchy_draw();
    while randn > normpdf(y) * pi * (1 + y^2) / normal_bound()
        y = cauchy_draw();
    end
    x = mu + sigma * y;
end

function k = geometric_draw(p)
    k = floor(log(rand) / log(1 - p));
end

function k = binomial_draw(n, p)
    k = sum(rand(1, n) < p);
end

function k = poisson_draw(rate)
    k = find(cumsum(-log(rand(1, 100))) > rate, 1) - 1;
end
