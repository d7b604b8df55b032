"""The error that users are meant to see."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Bad input. The message names the file, the place and the remedy, and is shown without a traceback."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return " Did you mean ...?" for the nearest choice, or nothing when none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    word = word.lower()
    near = difflib.get_close_matches(word, by_lower, n=1)
    # A short form, as in "exp", or a longer one, as in "inverse_transform".
    near = near or sorted((name for name in by_lower if len(word) > 2 and name.startswith(word[:6])), key=len)
    return f" Did you mean '{by_lower[near[0]]}'?" if near else ""
