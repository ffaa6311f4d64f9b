import numpy as np
import pytest


def test_a_preview_resolves_arcs_and_cover(client):
    profile = {"points": [[-4, 0], [4, 0], [4, 3], [-4, 3]], "bulges": [0, 0, 1, 0], "cover": 8}
    preview = client.post("/v1/outlines/preview", json=profile).json()
    assert (preview["ground_level"], preview["size"]) == pytest.approx((15, 8))
    area = 24 + 8 * np.pi
    assert preview["centroid"] == pytest.approx([0, (36 + 24 * np.pi + 128 / 3) / area])
    points = np.array(preview["points"]) @ [1, 1j]
    assert np.abs(points[points.imag > 3] - 3j) == pytest.approx(4, abs=1e-5)


def test_a_preview_locates_a_crossing(client):
    answer = client.post("/v1/outlines/preview", json={"points": [[-3, -7], [3, -3], [3, -7], [-3, -3]]})
    assert answer.status_code == 422
    assert answer.json()["errors"][0]["location"] == pytest.approx([0, -5])
