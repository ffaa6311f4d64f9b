"""Take the loops out of a series, giving up as little of its shape as will do."""

from dataclasses import replace

import numpy as np

from solver.maps.conformality import is_conformal
from solver.maps.series import Series


def taper(series: Series, strength: float) -> Series:
    """Damp the terms, the last ones most."""
    order = np.arange(1, series.terms + 1) / (series.terms + 1)
    return replace(series, b=series.b * np.exp(-strength * order**2))


def make_conformal(series: Series) -> Series:
    """Taper the last terms ever harder; failing that, shrink them all towards a circle."""
    if is_conformal(series):
        return series
    for strength in (0.25, 0.5, 1, 2, 4, 8, 16, 64):
        tapered = taper(series, strength)
        if is_conformal(tapered):
            return tapered
    for share in (0.8, 0.6, 0.4, 0.2, 0.1):
        shrunk = taper(replace(series, b=series.b * share), 4)
        if is_conformal(shrunk):
            return shrunk
    return replace(series, b=np.zeros_like(series.b))
