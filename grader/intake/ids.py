"""Students' ids, also after a spreadsheet has changed them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import Generic, TypeVar

from grader.intake.names import folded

_SCIENTIFIC = re.compile(r"[0-9][.,]([0-9]+)[eE]\+([0-9]{1,2})")
_Value = TypeVar("_Value")


class IdIndex(Generic[_Value]):
    """Looks up ids. One spelt exactly as given always wins."""

    def __init__(self, pairs: Iterable[tuple[str, _Value]]) -> None:
        self._values: dict[tuple[int, str], list[_Value]] = defaultdict(list)
        for id, value in pairs:
            for spelling in enumerate(_spellings(id) if id else ()):
                if value not in self._values[spelling]:
                    self._values[spelling].append(value)

    def find(self, id: str) -> list[_Value]:
        return next((self._values[spelling] for spelling in enumerate(_spellings(id)) if spelling in self._values), [])


def is_rounded(id: str) -> bool:
    """Whether a spreadsheet has cut digits off a long id, as in 1.23457E+11."""
    match = _SCIENTIFIC.fullmatch(id)
    return match is not None and len(match[1]) < int(match[2])


def _spellings(id: str) -> tuple[str, str, str]:
    """As it is; without case and marks in front; and as a number, without leading zeros and formatting."""
    bare = folded(id.strip().lstrip("#'"))
    if _SCIENTIFIC.fullmatch(bare) and not is_rounded(bare):
        bare = f"{Decimal(bare.replace(',', '.')):f}"
    digits = re.fullmatch(r"(\d+|\d{1,3}(?:[,.'\s]\d{3})+)(?:[.,]00?)?", bare)
    return id, bare, re.sub(r"\D", "", digits[1]).lstrip("0") or "0" if digits else bare
