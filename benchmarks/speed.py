"""The cost of grading, as ratios within one run: python -m benchmarks.speed [--skip-scale]"""

import argparse
import random
import runpy
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.speed_class import CASES, SCRIPT, answer, spec

SIZE = 40


def run(*words: object) -> tuple[float, float]:
    """Give a command's seconds, and the most memory that its main process held, in MB."""
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(
        [sys.executable, *map(str, words)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        watched = psutil.Process(child.pid)
        while child.poll() is None:
            peak = max(peak, watched.memory_info().rss)
            time.sleep(0.005 + (time.perf_counter() - started) / 500)
    if child.returncode:
        raise SystemExit(f"{words} exited with {child.returncode}")
    return time.perf_counter() - started, peak / 2**20


def grade(folder: Path, draws: int, name: str, jobs: int) -> tuple[float, float]:
    shutil.rmtree(folder / "out", ignore_errors=True)
    measured = run(
        "-m", "grader", "grade", folder / f"{draws}.yaml", folder / name, "--out", folder / "out", "--jobs", jobs
    )
    # A wrong answer stops early, which would flatter every figure.
    if '"status": "failed"' in (folder / "out/results.json").read_text():
        raise SystemExit("A right answer failed.")
    return measured


def just_calling(folder: Path, draws: int = 100_000) -> float:
    """Only the calls: no start-up, no imports and no loading."""
    seconds = 0.0
    for path in sorted(folder.iterdir()):
        functions = runpy.run_path(str(path))
        for name, arguments in CASES.items():
            code = compile(
                f"[{name}({', '.join(map(str, arguments.values()))}) for _ in range({draws})]", "calls", "eval"
            )
            started = time.perf_counter()
            eval(code, functions)
            seconds += time.perf_counter() - started
    return seconds


def show(measure: str, seconds: float, against: float) -> None:
    print(f"{measure:<62}{seconds:8.3f} s /{against:8.3f} s = {seconds / against:.3f}", flush=True)


def main(folder: Path, scale: bool) -> None:
    classes = {"mixed": range(SIZE), "plain": range(0, 2 * SIZE, 2), "300": range(300), "3000": range(3000)}
    for name, numbers in classes.items():
        (folder / name).mkdir()
        for number in numbers:
            (folder / name / f"s{number}.py").write_text(answer(random.Random(number), number))
    for draws in (7500, 100_000):
        (folder / f"{draws}.yaml").write_text(spec(draws))
    (folder / "script.py").write_text(SCRIPT)
    check = ("-m", "grader", "check", folder / "7500.yaml")
    some = [folder / "mixed" / f"s{number}.py" for number in range(10)]

    def script() -> float:
        return statistics.mean(run(folder / "script.py", path)[0] for path in some)

    # Each figure is taken between two of its yardstick, since a shared machine's speed drifts.
    before = script()
    for measure, take in {
        "check from cold at 7,500 draws": lambda: statistics.mean(run(*check, path)[0] for path in some),
        f"one of {SIZE} submissions at 7,500 draws": lambda: grade(folder, 7500, "mixed", 1)[0] / SIZE,
        "one of 300 submissions at 7,500 draws": lambda: grade(folder, 7500, "300", 1)[0] / 300,
    }.items():
        seconds, after = take(), script()
        show(f"{measure} / the script", seconds, (before + after) / 2)
        before = after
    two, one, two_after = (grade(folder, 100_000, "mixed", jobs)[0] for jobs in (2, 1, 2))
    show("--jobs 1 / --jobs 2", one, (two + two_after) / 2)
    show("grade --jobs 1 at 100,000 draws / just calling", one, just_calling(folder / "mixed"))
    # The supplied stream is quicker than NumPy's scalar calls, which flatters the mixed class.
    show(
        "the same, with no NumPy in the answers", grade(folder, 100_000, "plain", 1)[0], just_calling(folder / "plain")
    )
    if scale:
        (few, _), (many, memory) = grade(folder, 7500, "300", 2), grade(folder, 7500, "3000", 2)
        show(f"3,000 submissions / 300 (main process: {memory:.0f} MB)", many, few)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-scale", action="store_true", help="leave out the class of 3,000")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), not parser.parse_args().skip_scale)
