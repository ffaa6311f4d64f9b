"""The verdict through HTTP: in a job, in its answers, and in its group's summary, tables and chart."""

import io
import math
import uuid

import openpyxl
import pytest
import sqlalchemy as sa

from app.store.tables import digests, jobs
from tests.support.command import table_rows
from tests.support.requests import GROUND, WAIT, finished
from tests.support.service import connect, engine_of
from tests.support.working import calculated

ROUND = {"shape": {"kind": "circle", "diameter": 6}, "axis_depth": 15}
RING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}
TERRACE = {"name": "Terrace", "start": 5, "end": 30, "height": 8}
ANALYSES = {
    "passes": {"ground": GROUND, "lining": RING | {"concrete": {"strength": 30_000}}},
    "fails": {"volume_loss": {"percent": 6}, "buildings": [TERRACE]},
    "incomplete": {"ground": GROUND, "lining": RING, "buildings": [TERRACE], "neighbours": [
        {"offset": [-60, 0], "volume_loss": {"percent": 1}}
    ]},
    None: {"volume_loss": {"percent": 1}},
}  # fmt: skip


@pytest.fixture(scope="module")
def drive(service):
    """The path of a group with a job of each outcome, and those jobs."""
    group = uuid.uuid4().hex
    jobs = [
        {"name": str(outcome), "group": group, "chainage": at, "profile": ROUND, "analysis": analysis}
        for at, (outcome, analysis) in enumerate(ANALYSES.items())
    ]
    with connect(service.port) as client:
        answer = client.post("/v1/jobs/batch", json={"jobs": jobs}, headers=WAIT)
    assert answer.status_code == 202, answer.text
    return f"/v1/groups/{group}", dict(zip(ANALYSES, answer.json()["items"], strict=True))


@pytest.mark.parametrize(
    ("outcome", "tone"), [("passes", None), ("fails", "failed"), ("incomplete", "doubtful")]
)
def test_the_answers_lead_with_the_jobs_own_verdict_at_any_stage(client, drive, outcome, tone):
    job = drive[1][outcome]
    stored, path = job["result"]["analysis"]["verdict"], job["links"]["answers"]
    answers = client.get(path).json()
    verdict = answers["verdict"]
    assert (stored["outcome"], verdict["outcome"], verdict["tone"]) == (outcome, outcome, tone)
    assert verdict["lead"].startswith(f"{outcome.capitalize()}: ")
    assert (answers["headlines"][0]["key"], answers["headlines"][0]["value"]) == ("outcome", outcome)
    assert [each["ratio"] for each in verdict["checks"]] == [each["ratio"] for each in stored["checks"]]
    assert client.get(path, params={"opening": 0, "stage": 1}).json()["verdict"] == verdict
    assert client.get(f"{job['links']['self']}/outdated").json() == {"warning": None}


def test_each_printed_line_of_a_working_comes_to_its_figure(client, drive):
    for outcome in ("passes", "fails"):
        for check in client.get(drive[1][outcome]["links"]["answers"]).json()["verdict"]["checks"]:
            derived = [line for line in check["working"] if line["numbers"]]
            assert derived[-1]["symbol"] == "ratio"
            for line in derived:
                found, shown = (calculated(line[part]) for part in ("numbers", "figure"))
                assert found == pytest.approx(shown, rel=2e-3), line["text"]


def test_a_summary_counts_outcomes_and_names_the_highest_ratio_first(client, drive):
    path, jobs = drive
    summary = client.get(path).json()
    assert summary["outcomes"] == {"passes": 1, "fails": 1, "incomplete": 1}
    first, ratio = (
        summary["governing"][0],
        jobs["fails"]["result"]["analysis"]["verdict"]["checks"][0]["ratio"],
    )
    assert (first["label"], first["name"], first["value"], first["tone"]) == (
        "Highest ratio",
        "fails",
        ratio,
        "failed",
    )


