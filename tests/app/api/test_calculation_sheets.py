import math

import pytest

from tests.support.pdfs import lacking, read, text_of, workings_in
from tests.support.requests import GROUND, WAIT, finished
from tests.support.working import calculated

CIRCLE = {"points": [[3, -15], [-3, -15]], "bulges": [1, 1]}
BARS = {"inner_mm2_per_m": 2000, "outer_mm2_per_m": 2000, "axis_distance": 0.04}
CONCRETE = {"strength": 40_000, "reinforcement": BARS}


def test_a_job_links_to_a_sheet_with_its_name_date_and_id(client):
    job = finished(client, name="Écluse 3", profile=CIRCLE, analysis={"ground": GROUND})
    response = client.get(job["links"]["report.pdf"])
    assert response.headers["content-type"] == "application/pdf"
    assert "report.pdf" in response.headers["content-disposition"]
    first_page = read(response.content).pages[0].extract_text()
    for expected in ("Écluse 3", job["id"], job["finished_at"][:10], job["result"]["version"], "Hoop"):
        assert expected in first_page


def test_a_groups_report_has_its_schedule_rows_and_governing_workings(client):
    """The shallow section is governed by uplift, which has a closed form for a circle."""
    lining = {"youngs_modulus": 3e7, "poisson_ratio": 0.2, "unit_weight": 25, "concrete": CONCRETE}
    base = {
        "group": "Report/süd",
        "metadata": {"reference": "C-7"},
        "profile": {"shape": {"kind": "circle", "diameter": 6}},
        "analysis": {"ground": GROUND, "water": {"depth": 0}, "lining": lining},
    }
    cases = [{"chainage": 100, "profile.axis_depth": 4.6}, {"chainage": 200, "profile.axis_depth": 9}]
    study = {"base": base, "cases": cases, "vary": {"analysis.lining.thickness": [0.2, 0.5]}}
    client.post("/v1/jobs/batch", json=study).raise_for_status()
    path = client.get("/v1/groups/Report%2Fs%C3%BCd", headers=WAIT).json()["links"]["report.pdf"]

    response = client.get(path)
    assert response.headers["content-type"] == "application/pdf"
    reader = read(response.content)
    assert lacking(["Report/süd", "Fails: 1 of 4 sections is over a limit"], reader.pages[0]) == []
    assert len(workings_in(reader)) == 3

    reader = read(client.get(path, params={"of": "lining_thickness"}).content)
    schedule = ["passes along the whole drive: 0.5.", "100 0.5 At 0.5: Uplift", "200 0.2, 0.5"]
    assert lacking(schedule, reader.pages[0]) == []
    assert all(not lacking(["Reference C-7"], page) for page in reader.pages)
    assert text_of(*reader.pages).partition("Everysection")[2].count("Passes") == 3
    outer = 3.25
    weight = 25 * 0.5 * 6 * math.pi + (20 - 9.81) * (2 * outer * 4.6 - math.pi * outer**2 / 2)
    # Uplift governs both stretches, and shear and bending are each worked where they are highest.
    shallow, shear, deep, bending = workings_in(reader)
    assert [each[-2].symbol for each in (shallow, shear, deep, bending)] == ["F", "V_Rd", "F", "N_x"]
    assert calculated(shallow[-1].numbers) == pytest.approx(
        1.1 * 9.81 * math.pi * outer**2 / weight, rel=2e-3
    )

    assert client.get(path, params={"of": "thicknes"}).json()["code"] == "unknown_input"
    assert client.get(path, params={"of": "volume_loss"}).json()["code"] == "input_not_given"
    assert client.get("/v1/groups/no-such-group/report.pdf").status_code == 404
