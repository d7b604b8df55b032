"""The cost of grading, as ratios within one run: python -m benchmarks.speed [--skip-scale]"""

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
REPEATS = 5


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


def grade(folder: Path, draws: int, size: int, jobs: int) -> tuple[float, float]:
    shutil.rmtree(folder / "out", ignore_errors=True)
    measured = run(
        "-m", "grader", "grade", folder / f"{draws}.yaml", folder / str(size), "--out", folder / "out", "--jobs", jobs
    )
    # A wrong answer stops early, which would flatter every figure.
    if '"status": "failed"' in (folder / "out/results.json").read_text():
        raise SystemExit("A right answer failed.")
    return measured


def just_calling(folder: Path, draws: int) -> float:
    """Only the calls: no start-up, no imports and no loading."""
    seconds = 0.0
    for path in sorted((folder / str(SIZE)).iterdir()):
        functions = runpy.run_path(str(path))
        for name, arguments in CASES.items():
            code = compile(
                f"[{name}({', '.join(map(str, arguments.values()))}) for _ in range({draws})]", "calls", "eval"
            )
            started = time.perf_counter()
            eval(code, functions)
            seconds += time.perf_counter() - started
    return seconds


def main(folder: Path, scale: bool) -> None:
    for size in (SIZE, 300, 3000):
        (folder / str(size)).mkdir()
        for number in range(size):
            (folder / str(size) / f"s{number}.py").write_text(answer(random.Random(number), number))
    for draws in (7500, 100_000):
        (folder / f"{draws}.yaml").write_text(spec(draws))
    (folder / "script.py").write_text(SCRIPT)
    some = [folder / str(SIZE) / f"s{number}.py" for number in range(2 * REPEATS)]
    pairs = [
        (run(folder / "script.py", path)[0], run("-m", "grader", "check", folder / "7500.yaml", path)[0])
        for path in some
    ]
    script, check = (statistics.median(times) for times in zip(*pairs, strict=True))
    calling, one, two = (
        just_calling(folder, 100_000),
        grade(folder, 100_000, SIZE, 1)[0],
        grade(folder, 100_000, SIZE, 2)[0],
    )
    small = statistics.median(grade(folder, 7500, SIZE, 1)[0] for _ in range(3)) / SIZE
    print(f"grade --jobs 1 at 100,000 draws / calling   {one:7.2f} s / {calling:6.2f} s = {one / calling:.2f}")
    print(f"a submission at 7,500 draws / script        {small:7.3f} s / {script:6.2f} s = 1/{script / small:.1f}")
    print(f"check from cold at 7,500 draws / script     {check:7.2f} s / {script:6.2f} s = {check / script:.2f}")
    print(f"--jobs 1 / --jobs 2                         {one:7.2f} s / {two:6.2f} s = {one / two:.2f}", flush=True)
    if scale:
        (few, _), (many, memory) = grade(folder, 7500, 300, 2), grade(folder, 7500, 3000, 2)
        print(
            f"3,000 submissions / 300                     {many:7.1f} s / {few:6.1f} s = {many / few:.1f}, in {memory:.0f} MB"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), "--skip-scale" not in sys.argv)
