"""Numbers as a sentence gives them."""

from math import ceil, isfinite, log10


def show(value: float, spread: float = 0.0, digits: int = 3) -> str:
    """Give a few significant figures, and more when `spread` is small beside the value, as for a mean of 1e9."""
    value = float(value) + 0.0
    if not isfinite(value) or value == 0:
        return f"{value:g}"
    if 0 < spread < abs(value):
        digits = min(15, digits + ceil(log10(abs(value) / spread)) - 1)
    if abs(value) < 1e15 and (value == int(value) or abs(value) >= 10**digits):
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def about(count: float) -> str:
    """Give an expected count."""
    return f"{count:,.0f}" if count >= 9.5 else f"{count:.2g}" if count >= 0.01 else "0"
