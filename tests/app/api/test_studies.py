"""Batches that are one request and its variations, as JSON and as uploads."""

import json
import uuid

import pytest

from tests.support.requests import GROUND, WAIT
from tests.support.shapes import circle
from tests.support.tables import csv, xlsx

ROUND = {"points": [[3, 0], [-3, 0]], "bulges": [1, 1], "half": False, "cover": 9}
BASE = {"profile": ROUND, "analysis": {"ground": GROUND}}
K0 = "analysis.ground.k0"
SECTION = csv("x,y", circle(3, 0, 40).tolist())
LONG_SECTION = "chainage,cover,E (MPa)\n100,11,80\n120,7.8,150\n"


def post(client, headers=None, **batch):
    return client.post("/v1/jobs/batch", json={"base": BASE} | batch, headers=WAIT | (headers or {}))


def upload(client, files, **fields):
    data = {name: value if isinstance(value, str) else json.dumps(value) for name, value in fields.items()}
    parts = {name: (f"{name}.csv", content) for name, content in files.items()}
    return client.post("/v1/jobs/upload/batch", files=parts, data=data, headers=WAIT)


def asked(client, job):
    return client.get(job["links"]["self"] + "/request").json()


def places(answer):
    assert answer.status_code == 422
    return [error["pointer"] for error in answer.json()["errors"]]


def test_a_study_answers_as_separate_jobs_do(client):
    cases = [{"chainage": 100, "profile.cover": 11}, {"chainage": 120, "profile.cover": 6}]
    jobs = post(client, cases=cases, vary={K0: [0.5, 2]}).json()["items"]
    assert [job["name"] for job in jobs] == [
        f"Chainage {at}, K0 {k0}" for at in (100, 120) for k0 in (0.5, 2)
    ]
    alone = {"profile": ROUND | {"cover": 6}, "analysis": {"ground": GROUND | {"k0": 2}}}
    separate = client.post("/v1/jobs", json=alone, headers=WAIT).json()
    assert (jobs[3]["chainage"], jobs[3]["result"]["analysis"]) == (120, separate["result"]["analysis"])


@pytest.mark.parametrize(
    ("batch", "pointers"),
    [
        ({"cases": [{}, {K0: -1}], "vary": {"cover": [5, 6]}}, [f"/cases/1/{K0}"]),
        ({"cases": [{"cover": 5}, {"cover": 6}], "vary": {K0: [1, "high"]}}, [f"/vary/{K0}/1"]),
        ({"cases": [{"cover": 5}, {"ground_level": 1}], "vary": {K0: [1, 2]}}, ["/cases/1"]),
        ({"vary": {"analysis.ground": [GROUND, GROUND | {"k0": -1}]}}, ["/vary/analysis.ground/1/k0"]),
        ({"base": BASE | {"solver": {"terms": -1}}, "vary": {K0: [1, 2]}}, ["/base/solver/terms"]),
        ({"cases": [{"profile.covr": 5}]}, ["/cases/0/profile.covr"]),
        ({"jobs": [BASE]}, ["/jobs"]),
        ({"base": None}, ["/jobs"]),
    ],
    ids=["case", "value", "geometry", "within a value", "base", "key", "both forms", "neither form"],
)
def test_a_fault_is_told_once_at_the_place_that_caused_it(client, batch, pointers):
    found = places(post(client, **batch))
    assert len(found) == 1
    assert found[0].startswith(pointers[0])


def test_a_bad_case_is_recorded_but_a_bad_base_is_not(client):
    cases = [{"chainage": 1}, {"chainage": 2, K0: -1}]
    jobs = post(client, cases=cases, on_invalid="record").json()["items"]
    assert [(job["status"], job["chainage"]) for job in jobs] == [("succeeded", 1), ("failed", 2)]
    assert places(
        post(client, base={"analysis": BASE["analysis"]}, cases=cases[:1], on_invalid="record")
    ) == ["/base/profile"]


@pytest.mark.parametrize(("points", "values", "count"), [(2, 1000, 10**9), (5000, 10, 1000)])
def test_too_large_a_study_is_refused_with_its_count(client, points, values, count):
    vary = {name: list(range(values)) for name in ("k0", "cover", "surcharge")}
    [error] = post(client, base={"profile": {"points": [[0, 0]] * points}}, vary=vary).json()["errors"]
    assert (error["code"], error["count"], f"{count:,} jobs" in error["message"]) == (
        "too_many_jobs",
        count,
        True,
    )


_DETAILED = {"neighbours": [{"profile": {"points": [[0, 0]] * 5000}}]}
_STREET = {"buildings": [{"name": "楼" * 200, "start": 0, "end": 9, "height": 9}] * 100}


@pytest.mark.parametrize(("analysis", "limit"), [(_DETAILED, "4,000,000 points"), (_STREET, "bytes besides")])
def test_all_that_a_study_would_copy_counts_towards_its_limit(client, analysis, limit):
    analysis, vary = BASE["analysis"] | analysis, {"k0": [each / 1000 for each in range(1000)]}
    as_json = post(client, base=BASE | {"analysis": analysis}, vary=vary)
    form = {"analysis": json.dumps(analysis), "vary": json.dumps(vary), "unit": "m"}
    uploaded = client.post("/v1/jobs/upload/batch", files={"file": "0,-9\n4,-9\n4,-7\n0,-7\n"}, data=form)
    for answer in (as_json, uploaded):
        [error] = answer.json()["errors"]
        assert (error["code"], error["pointer"], error["count"]) == ("too_many_jobs", "/vary", 1000)
        assert limit in error["message"]


