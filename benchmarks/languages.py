"""Time to grade one right submission of the model homework, in each language.

Run it on a quiet machine: python -m benchmarks.languages [REPEATS]
"""

import statistics
import sys
import time
from pathlib import Path

from grader.grading.like import with_samples
from grader.grading.submission import grade_submission
from grader.intake.reading import read_submission
from grader.runner.runner import Runner
from grader.spec.load import load_spec

HOMEWORK = Path(__file__).resolve().parent.parent / "assignments" / "model-homework"
EXAMPLES = {"Python": "right_plain.py", "R": "right_in_r.R", "MATLAB (Octave)": "right_in_matlab.m"}


def main(repeats: int = 3) -> None:
    print("| Language | Seconds (median) | Least | Most | Score | Draws judged | Cases cut short |")
    print("|---|---|---|---|---|---|---|")
    with Runner() as runner:
        runner.start()
        assignment = with_samples(runner, load_spec(HOMEWORK / "spec.yaml"))
        for language, name in EXAMPLES.items():
            submission = read_submission(HOMEWORK / "submissions" / name)
            seconds = []
            for _ in range(repeats):
                started = time.perf_counter()
                result = grade_submission(runner, assignment, submission)
                seconds.append(time.perf_counter() - started)
            if result.status == "ungraded":
                reason = next(problem.message for problem in result.problems if problem.status == "ungraded")
                print(f"| {language} | {reason} | | | | | |")
                continue
            cases = [case for problem in result.problems for case in problem.cases]
            print(
                f"| {language} | {statistics.median(seconds):.1f} | {min(seconds):.1f} | {max(seconds):.1f} "
                f"| {result.score:g}/{result.max_score:g} | {sum(case.draws for case in cases):,} "
                f"| {sum(case.short for case in cases)} |"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
