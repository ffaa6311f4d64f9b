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


def site(*neighbours):
    ground = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
    profile = {"shape": {"kind": "circle", "diameter": 6}, "axis_depth": 15}
    return {"profile": profile, "analysis": {"ground": ground, "neighbours": neighbours}}


def test_a_preview_of_a_job_has_its_neighbours_in_their_places(client):
    egg = {"shape": {"kind": "egg", "height": 3}, "axis_depth": 5}
    body = site({"offset": [14, -1]}, {"profile": egg, "offset": [-8, 0]})
    preview = client.post("/v1/outlines/preview", json=body).json()
    centres = [each["centroid"] for each in (preview, *preview["neighbours"])]
    assert np.array(centres) == pytest.approx(np.array([(0, 3), (14, 2), (-8, 13)]))


def test_a_preview_of_a_job_is_refused_as_the_job_would_be(client):
    preview, job = (
        client.post(url, json=site({"offset": [4, 0]})) for url in ("/v1/outlines/preview", "/v1/jobs")
    )
    assert preview.status_code == job.status_code == 422
    assert preview.json()["errors"] == job.json()["errors"]