def test_the_tables_lead_with_the_verdict_and_keep_their_released_columns(client, drive):
    path, jobs = drive
    short = table_rows(client.get(f"{path}/table.csv").content)
    assert [*short[0]][3:6] == ["Verdict", "Governing check", "Governing ratio"]
    assert [row["Verdict"] for row in short] == ["Passes", "Fails", "Incomplete", ""]
    assert (short[1]["Governing check"], short[1]["Damage ratio"]) == (
        "Damage, Terrace",
        short[1]["Governing ratio"],
    )
    assert [short[2][each] for each in ("Worst damage", "Damage category", "Damage ratio")] == [
        "Not judged"
    ] * 2 + [""]
    assert "concrete was not given" in short[2]["Warnings"]
    full = client.get(f"{path}/sections.json").json()["items"]
    assert [row["outcome"] for row in full] == [*ANALYSES]
    assert full[0]["utilisation"] == jobs["passes"]["result"]["analysis"]["lining"]["utilisation"]["value"]
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(f"{path}/table.xlsx").content)).active
    assert [row[0].fill.fgColor.rgb[2:] for row in sheet["A3:A4"]] == ["FFC7CE", "FFEB9C"]


def test_the_chart_leads_with_the_ratios(client, drive):
    chart = client.get(f"{drive[0]}/chart.json").json()
    assert (chart["strips"][0]["title"][:5], chart["strips"][0]["limit"]) == ("Ratio", 1)
    assert "Verdicts: 1 passes, 1 fails, 1 incomplete" in chart["facts"]
    assert [each["outcome"] for each in chart["sections"]] == [*ANALYSES]
    assert "Fails a check" in client.get(f"{drive[0]}/plot.svg").text


def test_without_a_ground_there_is_pecks_curve_and_nothing_elastic(client):
    job = finished(client, profile=ROUND, analysis=ANALYSES[None])
    path = job["links"]["self"]
    answers = client.get(f"{path}/answers").json()
    assert [topic["key"] for topic in answers["topics"]] == ["peck", "map"]
    # The trough holds the lost area, 0.01·π·3², and its width i is 0.5·15.
    deepest = 0.01 * math.pi * 9 / (math.sqrt(2 * math.pi) * 7.5)
    surface = client.get(f"{path}/field/surface", params={"x_min": -9, "x_max": 9, "points": 3}).json()
    assert (surface["uy"], surface["peck_uy"][1]) == ([None] * 3, pytest.approx(-deepest, rel=1e-4))
    row = table_rows(client.get(f"{path}/field/surface.csv").content)[200]
    assert (row["uy"], float(row["peck_uy"])) == ("", pytest.approx(-deepest, rel=1e-4))
    assert [link for link in job["links"] if "field" in link] == ["field/surface", "field/surface.csv"]
    refused = [client.get(f"{path}/field/wall{suffix}") for suffix in ("", ".csv")]
    refused.append(client.post(f"{path}/field", json={"points": [[0, 12]]}))
    assert [(each.status_code, each.json()["code"]) for each in refused] == [(409, "no_ground")] * 3


def test_a_building_that_the_last_release_stored_without_its_strain_spoils_no_route(client, service):
    walls = [{"start": 0, "end": 40, "height": 10}, {"start": 50, "end": 60, "height": 10}]
    analysis = {"ground": GROUND, "volume_loss": {"percent": 2}, "buildings": walls}
    profile = {"shape": {"kind": "circle", "diameter": 7}, "axis_depth": 16}
    job = client.post(
        "/v1/jobs", json={"profile": profile, "analysis": analysis, "group": "2i"}, headers=WAIT
    )
    result = job.json()["result"] | {"version": "0.3.0"}
    del result["analysis"]["verdict"]
    for building in result["analysis"]["buildings"]:
        del building["worst"], building["judged"]
    result["analysis"]["buildings"][0] |= {"tensile_strain": None, "category": 4}
    with engine_of(service).begin() as connection:
        connection.execute(sa.update(jobs).filter_by(group_name="2i").values(result=result))
        connection.execute(sa.delete(digests).filter_by(job_id=job.json()["id"]))

    [stored] = client.get("/v1/jobs?group=2i").json()["items"]
    assert stored["result"]["analysis"]["buildings"][0]["tensile_strain"] is None
    paths = [stored["links"][name] for name in ("self", "answers", "report.pdf", "analysis.svg")]
    paths += [
        f"/v1/groups/2i{name}" for name in ("", "/table.csv", "/sections.xlsx", "/plot.svg", "/report.pdf")
    ]
    assert {path: client.get(path).status_code for path in paths} == dict.fromkeys(paths, 200)
    # The other building must not be shown as the worst.
    assert "damage_category" not in {each["key"] for each in client.get(paths[1]).json()["headlines"]}
    client.delete("/v1/groups/2i").raise_for_status()