def test_a_key_covers_the_jobs_that_a_study_makes(client):
    key = {"Idempotency-Key": uuid.uuid4().hex}
    first, again = (post(client, key, vary={name: [1, 2]}).json()["items"] for name in (K0, "k0"))
    assert [job["id"] for job in first] == [job["id"] for job in again]
    assert post(client, key, vary={K0: [1, 3]}).json()["code"] == "idempotency_key_reused"


def test_a_table_is_read_into_cases(client):
    answer = client.post(
        "/v1/cases/read", files={"file": b"chainage,cover (m)\n12+340,9"}, data={"unit": "mm"}
    )
    assert answer.json()["cases"] == [{"chainage": 12340, "profile.cover": 9000}]
    assert places(client.post("/v1/cases/read", files={"file": b"covr\n9"})) == ["/file"]


@pytest.mark.parametrize(
    "table",
    [LONG_SECTION, xlsx(long=[line.split(",") for line in LONG_SECTION.splitlines()])],
    ids=["text", "workbook"],
)
def test_one_section_and_a_long_section_make_a_drive(client, table):
    files = {"file": SECTION, "cases": table}
    jobs = upload(client, files, analysis=BASE["analysis"], vary={K0: [1, 2]}, cover=3).json()["items"]
    assert [(job["chainage"], job["status"]) for job in jobs] == [
        (at, "succeeded") for at in (100, 100, 120, 120)
    ]
    last = asked(client, jobs[3])
    assert (last["name"], last["profile"]["cover"]) == ("file, Chainage 120, K0 2", 7.8)
    assert last["analysis"]["ground"].items() >= {"k0": 2, "youngs_modulus": 150_000}.items()


def test_each_entry_of_columns_may_be_a_part_of_its_own(client):
    table = b"Existing GL (mAOD),z,Unit wt (kN/m3),w\n30,20,22.5,0.7"
    base = '{"profile": {"shape": {"kind": "circle", "diameter": 6}}}'
    answer = client.post(
        "/v1/cases/read", files={"file": table}, data={"base": base, "columns": ["z=axis level", "w=k0"]}
    )
    [case] = answer.json()["cases"]
    assert case == {"profile.axis_depth": 10, "analysis.ground.unit_weight": 22.5, "analysis.ground.k0": 0.7}


def test_each_section_of_a_file_is_varied(client):
    drive = csv("chainage,x,y", [(at, x, y) for at in (0, 20) for x, y in circle(3, 0, 40).tolist()])
    jobs = upload(client, {"file": drive}, cases=[{"cover": 5}, {"cover": 6}]).json()["items"]
    assert [job["name"] for job in jobs] == [f"{at}, Cover {cover}" for at in (0, 20) for cover in (5, 6)]
    assert places(upload(client, {"file": drive, "cases": LONG_SECTION})) == ["/cases"]
    assert places(upload(client, {"file": drive}, vary={"cover": [5, "deep"]})) == ["/vary/cover/1"]


def test_a_shape_takes_the_place_of_the_file(client):
    shape, table = (
        {"kind": "circle", "diameter": 5},
        "chainage,ground level,axis level,diameter\n0,104,89,6\n9,104,92,\n",
    )
    jobs = upload(client, {"cases": table}, shape=shape).json()["items"]
    # A circle of radius r with its centre at the depth h has alpha = r / (h + sqrt(h² - r²)).
    alphas = [r / (h + (h * h - r * r) ** 0.5) for r, h in ((3, 15), (2.5, 12))]
    assert [job["result"]["map"]["alpha"] for job in jobs] == pytest.approx(alphas, rel=1e-4)
    assert places(upload(client, {"file": SECTION}, shape=shape)) == ["/shape"]


def test_a_form_places_a_file_by_its_axis_or_makes_it_deep(client):
    request = json.dumps({"profile": ROUND})
    [placed] = upload(client, {"file": request}, axis_depth=5).json()["items"]
    [deep] = upload(client, {"file": SECTION}, deep=True).json()["items"]
    assert placed["result"]["map"]["alpha"] == pytest.approx(1 / 3, rel=1e-4)
    assert deep["result"]["deep_map"]["radius"] == pytest.approx(3, rel=1e-3)


def test_a_site_is_uploaded_and_varied(client):
    site = {"ground": GROUND, "water": {"depth": 2}, "neighbours": [{"offset": [12, 0]}]}
    files = {"file": SECTION, "cases": "water level\n11\n"}
    vary = {"analysis.neighbours.0.offset.0": [9, 1]}
    apart, overlapping = upload(client, files, analysis=site, vary=vary, cover=9, on_invalid="record").json()[
        "items"
    ]
    assert (apart["result"]["analysis"]["water_level"], len(apart["result"]["analysis"]["neighbours"])) == (
        11,
        1,
    )
    assert (overlapping["name"], overlapping["status"]) == ("file, Offset x 1", "failed")


def test_a_long_check_keeps_the_jobs_in_order_and_finds_each_fault(client):
    """A fillet makes each check costly enough for these to take several steps."""
    box = {"points": [[0, 0], [4, 0], [4, 3], [0, 3]], "fillet": 0.5}
    jobs = [{"name": str(n), "profile": box | {"cover": -1 if n % 45 == 44 else 5}} for n in range(100)]
    errors = client.post("/v1/jobs/batch", json={"jobs": jobs}).json()["errors"]
    assert [(error["pointer"].split("/")[2], error["name"]) for error in errors] == [
        ("44", "44"),
        ("89", "89"),
    ]
