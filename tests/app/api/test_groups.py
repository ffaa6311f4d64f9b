import io
import math
import re
import uuid
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import openpyxl
import pytest
import sqlalchemy as sa

from app.store import tables
from cavitymap.models.groups import Chart, ShortTable
from tests.support.command import table_rows
from tests.support.crowd import copy_job
from tests.support.processes import eventually
from tests.support.requests import ENDLESS, GROUND, WAIT, poll, submit, until_running
from tests.support.service import engine_of
from tests.support.shapes import box, circle

ROUND = {"profile": {"points": circle(3, 5, 200).tolist()}}
MISSES = {"profile": {"points": box(8, 4, 3).tolist()}, "solver": {"terms": 2}}
FAILS = MISSES | {"solver": {"time_limit": 1e-6}}


def path_of(group):
    return f"/v1/groups/{quote(group, safe='')}"


def send(client, group, *jobs, headers=WAIT, **options):
    batch = {"jobs": [job | {"group": group} for job in jobs], **options}
    answer = client.post("/v1/jobs/batch", json=batch, headers=headers)
    assert answer.status_code == 202, answer.text
    return answer.json()["items"]


@pytest.fixture
def group(client):
    """A new name. Its jobs go afterwards, so that no endless one keeps the worker."""
    name = f"north/{uuid.uuid4()}"
    yield name
    client.delete(path_of(name))


def test_a_drive_tells_its_misses_and_failures_in_summary_filters_and_tables(client, group):
    good, missed, failed, refused = send(
        client,
        group,
        ROUND | {"name": "good", "chainage": 30, "metadata": {"rock": "IV"}},
        MISSES | {"name": "missed", "chainage": 10},
        FAILS | {"name": "failed"},
        {"name": "refused", "chainage": 20, "profile": {"points": circle(3, 1).tolist()}},
        on_invalid="record",
    )
    summary = client.get(path_of(group)).json()
    assert [summary[key] for key in ("total", "tolerance_missed", "with_warnings", "refused")] == [4, 1, 1, 1]
    assert [(fit["job"], fit["chainage"]) for fit in summary["worst"]] == [
        (missed["id"], 10),
        (good["id"], 30),
    ]
    assert [(each["error"], each["refused"]) for each in summary["failures"]] == [
        (failed["error"], False),
        (refused["error"], True),
    ]

    def found(**filters):
        return [
            job["name"] for job in client.get("/v1/jobs", params={"group": group, **filters}).json()["items"]
        ]

    assert found(tolerance_met=False) == found(has_warnings=True) == found(name="missed") == ["missed"]
    assert found(tolerance_met=True) == found(has_warnings=False, status="succeeded") == ["good"]

    links, order = summary["links"], ["missed", "refused", "good", "failed"]
    rows = table_rows(client.get(links["sections.csv"], params={"coefficients": False}).content)
    items = client.get(links["sections.json"]).json()["items"]
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(links["sections.xlsx"]).content)).active
    assert [row["name"] for row in rows] == [row["name"] for row in items] == order
    assert [cell.value for cell in sheet["B"]] == ["name", *order]
    assert (float(rows[0]["cover"]), float(rows[0]["area"])) == pytest.approx((3, 32))
    assert (rows[0]["warning_codes"], rows[2]["metadata.rock"]) == ("tolerance_missed", "IV")
    assert "b1_re" not in rows[0]
    assert items[0]["map"] == missed["result"]["map"]
    assert "over the tolerance" in client.get(links["plot.svg"]).text.lower()
    assert client.get(links["plot.png"]).content.startswith(b"\x89PNG")


def test_a_drives_picture_follows_its_jobs(client, group):
    for job, misses in ((ROUND, False), (MISSES, True)):
        send(client, group, job)
        assert ("over the tolerance" in client.get(f"{path_of(group)}/plot.svg").text.lower()) == misses


def test_a_section_sent_again_can_stand_in_for_its_first_try(client, group):
    _, again = send(client, group, MISSES | {"name": "a"}, ROUND | {"name": "a"})
    summaries = [client.get(path_of(group), params={"latest": latest}).json() for latest in (False, True)]
    assert [(each["total"], each["tolerance_missed"]) for each in summaries] == [(2, 1), (1, 0)]
    rows = table_rows(client.get(f"{path_of(group)}/sections.csv?latest=true").content)
    assert [row["job"] for row in rows] == [again["id"]]


