"""A result's deep map, evaluated with NumPy alone. `DeepMap` imports this module only when it is called."""

from __future__ import annotations

from typing import TYPE_CHECKING

# This comes first, since it says what to do where NumPy is missing.
from cavitymap.series import Points

# isort: split
import numpy as np
from numpy.polynomial.polynomial import polyval

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from cavitymap.models.maps import DeepMap

# A point this far inside the unit circle is taken to lie on it.
_SLACK = 1e-9


def forward(fitted: DeepMap, zeta: ArrayLike) -> Points:
    zeta = _outside_circle(zeta)
    with np.errstate(invalid="ignore"):
        series = np.asarray(polyval(1 / zeta, _coefficients(fitted)), np.complex128)
    return complex(*fitted.centre) + fitted.radius * (zeta + series)


def derivative(fitted: DeepMap, zeta: ArrayLike) -> Points:
    zeta, c = _outside_circle(zeta), _coefficients(fitted)
    with np.errstate(invalid="ignore"):
        return np.asarray(
            fitted.radius * (1 - polyval(1 / zeta, np.arange(len(c)) * c) / zeta), np.complex128
        )


def wall(fitted: DeepMap, count: int) -> Points:
    return forward(fitted, np.exp(2j * np.pi * np.arange(count) / count))


def _coefficients(fitted: DeepMap) -> Points:
    """c_k at index k."""
    return np.array([0, *map(complex, fitted.c.re, fitted.c.im)], np.complex128)


def _outside_circle(zeta: ArrayLike) -> Points:
    points = np.asarray(zeta, np.complex128)
    return np.where(np.abs(points) >= 1 - _SLACK, points, complex(np.nan, np.nan))
