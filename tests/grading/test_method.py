"""Method, efficiency and the source of randomness: where each must fire, and where it must not."""

import pytest

INVERSION = "function: f(), law: exponential(rate=1), method: inversion"
WHOLE_INVERSION = INVERSION.replace("f()", "f(size)")
REJECTION = "function: f(), law: power(k=2), method: rejection, max_uniforms: 4.4"
WHOLE_REJECTION = "function: f(size), law: power(k=2), method: rejection"
BOX_MULLER = 'function: f(), law: "normal(mean=0, sd=1)", method: box_muller'
TRIALS = "function: f(), law: geometric(p=0.3), method: bernoulli_trials"
SUM = 'function: f(), law: "gamma(shape=3, rate=1)", method: sum_of_exponentials'
ANY = "function: f(), law: exponential(rate=1)"

STORE = """
store = []
def u():
    if not store:
        store.extend(np.random.rand(30_000))
    return store.pop()
"""
BOX = """
def f():
    while True:
        x = u()
        if {} * u() <= x:
            return x
"""
U = "u = random.random\n"
SPARE = """
spare = []
def f():
    if not spare:
        r, a = math.sqrt(-2 * math.log(random.random())), 2 * math.pi * random.random()
        spare.extend([r * math.cos(a), r * math.sin(a)])
    return spare.pop()
"""
POLAR = """
def f():
    while True:
        a, b = random.uniform(-1, 1), random.uniform(-1, 1)
        if (w := a * a + b * b) < 1:
            return a * math.sqrt(-2 * math.log(w) / w)
"""
CONGRUENTIAL = """
state = [{}]
def f():
    state[0] = (6364136223846793005 * state[0] + 1442695040888963407) % 2**64
    return -math.log(((state[0] >> 11) + 0.5) / 2**53)
"""
SYSTEM = "import os\ndef f(): return -math.log((int.from_bytes(os.urandom(6), 'big') + {}) / 2**48)"


@pytest.mark.parametrize(
    ("problem", "code", "outcome"),
    [
        (INVERSION, "def f(): return -math.log(abs(2 * random.random() - 1))", "passed"),
        (INVERSION, STORE + "def f(): return -math.log(u())", "not_checked"),
        (WHOLE_INVERSION, "def f(size): return -np.log(np.random.rand(size))[::-1]", "not_checked"),
        (f"{INVERSION}, allow: exponential", "def f(): return random.expovariate(1)", "not_checked"),
        (REJECTION, U + BOX.format(1), "passed"),
        (REJECTION, STORE + BOX.format(1), "not_checked"),
        (
            WHOLE_REJECTION,
            "def f(size):\n x, u = np.random.rand(2, 3 * size)\n return x[u <= x][:size]",
            "not_checked",
        ),
        (
            REJECTION.replace("4.4", "100"),
            "def f():\n x, u = np.random.rand(2, 40)\n return x[u <= x][0]",
            "not_checked",
        ),
        (BOX_MULLER, SPARE, "passed"),
        (TRIALS, "def f(): return 1 if random.random() < 0.3 else 1 + f()", "passed"),
        (SUM, "def f(): return -np.log(np.random.rand(3).prod())", "passed"),
    ],
)
def test_right_methods_keep_their_points(grade, problem, code, outcome):
    result = grade(problem, code)
    assert result.score == 1, result.message
    assert next(check.outcome for check in result.cases[0].checks if check.name == "method") == outcome


@pytest.mark.parametrize(
    ("problem", "code"),
    [
        (INVERSION, "def f(): return -math.log((random.random() + random.random()) % 1)"),
        (INVERSION, "def f(): return -math.log(random.random() * 99991 % 1)"),
        (REJECTION, "def f(): return math.sqrt(random.random())"),
        (REJECTION, "def f(): return max(random.random(), random.random())"),
        (WHOLE_REJECTION, "def f(size): return np.sqrt(np.random.rand(size))"),
        (BOX_MULLER, POLAR),
        (BOX_MULLER.replace("box_muller", "polar"), SPARE),
        (TRIALS, "def f(): return math.ceil(math.log(random.random()) / math.log(0.7))"),
    ],
)
def test_another_method_earns_half(grade, problem, code):
    result = grade(problem, code)
    assert (result.cause, result.score) == ("wrong_method", 0.5)


def test_a_loose_bound_is_inefficient_and_one_exactly_on_the_limit_is_not(grade):
    loose = grade(REJECTION, U + BOX.format(1.3))
    assert (loose.cause, loose.score) == ("inefficient", 0.8)
    assert grade(REJECTION, U + BOX.format(1.1)).score == 1


@pytest.mark.parametrize(
    ("block", "bound", "score"), [(100, 1, 1), (5000, 1, 1), (10**6, 1, 1), (100, 1.4, 0.8), (500, 2, 0.8)]
)
def test_proposals_in_blocks_of_a_fixed_size_are_not_held_against_the_code(grade, block, bound, score):
    code = f"""
    def f(size):
        kept = []
        while len(kept) < size:
            x, u = np.random.rand(2, {block})
            kept.extend(x[{bound} * u <= x][:size])
        return kept[:size]
    """
    assert grade(f"{WHOLE_REJECTION}, max_uniforms: 4.4", code).score == score


@pytest.mark.parametrize(
    "code",
    [
        "def f(rng): return -math.log(rng.rand())",
        "def f(rng=np.random): return -math.log(rng.ranf())",
        "def f(rng=random): return -math.log(rng.uniform(a=0, b=1))",
        "def f(rng=random.random): return -math.log(rng())",
        "def f(rng=42): return -math.log(np.random.default_rng(rng).random())",
    ],
)
def test_rng_is_what_the_function_expects(grade, code):
    assert grade(INVERSION.replace("f()", "f(rng)"), code).score == 1


def test_threads_that_share_the_uniforms_in_any_order_are_no_generator_of_their_own(grade):
    code = """
    import os, time
    from concurrent.futures import ThreadPoolExecutor
    def part(count):
        time.sleep(os.urandom(1)[0] / 50_000)
        return -np.log(np.random.rand(count))
    def f(size):
        with ThreadPoolExecutor(8) as pool:
            return np.concatenate(list(pool.map(part, [size // 8 + 1] * 8)))[:size]
    """
    assert grade(ANY.replace("f()", "f(size)"), code).score == 1


@pytest.mark.parametrize(
    "code",
    [
        CONGRUENTIAL.format(12345),
        SYSTEM.format(0.5),
        SYSTEM.format("random.random()"),
        "def f(): return -math.log(random.SystemRandom().random())",
    ],
)
def test_randomness_from_elsewhere_is_named_in_the_same_words_every_time(grade, code):
    result = grade(ANY, code)
    assert result.cause == "own_generator"
    assert grade(ANY, code) == result
    assert grade(f"{ANY}, allow: any", code).score == 1


@pytest.mark.parametrize(
    ("problem", "code"),
    [
        (ANY, "pool = list(np.random.rand(500_000))\ndef f(): return -math.log(pool.pop())"),
        ('function: f(), law: "table(values=[3], probs=[1])"', "def f(): return 3"),
    ],
)
def test_code_that_takes_no_uniform_in_a_call_can_still_be_right(grade, problem, code):
    assert grade(problem, code).score == 1


def test_draws_that_a_library_made_beforehand_are_a_library_s(grade):
    code = "pool = list(np.random.exponential(size=500_000))\ndef f(): return pool.pop()"
    assert grade(ANY, code).cause == "library_sampler"
