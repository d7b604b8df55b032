"""From failed checks to the most specific cause that they support."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from grader.causes import Cause
from grader.checks.examine import Evidence
from grader.checks.fit import count_sentence, scan
from grader.checks.numbers import show
from grader.checks.outcome import Finding
from grader.checks.paths import SCALED_GAPS, marginals
from grader.checks.usage import varies
from grader.checks.view import View, rounding_step
from grader.diagnosis import order, parameters, region, rejection
from grader.diagnosis.fitting import GROSS, best_guess
from grader.diagnosis.records import Diagnosis, Guess, Setting
from grader.diagnosis.sampled import against_sample
from grader.laws.law import Law
from grader.laws.processes import Process
from grader.laws.sampled import Sampled

_OF_PARAMETERS = ("off_by_one", "parameter", "out_of_support")
_OF_PATHS: dict[str, tuple[Cause, str, str]] = {
    "count": ("wrong_count", "Check where your loop starts and stops.", ""),
    "start": ("out_of_support", "The start of the window is no arrival.", "counted the start as an arrival"),
    "order": ("wrong_law", "Return the times themselves, in order, and not the gaps.", "returned times out of order"),
}


def diagnose(evidence: Evidence, law: Law | Process | Sampled, setting: Setting) -> Diagnosis:
    """The evidence must hold a failed check."""
    for name, (cause, advice, mistake) in _OF_PATHS.items():
        if finding := evidence.failed(name):
            return Diagnosis(cause, f"{finding.detail} {advice}", mistake)
    evidence = _without_echoes(evidence)
    if not_random := order.not_random(evidence):
        return not_random
    impossible = evidence.failed("support")
    view = evidence.view((impossible or evidence.failures[0]).subject)
    stuck = order.constant(evidence) or (None if impossible else _rounded(view))
    if not stuck and (guessed := _guessed(evidence, view, law, setting, bool(impossible))):
        if impossible and guessed.cause == "off_by_one" and guessed.plain:
            guessed = replace(guessed, plain=region.out_of_support(view, impossible))
        return _of_one_half(guessed, evidence, view)
    if impossible:
        return region.out_of_support(view, impossible)
    return stuck or region.lost_tail(view, setting) or _wrong_law(evidence, view)


def reconciled(diagnoses: Sequence[Diagnosis | None]) -> list[Diagnosis | None]:
    """Of a problem's cases. A slip is named only if most of the cases that show a wrong parameter agree on it."""
    rivals = [found.mistake for found in diagnoses if found and found.cause in _OF_PARAMETERS]
    return [
        found.plain if found and found.plain and 2 * rivals.count(found.mistake) <= len(rivals) else found
        for found in diagnoses
    ]


def _of_one_half(found: Diagnosis, evidence: Evidence, view: View) -> Diagnosis:
    """A guess is fitted to one half of the pairs, and the other half may be right."""
    others = [finding for finding in evidence.failures if finding.subject not in ("", view.subject)]
    if evidence.draws.width == 1 or others:
        return found
    message = found.message.replace("Your draws", f"The {view.subject} of your pairs", 1)
    return replace(found, message=message, plain=found.plain and _of_one_half(found.plain, evidence, view))


def _without_echoes(evidence: Evidence) -> Evidence:
    """Gaps whose laws differ by their place in the path look dependent, which counts only if little else is wrong."""
    findings = evidence.findings
    if any(finding.subject != SCALED_GAPS for finding in evidence.failures):
        findings = tuple(finding for finding in findings if finding.subject != SCALED_GAPS)
    if any(view.subject == "gaps" and view.distance > GROSS for view in evidence.views) and evidence.failed("ks"):
        findings = tuple(finding for finding in findings if finding.name != "independence")
    return replace(evidence, findings=findings)


def _guessed(
    evidence: Evidence, view: View, law: Law | Process | Sampled, setting: Setting, impossible: bool
) -> Diagnosis | None:
    if isinstance(law, Process):
        views = [view for view in evidence.views if view.subject in marginals(law)]
        return best_guess(_of_process(law, view, setting), views, law)
    if isinstance(law, Law):
        return best_guess(
            _of_law(law, view, setting, impossible, varies(evidence.draws) and not law.discrete), [view], law
        )
    return against_sample(view, law)


def _of_law(law: Law, view: View, setting: Setting, impossible: bool, retries: bool) -> Iterator[Guess]:
    """The likelier mistake comes first, since two mistakes can give one law."""
    if law.discrete:
        yield from parameters.shifts(law)
    if setting.rejects:
        yield from rejection.rejections(law, setting)
    yield from parameters.slips(law, setting)
    if not law.discrete:
        yield from parameters.shifts(law)
    yield from parameters.fitted(law, view)
    if not impossible:
        yield from parameters.stretched(law, view)
        yield from parameters.miscounted(law, view)
    if not setting.rejects and retries:
        yield from rejection.rejections(law, setting)


def _of_process(process: Process, view: View, setting: Setting) -> Iterator[Guess]:
    yield from parameters.slips(process, setting)
    yield from parameters.fitted(process, view)
    yield from parameters.rescaled_rate(process)
    yield from rejection.thinnings(process)


def _rounded(view: View) -> Diagnosis | None:
    if view.grid.discrete or view.step or not isinstance(view.law, Law):
        return None
    step = rounding_step(view.values, np.inf)
    message = f"Your {view.noun} are rounded to steps of {step:g}, and this law is continuous. Do not round them."
    return Diagnosis("wrong_law", message, "rounded their draws") if step else None


def _wrong_law(evidence: Evidence, view: View) -> Diagnosis:
    if evidence.failed("ties", "scan") and not view.grid.discrete and isinstance(view.law, Law):
        distinct, counts = np.unique(view.ordered, return_counts=True)
        value = distinct[counts.argmax()]
        if counts.max() > max(20, 0.9 * (view.size - len(distinct))):
            message = f"{counts.max():,} of your {view.size:,} {view.noun} were exactly {show(value, digits=6)}."
            slip = "fall back on it" if value else "leave some places unfilled"
            return Diagnosis("wrong_law", f"{message} Do you cut values off there, or {slip}?")
    own = [finding for finding in evidence.failures if finding.subject == view.subject]
    advice = "Compare your formula with the law, one step at a time."
    if view.subject == SCALED_GAPS:
        opening = "Your counts and times fit, but the gaps between arrivals are not those of a Poisson process."
        return Diagnosis("wrong_law", f"{opening} Does each gap come from a new uniform?")
    return Diagnosis("wrong_law", f"{_plainest(own, view)} {advice}")


def _plainest(failures: list[Finding], view: View) -> str:
    by_name = {finding.name: finding for finding in failures}
    worst = by_name.get("scan") or scan(view)
    assert worst.knots is not None
    sentences = [by_name[name].detail for name in ("ties", "mean", "variance") if name in by_name][:1]
    if "scan" in by_name or not sentences:
        sentences.append(count_sentence(view, *worst.knots))
    return " ".join(sentences)