def test_waiting_lasts_until_the_group_is_done_or_the_time_is_up(client, group):
    first, last = send(client, group, ENDLESS, ENDLESS, headers={})
    assert not client.get(path_of(group), headers={"Prefer": "wait=0.1"}).json()["done"]
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(client.get, path_of(group), headers=WAIT)
        added = submit(client, ROUND | {"group": group})
        for job in (last, first):
            client.post(job["links"]["cancel"])
        summary = waiting.result().json()
    assert (summary["done"], summary["counts"]["canceled"]) == (True, 2)
    assert [fit["job"] for fit in summary["worst"]] == [added["id"]]


def test_cancelling_stops_what_has_not_ended_and_deleting_removes_all(client, group):
    [done] = send(client, group, ROUND)
    [neighbour] = send(client, f"{group}/cancel", ROUND)
    running, queued = send(client, group, ENDLESS, ENDLESS, headers={})
    until_running(client, running)
    summary = client.post(client.get(path_of(group)).json()["links"]["cancel"]).json()
    assert (summary["done"], summary["counts"]["canceled"], "cancel" in summary["links"]) == (True, 2, False)
    assert [poll(client, job)["status"] for job in (done, running, queued)] == [
        "succeeded",
        *["canceled"] * 2,
    ]
    assert client.delete(path_of(group)).status_code == 204
    assert [poll(client, job)["status"] for job in (done, running, neighbour)] == [404, 404, "succeeded"]
    for method, ending in [("GET", ""), ("DELETE", ""), ("POST", "/cancel"), ("GET", "/plot.svg")]:
        assert client.request(method, path_of(group) + ending).json()["code"] == "group_not_found"


@pytest.mark.parametrize("ending", ["/sections.csv", "/plot.png", "/cancel", "/", "%2F ?#é"])
def test_a_name_may_look_like_a_route(client, group, ending):
    send(client, group, ROUND, ROUND)
    [job] = send(client, group + ending, ROUND)
    summary = client.get(path_of(group + ending)).json()
    assert (summary["group"], summary["total"]) == (group + ending, 1)
    assert [row["job"] for row in table_rows(client.get(summary["links"]["sections.csv"]).content)] == [
        job["id"]
    ]
    assert client.delete(summary["links"]["self"]).status_code == 204
    assert client.get(f"/v1/groups/{group}").json()["total"] == 2


def test_a_name_with_line_breaks_that_the_first_release_stored_can_be_reached(service, client, group):
    [job], name = send(client, group, ROUND), f"{group}\nx/sections.csv\n"
    with engine_of(service).begin() as connection:
        connection.execute(sa.update(tables.jobs).filter_by(id=job["id"]).values(group_name=name))
    summary = client.get(path_of(name)).json()
    assert summary["group"] == name
    assert client.get(summary["links"]["sections.json"]).json()["items"][0]["job"] == job["id"]
    assert client.get("/v1/jobs", params={"group": name}).json()["items"][0]["id"] == job["id"]
    assert client.delete(summary["links"]["self"]).status_code == 204


def test_groups_are_listed_in_pages(client, group):
    names = [f"{group} {letter}" for letter in "aé隧"]
    for name in names:
        send(client, name, ROUND)
    page = client.get("/v1/groups", params={"cursor": group.encode().hex(), "limit": 2}).json()
    rest = client.get("/v1/groups", params={"cursor": page["next"], "limit": 1}).json()
    assert [(each["group"], each["total"]) for each in page["items"] + rest["items"]] == [
        (n, 1) for n in names
    ]
    assert client.get("/v1/groups", params={"cursor": "00ff"}).status_code == 200
    assert client.get("/v1/groups", params={"cursor": "north"}).status_code == 422


