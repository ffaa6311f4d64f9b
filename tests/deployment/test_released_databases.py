"""Databases that each release wrote open whole. `released/record.py` made the dumps."""

import json

import pytest
import sqlalchemy as sa

from app.formats.exports import Section, Sought
from app.formats.exports.groups.contents import Contents
from app.store.digests import of_request, of_stored_request, ranks_of
from cavitymap.answers import ENTRIES
from cavitymap.models import JobRequest
from tests.deployment.released.record import API_KEY, DRIVE, FOLDER, GROUP, call, restore
from tests.support.faults import ended
from tests.support.processes import eventually
from tests.support.release import FIRST, LAST, RELEASES, SECOND
from tests.support.requests import assert_maps_a_circle
from tests.support.service import connect, running_service


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def kind(request):
    return request.param


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def record(release, kind):
    return json.loads((FOLDER / release / f"{kind}.json").read_text())


@pytest.fixture(scope="module")
def url(release, kind, request, tmp_path_factory):
    if kind == "sqlite":
        url = f"sqlite:///{tmp_path_factory.mktemp(kind) / 'released.sqlite3'}"
    else:
        url = request.getfixturevalue("postgres").new_database()
    restore(release, sa.make_url(url))
    return url


@pytest.fixture(scope="module")
def client(url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    # The key has been given a label since, which must keep its jobs.
    with (
        running_service(folder, database_url=url, labelled_keys=f"team:{API_KEY}") as service,
        connect(service.port, API_KEY) as client,
    ):
        yield client


def as_released(now, then):
    """Today's answer without the fields that have been added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {name: as_released(now[name], then[name]) for name in then if name in now}
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return list(map(as_released, now, then))
    return now


def test_every_job_reads_as_it_did(client, record):
    for path, then in record["answers"].items():
        assert as_released(client.get(path).json(), then) == then, path


def test_each_idempotency_key_finds_its_jobs_and_refuses_another_request(client, record):
    for key, made in record["calls"].items():
        assert [job["id"] for job in call(client, key, made["keywords"])] == made["ids"], key
    other = client.post(**record["calls"]["labelled"]["keywords"], headers={"Idempotency-Key": "json"})
    assert other.json()["code"] == "idempotency_key_reused"


def test_old_results_are_listed_and_exported(client, record):
    calls = record["calls"]
    listed = client.get("/v1/jobs", params={"group": GROUP}).json()["items"]
    assert [job["id"] for job in reversed(listed)] == calls["labelled"]["ids"] + calls["batch"]["ids"]
    sections = client.get(f"/v1/groups/{GROUP}/sections.csv").text
    assert all(job["id"] in sections for job in listed)
    invert = {"direction": "to_physical", "points": [[1 / 3, 0]]}
    carried = client.post(f"/v1/jobs/{calls['json']['ids'][0]}/transform", json=invert).json()
    assert carried["points"] == [pytest.approx([0, -8], abs=1e-3)]


def test_the_groups_are_digested_and_ranked_as_a_worker_would(client, url, release):
    grouped, settling = {FIRST: (3, 0), SECOND: (6, 1), LAST: (10, 4)}[release]
    stored = "SELECT id, settlement, request, digests.result FROM jobs JOIN digests ON job_id = id"
    with sa.create_engine(url, poolclass=sa.NullPool).connect() as connection:
        eventually(lambda: len(connection.exec_driver_sql(stored).all()) == grouped)
        rows = connection.exec_driver_sql(stored).all()
        # The file has been rewritten in the form that can shrink.
        assert "sqlite" not in url or connection.exec_driver_sql("PRAGMA auto_vacuum").scalar() == 2
    assert sum(row.settlement > 0 for row in rows) == settling
    for job_id, settlement, request_digest, result_digest in rows:
        result, request = (client.get(f"/v1/jobs/{job_id}{ending}").json() for ending in ("", "/request"))
        assert settlement == pytest.approx(ranks_of(result["result"])["settlement"])
        afresh = json.loads(of_request(JobRequest.model_validate(request)))
        assert as_released(afresh, json.loads(request_digest)) == json.loads(request_digest)
        if result_digest:
            digest = json.loads(result_digest)
            for key, entry in ENTRIES.items():
                assert entry.value(digest) == entry.value(result["result"]), key
        assert (result_digest is None) == (release == FIRST)


def test_no_input_differs_between_an_old_request_and_the_same_one_made_today(record):
    """A difference would give a group's tables a column, and split the envelope of its schedule."""
    sought = Sought.named("cover")
    stored = [then for path, then in record["answers"].items() if path.endswith("/request")]
    assert any(each["solver"]["max_terms"] == 512 for each in stored)
    for then in stored:
        asked = {name: value for name, value in then["solver"].items() if (name, value) != ("max_terms", 512)}
        today = JobRequest.model_validate(then | {"solver": asked})
        old, new = json.loads(of_stored_request(then)), json.loads(of_request(today))
        assert Contents().including(Section(None, "queued", request=each) for each in (old, new)).inputs == []
        # The first release had no analyses, and so nothing for a schedule.
        assert "analysis" not in then or sought.variation_in(old) == sought.variation_in(new)


def test_unfinished_jobs_are_finished_and_new_ones_follow(client, record):
    assert_maps_a_circle(client)
    for key, attempts in (("queued", 1), ("running", 2)):
        job = ended(client, client.get(f"/v1/jobs/{record['calls'][key]['ids'][0]}").json())
        assert (job["status"], job["attempts"]) == ("succeeded", attempts)


def test_an_old_analysis_has_no_verdict_and_keeps_its_headlines(client, record, release):
    if release == FIRST:
        pytest.skip("The first release had no analyses.")
    jobs = [client.get(f"/v1/jobs/{job_id}").json() for job_id in record["calls"]["analyses"]["ids"][:3]]
    answers = [client.get(job["links"]["answers"]).json() for job in jobs]
    assert (
        [job["result"]["analysis"]["verdict"] for job in jobs]
        == [each["verdict"] for each in answers]
        == [None] * 3
    )
    faces = [] if release == SECOND else ["lining_compression", "lining_tension"]
    strain = [] if release == SECOND else ["peck_max_tensile_strain"]
    assert [[answer["key"] for answer in each["headlines"]] for each in answers] == [
        ["max_compression", "max_tension", "closure_vertical", "max_heave"],
        ["heaviest_thrust", "largest_moment", *faces, "closure_vertical", "max_heave"],
        ["peck_max_settlement", "peck_max_slope", *strain, "max_settlement", "closure_vertical"],
    ]
    assert [client.get(f"/v1/jobs/{job['id']}/outdated").json() for job in jobs] == [{"warning": None}] * 3
    assert "unsafe side" in " ".join(answers[1]["warnings"])
    group = f"/v1/groups/{DRIVE}"
    assert "unsafe side" in client.get(f"{group}/table.csv").text
    assert client.get(group).json()["outcomes"] == {"passes": 0, "fails": 0, "incomplete": 0}
    assert "Verdict" not in client.get(f"{group}/table.csv").text
    passing = client.get(f"{group}/passing", params={"of": "lining_thickness"}).json()
    assert [item["values"] for item in passing["items"]] == [[]] * 4


def test_an_old_site_leads_with_its_own_checks_and_says_what_has_been_corrected(client, record, release):
    if "sites" not in record["calls"]:
        pytest.skip(f"{release} had no design checks.")
    twin, street = (f"/v1/jobs/{job_id}" for job_id in record["calls"]["sites"]["ids"])
    for path, keys in ((twin, {"utilisation", "uplift_factor"}), (street, {"damage_category"})):
        assert keys < {each["key"] for each in client.get(f"{path}/answers").json()["headlines"]}
    # Uplift was taken to the lining's centre line, and is now taken to its outer face.
    warning = client.get(f"{twin}/outdated").json()["warning"]
    assert (warning["code"], "uplift" in warning["message"]) == ("summary_outdated", True)
    assert client.get(f"{street}/outdated").json() == {"warning": None}
