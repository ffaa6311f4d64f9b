import numpy as np
import pytest

import solver
from cavitymap.models import Map


def wire_map(alpha, b):
    parts = {"re": np.real(b).tolist(), "im": np.imag(b).tolist()}
    return Map(alpha=alpha, c0=-4, origin=(7, 2), terms=len(b), symmetric=False, b=parts, c=parts)


def test_a_map_without_terms_gives_a_circle():
    assert np.abs(wire_map(1 / 3, []).wall(50) - (7 - 3j)) == pytest.approx(3)


@pytest.mark.parametrize(("alpha", "terms"), [(0.4, 9), (1e-4, 300)])
def test_the_series_is_the_solvers_and_its_derivative_is_its_slope(alpha, terms):
    rng = np.random.default_rng(terms)
    fitted = wire_map(alpha, (rng.normal(size=terms) + 1j * rng.normal(size=terms)) * 0.5 ** np.arange(terms))
    zeta = alpha ** rng.uniform(0.05, 0.95, (5, 4)) * np.exp(1j * rng.uniform(0, 2 * np.pi, (5, 4)))
    assert fitted(zeta) == pytest.approx(solver.ConformalMap.from_dict(fitted.model_dump())(zeta), rel=1e-12)
    step = 1e-6 * zeta
    slope = (fitted(zeta + step) - fitted(zeta - step)) / (2 * step)
    assert fitted.derivative(zeta) == pytest.approx(slope, rel=1e-5)


@pytest.mark.filterwarnings("error")
def test_points_off_the_annulus_give_nan_and_a_number_gives_a_number():
    fitted = wire_map(0.5, [0.1])
    for evaluate in (fitted.forward, fitted.derivative):
        assert np.isnan(evaluate([0, 0.4, 1, 2j, np.inf, np.nan])).all()
        assert isinstance(evaluate(-0.7), complex)
