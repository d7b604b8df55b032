"""One entry of `cases` to a Case, with its law worked out."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from grader.errors import suggestion
from grader.laws import expression
from grader.laws.custom import KINDS, custom_law
from grader.laws.law import Law
from grader.laws.named import read_law
from grader.laws.processes import Process
from grader.laws.sampled import Like, Sampled, sampled_from_json
from grader.spec.assignment import Case, Returns, SpecFiles
from grader.spec.document import Document, Where
from grader.spec.schema import FormulaKeys, ProblemKeys, explained, formula, number
from grader.text import source_text

CASE_KEYS = ("hidden", "equals", "uniforms")
MAX_ARRIVALS = 20_000  # in a path, on average
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Signature:
    name: str
    parameters: tuple[str, ...]
    size: str | None


def read_case(
    document: Document,
    problem: Where,
    keys: ProblemKeys,
    signature: Signature,
    returns: Returns,
    index: int,
    files: SpecFiles,
) -> Case:
    entry, where = keys.cases[index], (*problem, "cases", index)
    arguments = _arguments(document, where, entry, signature)
    own = {key: value for key, value in entry.items() if key not in arguments}
    call = f"{signature.name}({', '.join(f'{name}={value}' for name, value in arguments.items())})"
    case = f" (For the case at {document.place(where)}: {call[:200]}.)" if arguments else ""

    def value_of(key: str, text: str | None, at: Where) -> Any:
        with _placed(document, (*at, key), f"{key}: ", case):
            return None if text is None else expression.constant(expression.parse(formula(text)), arguments)

    def law_of(key: str, written: Any) -> Any:
        with _placed(document, (*problem, key), "", case):
            return None if written is None else _law(document, (*problem, key), written, arguments, call, files)

    hidden = _FLAGS.get(str(own.get("hidden", False)).lower())
    if hidden is None:
        raise document.error((*where, "hidden"), f"hidden has {own['hidden']!r}. Write true or false.")
    equals = value_of("equals", own.get("equals", keys.equals), where if "equals" in own else problem)
    if equals is not None and not np.isfinite(equals).all():
        raise document.error(where, f"equals is {equals}. It must be finite.{case}")
    script = _script(document, where, value_of("uniforms", own.get("uniforms"), where), equals)
    law = law_of("law", keys.law) if equals is None else None
    # A student kit has no sample for a trace.
    traced = None if law or (isinstance(keys.law, dict) and "like" in keys.law) else law_of("law", keys.law)
    if law is None and equals is None:
        raise document.error(where, "this case has no value for 'equals'. Give one.")
    if equals is not None and keys.law is not None and (script is None or signature.size):
        raise document.error(where, "in a problem with a law, 'equals' needs 'uniforms' and a one-draw function.")
    proposal = law_of("proposal", keys.proposal)
    _check_kinds(document, problem, law or traced, proposal, returns)
    most = value_of("max_uniforms", keys.max_uniforms, problem)
    if most is not None and not (isinstance(most, float) and most > 0):
        raise document.error((*problem, "max_uniforms"), f"max_uniforms is {most}. It must be above 0.{case}")
    return Case(arguments, call, hidden, law, proposal, most, equals, script, traced)


@contextmanager
def _placed(document: Document, where: Where, before: str, after: str = "") -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise document.error(where, f"{before}{error}{after}") from None


def _arguments(document: Document, where: Where, entry: Mapping[str, Any], signature: Signature) -> dict[str, Any]:
    needed = [name for name in signature.parameters if name not in ("rng", signature.size)]
    for key in entry:
        if key in signature.parameters and key not in needed:
            advice = "Set 'draws' for the number of draws." if key != "rng" else "Remove it."
            advice += " If it is a parameter of the law, rename it." if key == "size" else ""
            raise document.error((*where, key), f"the grader supplies '{key}', so a case cannot set it. {advice}")
        if key not in (*needed, *CASE_KEYS):
            advice = suggestion(key, [*needed, *CASE_KEYS]) or f" Its arguments are: {', '.join(needed) or 'none'}."
            if ":" in key or "=" in key or key.isdigit():
                advice = " Write each as 'name: value', with a space after the colon and a point for decimals."
            raise document.error((*where, key), f"'{key}' is no argument of {signature.name}.{advice}")
    if missing := [name for name in needed if name not in entry]:
        example = ", ".join(f"{name}: ..." for name in needed)
        raise document.error(
            where,
            f"{signature.name} needs a value for {', '.join(missing)} in each case: write cases: [{{{example}}}]. "
            f"If '{missing[0]}' is the number of draws, write 'size: {missing[0]}'.",
        )
    arguments = {}
    for name in needed:
        with _placed(document, (*where, name), f"{name}: "):
            arguments[name] = number(entry[name])
    return arguments


def _script(document: Document, where: Where, uniforms: Any, equals: Any) -> tuple[float, ...] | None:
    if uniforms is None:
        return None
    values = np.atleast_1d(uniforms)
    if values.ndim != 1 or not ((values > 0) & (values < 1)).all():
        raise document.error((*where, "uniforms"), f"uniforms has {uniforms}. List numbers strictly between 0 and 1.")
    if equals is None:
        raise document.error((*where, "uniforms"), "a case with 'uniforms' needs 'equals', the result that they give.")
    return tuple(values.tolist())


def _law(
    document: Document, where: Where, written: Any, names: Mapping[str, Any], call: str, files: SpecFiles
) -> Law | Process | Like | Sampled:
    if isinstance(written, str):
        return read_law(written, names)
    forms = "Write a law such as normal(mean=0, sd=1), or one of pdf, cdf, pmf and intensity with a support, or like."
    if not isinstance(written, dict):
        raise ValueError(f"{written!r} is not a law. {forms}")
    if any(value is None and key not in FormulaKeys.model_fields for key, value in written.items()):
        raise ValueError("inside { }, YAML cuts a formula at each comma. Put the formula in quotes.")
    try:
        keys = FormulaKeys.model_validate(written)
    except ValidationError as error:
        raise explained(document, where, error, FormulaKeys) from None
    kinds = [kind for kind in (*KINDS, "like") if getattr(keys, kind) is not None]
    if len(kinds) != 1 or (keys.support is None) != (keys.like is not None):
        raise ValueError(f"the law has the keys {', '.join(written) or 'none'}. {forms}")
    if keys.like is None:
        law: Law | Process = custom_law(kinds[0], getattr(keys, kinds[0]), str(keys.support), names)
        return law
    if not keys.like.endswith(".json"):
        return Like(keys.like)
    try:
        sample = json.loads(source_text(dict(files.attachments)[keys.like]))["cases"][call]
    except (ValueError, KeyError, TypeError):
        sample = None
    return sampled_from_json(sample)


def _check_kinds(document: Document, where: Where, law: object, proposal: object, returns: Returns) -> None:
    if law is not None and isinstance(law, Process) != (returns == "arrivals"):
        remedy = "Write 'returns: arrivals'." if returns != "arrivals" else "Give poisson_process(...) or an intensity."
        raise document.error((*where, "law"), f"this law does not go with 'returns: {returns}'. {remedy}")
    if isinstance(law, Process) and law.total > MAX_ARRIVALS:
        raise document.error((*where, "law"), f"a path has {law.total:,.0f} arrivals. Keep it to {MAX_ARRIVALS:,}.")
    if proposal is not None and not (
        isinstance(law, Law) and isinstance(proposal, Law) and law.discrete == proposal.discrete
    ):
        raise document.error(
            (*where, "proposal"), "the law and the proposal must both be continuous, or both discrete."
        )
