import io
import json
import uuid
from urllib.parse import quote

import ezdxf
import numpy as np
import pytest

from tests.support.command import table_rows
from tests.support.requests import WAIT, finished
from tests.support.shapes import circle
from tests.support.wire_maps import run_octave, run_python

LEANING = [[-1, -14], [5, -14], [4, -9], [-1, -8]]
REQUESTS = {
    "asymmetric": {"profile": {"points": LEANING}},
    "so deep that c underflows": {"profile": {"points": LEANING, "cover": 600}, "solver": {"terms": 200}},
}


def complex_of(pairs):
    return np.array(pairs) @ [1, 1j]


@pytest.mark.parametrize("language", ["py", "m"])
@pytest.mark.parametrize("body", REQUESTS.values(), ids=REQUESTS)
def test_exported_functions_agree_with_the_service(client, tmp_path, body, language):
    job = finished(client, name="km 12+340", **body)
    zeta = np.outer(np.geomspace(job["result"]["map"]["alpha"], 1, 4), np.exp(1j * np.linspace(0.1, 6.2, 9)))
    points = [[each.real, each.imag] for each in zeta.ravel()]
    own = client.post(f"/v1/jobs/{job['id']}/transform", json={"direction": "to_physical", "points": points})
    answer = client.get(f"/v1/jobs/{job['id']}/map.{language}")
    assert answer.headers["Content-Disposition"] == f'attachment; filename="map_km_12_340.{language}"'
    path = tmp_path / f"map_km_12_340.{language}"
    path.write_bytes(answer.content)
    z, dz = run_python(answer.text, zeta) if language == "py" else run_octave(path, zeta)
    assert z.ravel() == pytest.approx(complex_of(own.json()["points"]), rel=1e-11)
    assert dz.ravel() == pytest.approx(complex_of(own.json()["derivative"]), rel=1e-10)


def test_coefficients_and_traces_are_those_of_the_job(client):
    job = finished(client, **REQUESTS["asymmetric"])
    path, wire = f"/v1/jobs/{job['id']}", job["result"]["map"]
    assert client.get(f"{path}/coefficients.json").json() == wire
    terms = table_rows(client.get(f"{path}/coefficients.csv").content)
    assert [float(row["b_im"]) for row in terms] == wire["b"]["im"]
    trace = client.get(f"{path}/trace").json()["items"]
    assert client.get(f"{path}/trace.json").json()["items"] == trace
    rows = table_rows(client.get(f"{path}/trace.csv").content)
    assert [(row["stage"], float(row["lg_penalty"])) for row in rows] == [
        (entry["stage"], entry["lg_penalty"]) for entry in trace
    ]


def test_drawings_take_their_parameters(client):
    path = f"/v1/jobs/{finished(client, profile={'points': circle(3, 5, 200).tolist()})['id']}"
    wall = table_rows(client.get(f"{path}/wall.csv?points=12").content)
    assert [np.hypot(float(row["x"]), float(row["y"]) + 5) for row in wall] == pytest.approx([3] * 12)
    assert len(ezdxf.read(io.StringIO(client.get(f"{path}/wall.dxf?points=12").text)).modelspace()[0]) == 12
    grid = ezdxf.read(io.StringIO(client.get(f"{path}/grid.dxf?rays=4").text))
    assert len(grid.modelspace().query('*[layer=="RAYS"]')) == 4
    assert client.get(f"{path}/grid.csv?rays=0").status_code == 422
    for name in ("1st", "end", "classdef", "endif", "size"):
        assert client.get(f"{path}/map.m?function={name}").json()["errors"][0]["pointer"] == "/function"
    assert client.get(f"{path}/map.m?function=ending").text.startswith("function [z, dz, alpha] = ending(")


def test_a_failed_job_has_a_trace_and_nothing_else(client):
    job = finished(client, profile={"points": LEANING}, solver={"time_limit": 1e-6})
    assert client.get(f"/v1/jobs/{job['id']}/trace.csv").text.startswith("iteration,")
    assert "items" in json.loads(client.get(f"/v1/jobs/{job['id']}/trace.json").text)
    assert client.get(f"/v1/jobs/{job['id']}/coefficients.csv").status_code == 409
    assert client.get(f"/v1/jobs/{uuid.uuid4()}/wall.dxf").status_code == 404


def test_a_group_is_one_table_in_the_order_of_submission(client):
    group = f'Süd/"1" {uuid.uuid4()}'
    jobs = [
        {"name": "=1+1", "profile": {"points": circle(3, 5, 200).tolist()}},
        {"name": "隧道", "profile": {"points": LEANING}, "solver": {"time_limit": 1e-6}},
        {"profile": {"points": LEANING}},
    ]
    batch = {"jobs": [job | {"group": group} for job in jobs]}
    last = client.post("/v1/jobs/batch", json=batch, headers=WAIT).json()["items"][-1]
    answer = client.get(f"/v1/groups/{quote(group, safe='')}/sections.csv")
    round_one, failed, leaning = table_rows(answer.content)
    assert answer.headers["Content-Disposition"].startswith('attachment; filename="Sud_1_')
    assert (round_one["name"], float(round_one["c0"])) == ("'=1+1", pytest.approx(-4))
    assert (failed["name"], failed["status"], failed["error_code"]) == ("隧道", "failed", "time_limit")
    assert (leaning["job"], float(leaning["b2_im"])) == (last["id"], last["result"]["map"]["b"]["im"][1])
    assert client.get("/v1/groups/never-used/sections.csv").status_code == 404
