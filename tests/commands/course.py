"""A small class on disk."""

import json

from tests.support import code

SPEC = """\
title: Week 1
seed: 7
draws: 4000
problems:
  - function: wait(lam)
    points: 4
    law: exponential(rate=lam)
    cases: [{lam: 1}, {lam: 2.5}]
  - function: flip(p)
    law: bernoulli(p=p)
    cases: [{p: 0.3}]
"""
RIGHT = "def wait(lam): return -math.log(random.random()) / lam\ndef flip(p): return random.random() < p\n"
ANSWERS = {
    "right": RIGHT,
    "scale": RIGHT.replace("/ lam", "* lam"),
    "crash": RIGHT.replace("< p", "< q"),
    "empty": "",
}


def make_course(folder, answers=ANSWERS, spec=SPEC):
    (folder / "spec.yaml").write_text(spec)
    (folder / "class").mkdir()
    for name, text in answers.items():
        (folder / "class" / f"{name}.py").write_text(code(text))


def scores(out):
    return {item["id"]: item["score"] for item in json.loads((out / "results.json").read_bytes())["submissions"]}


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file() and ".simgrade" not in path.parts)
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}


def slow_class(count):
    """Each takes a moment to load, so that a run can be stopped midway."""
    pause = "import time\nPAUSE = time.sleep(0.25)\n" + RIGHT.replace("< p", "< (PAUSE or p)")
    return {f"s{number}": f"{pause}# {number}\n" for number in range(count)}
