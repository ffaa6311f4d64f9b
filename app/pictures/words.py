"""Numbers as a report prints them."""

import math


def rounded(value: float, digits: int = 3) -> str:
    """To significant digits, with a true minus sign, and no exponent at everyday sizes."""
    short = float(f"{value:.{digits}g}") + 0.0
    return (f"{short:,.0f}" if 1e3 <= abs(short) < 1e9 else f"{short:g}").replace("-", "−")


def round_step(limit: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `limit`."""
    power = 10.0 ** math.floor(math.log10(limit))
    return power * next((factor for factor in (5, 2) if factor * power <= limit), 1)
