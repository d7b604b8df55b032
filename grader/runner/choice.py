"""Which of a submission's files holds the function, for every language."""

import difflib

from grader.intake.submission import Source, Submission
from grader.runner import faults
from grader.runner.drivers import TITLES, driver
from grader.runner.records import Fault, Function


def choose(submission: Submission, function: Function) -> Source | Fault:
    if submission.refusal:
        return Fault("missing", submission.refusal, review=True)
    holders = [source for source in submission.sources if function.name in driver(source.language).definitions(source)]
    if not holders:
        return _not_found(submission, function)
    if len(holders) > 1:
        written = [source for source in holders if not driver(source.language).is_unwritten(source, function.name)]
        holders = written or holders[:1]
    accepted = [source for source in holders if source.language in function.languages]
    if not accepted:
        return _wrong_language(holders[0], function)
    candidates = _narrowed(accepted, function.name)
    if len(candidates) == 1:
        return candidates[0]
    return Fault(
        "missing",
        f"{len(candidates)} files define {function.name}: {_listed([source.path for source in candidates])}. "
        "The grader cannot tell which you meant. Hand in only one of them.",
        review=True,
    )


def _narrowed(holders: list[Source], name: str) -> list[Source]:
    distinct: dict[tuple[str, str], Source] = {}
    for source in sorted(holders, key=lambda source: (source.path.count("/"), source.path)):
        distinct.setdefault((source.language, source.text.strip()), source)
    narrowed: list[Source] = []
    for language in TITLES:
        group = [source for source in distinct.values() if source.language == language]
        narrowed += (driver(language).preferred(group, name) or group) if len(group) > 1 else group
    return narrowed


def _wrong_language(source: Source, function: Function) -> Fault:
    accepted = " or ".join(TITLES[language] for language in function.languages)
    return Fault(
        "missing",
        f"{source.path} is written in {TITLES[source.language]}, but this assignment takes {accepted}.",
        review=True,
    )


def _not_found(submission: Submission, function: Function) -> Fault:
    unread = "".join(f" {sentence}" for sentence in submission.unread[:3])
    if not submission.sources:
        return Fault("missing", f"No code was found in the submission.{unread}", review=bool(unread))
    opening = f"No function called {function.name} was found"
    near = _near_miss(submission, function)
    if near:
        name, source, line = near
        return Fault(
            "missing",
            f"{opening}, but {source.path} defines {name} ({source.place(line)}). "
            f"If that is your answer, rename it to {function.name}: names must match exactly.",
            review=True,
        )
    files = _listed([source.path for source in submission.sources])
    return Fault(
        "missing",
        f"{opening} in {files}. Define {faults.signature(function)} at the top level of the file.{unread}",
        review=bool(unread),
    )


def _near_miss(submission: Submission, function: Function) -> tuple[str, Source, int] | None:
    defined = {
        _plain(name): (name, source, line)
        for source in submission.sources
        for name, line in driver(source.language).definitions(source).items()
        if name not in function.others
    }
    wanted = _plain(function.name)
    near = difflib.get_close_matches(wanted, defined, n=1, cutoff=0.75)
    near = near or sorted((name for name in defined if len(wanted) > 3 and wanted in name), key=len)
    return defined[near[0]] if near else None


def _plain(name: str) -> str:
    return name.lower().replace("_", "").replace(".", "")


def _listed(paths: list[str]) -> str:
    names = paths if len(paths) <= 5 else [*paths[:4], f"{len(paths) - 4} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
