"""Jeffery's circle under pressure in weightless ground, as a job whose stresses are known."""

import numpy as np
import pytest

from tests.support.requests import finished

PRESSURE, RADIUS, DEPTH = 100, 3, 5
CIRCLE = {"points": [[3, -5], [0, -2], [-3, -5], [0, -8]], "bulges": [2**0.5 - 1] * 4}
_GROUND = {"unit_weight": 0, "k0": 1, "youngs_modulus": 100_000, "poisson_ratio": 0.3}
JEFFERY = {"profile": CIRCLE, "analysis": {"ground": _GROUND, "support_pressure": PRESSURE}}
# The hoop stress is p·(1 + 2x²/y²). It peaks where a line from the origin touches the wall, at x/y = 3/4.
JEFFERY_PEAK = 212.5


def assert_finds_jefferys_stresses(client):
    job = finished(client, **JEFFERY)
    assert job["status"] == "succeeded", job
    assert job["result"]["analysis"]["max_tension"]["value"] == pytest.approx(JEFFERY_PEAK, rel=1e-3)

    wall = client.get(f"{job['links']['self']}/field/wall", params={"points": 72}).json()
    x, y = np.array(wall["x"]), np.array(wall["y"])
    assert np.hypot(x, y + DEPTH) == pytest.approx(np.full(72, RADIUS), rel=1e-3)
    assert wall["hoop"] == pytest.approx(PRESSURE * (1 + 2 * x**2 / y**2), rel=1e-3)

    x, a_squared = np.array([0.0, 2, 4, 10]), DEPTH**2 - RADIUS**2
    surface = client.post(f"{job['links']['self']}/field", json={"points": [[at, 0] for at in x]}).json()
    expected = 4 * PRESSURE * RADIUS**2 * (a_squared - x**2) / (a_squared + x**2) ** 2
    assert surface["sxx"] == pytest.approx(expected, abs=1e-3 * PRESSURE)
    return job