def test_the_table_has_the_summary_of_an_analysis(client, group):
    ground = {"unit_weight": 20, "k0": 1, "youngs_modulus": 1e5, "poisson_ratio": 0.25}
    send(
        client,
        group,
        {"profile": {"points": circle(3, 6, 200).tolist()}, "analysis": {"ground": ground}},
        ROUND,
    )
    analysed, plain = table_rows(client.get(f"{path_of(group)}/sections.csv").content)
    # Mindlin's hoop stress at the invert, in units of γ·r.
    assert float(analysed["max_compression"]) == pytest.approx(-5.2097 * 20 * 3, rel=5e-3)
    assert (analysed["unit"], plain["max_compression"]) == ("m", "")


def test_a_study_has_a_short_table_and_a_chart_of_what_was_varied(client, group):
    profile = {"points": circle(3, 15, 200).tolist()}
    analyses = [{"ground": GROUND, "volume_loss": {"percent": percent}} for percent in (2, 1)]
    send(client, group, *({"profile": profile, "analysis": analysis} for analysis in analyses))
    links = client.get(path_of(group)).json()["links"]
    # Peck's curve holds the lost area: S = V / (√(2π)·K·z).
    peck = 1000 * 0.01 * 9 * math.pi / (math.sqrt(2 * math.pi) * 0.5 * 15)
    rows = table_rows(client.get(links["table.csv"]).content)
    assert [row["Volume loss (%)"] for row in rows] == ["2.0", "1.0"]
    assert [float(row["Peck's settlement (mm)"]) for row in rows] == pytest.approx([2 * peck, peck], rel=1e-3)
    assert [
        *next(openpyxl.load_workbook(io.BytesIO(client.get(links["table.xlsx"]).content)).active.values)
    ] == [*rows[0]]
    table = ShortTable.model_validate_json(client.get(links["table.json"]).content)
    assert (table.columns[0].name, table.items[0].texts[0]) == ("volume_loss", "2")
    chart = Chart.model_validate_json(client.get(links["chart.json"]).content)
    assert (chart.axis.label, [section.at for section in chart.sections]) == ("Volume loss (%)", [1, 2])
    assert chart.strips[0].series[0].values == pytest.approx([peck, 2 * peck], rel=1e-3)
    assert client.get(links["sections.json"]).json()["items"][0]["inputs"] == {"volume_loss": 2}


def test_a_table_of_many_batches_has_every_row_once_and_one_header(client, group):
    refused = [{"profile": {"points": []}, "chainage": -number} for number in range(1, 451)]
    [last] = send(client, group, MISSES | {"chainage": 0, "metadata": {"ring": 7}})
    send(client, group, *refused, on_invalid="record")
    rows = table_rows(client.get(f"{path_of(group)}/sections.csv").content)
    assert [(int(row["row"]), float(row["chainage"])) for row in rows] == [*enumerate(range(-450, 1), 1)]
    assert (float(rows[-1]["b2_re"]), rows[-1]["metadata.ring"]) == (last["result"]["map"]["b"]["re"][1], "7")
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(f"{path_of(group)}/table.xlsx").content)).active
    assert [cell.value for cell in sheet["B"]] == ["Chainage", *range(-450, 1)]
    assert len(client.get(f"{path_of(group)}/table.json").json()["items"]) == 451
    assert len(client.get(f"{path_of(group)}/chart.json").json()["sections"]) == 451


def test_a_table_is_sent_as_it_is_made_and_stops_when_its_caller_leaves(service, client, group):
    def metric(name):
        return float(re.search(rf"^cavitymap_{name} (.*)", client.get("/metrics").text, re.MULTILINE)[1])

    [job] = send(client, group, MISSES | {"solver": {"terms": 512}})
    copy_job(engine_of(service), job["id"], 799)
    before = metric('helper_tasks_total{outcome="done"}')
    with client.stream("GET", f"{path_of(group)}/sections.xlsx") as answer:
        assert next(answer.iter_raw()).startswith(b"PK")
    eventually(lambda: not metric('helpers{state="busy"}'))
    assert len(client.get(f"{path_of(group)}/table.json").json()["items"]) == 800
    # The whole workbook takes 4 + 21 tasks, and the short table 4 + 4.
    assert metric('helper_tasks_total{outcome="done"}') - before < 20


def test_chainages_too_large_to_draw_leave_a_picture(client, group):
    send(client, group, ROUND | {"chainage": -1e308}, ROUND | {"chainage": 1e308})
    assert "Section, in the order sent" in client.get(f"{path_of(group)}/plot.svg").text
