import numpy as np
import pytest
import shapely

from solver.outline.rings import crossing_of
from tests.support.shapes import rows


@pytest.mark.parametrize("count", [5, 40, 1500])
@pytest.mark.parametrize("seed", range(12))
def test_the_short_cuts_agree_with_shapely(seed, count):
    rng = np.random.default_rng(seed)
    laps, shuffle = rng.choice([1, -1, 2]), rng.choice([0, 0.3, 30])
    angles = laps * 2 * np.pi * (np.arange(count) + rng.normal(0, shuffle, count)) / count
    ring = rng.uniform(1, 2, count) * np.exp(1j * angles)
    place = crossing_of(ring)
    assert (place is None) == shapely.LinearRing(rows(ring)).is_simple
    if place is not None:
        edges = shapely.linestrings(np.stack([rows(ring), rows(np.roll(ring, 1))], axis=1))
        assert (shapely.distance(edges, shapely.Point(place.real, place.imag)) < 1e-9).sum() >= 2
