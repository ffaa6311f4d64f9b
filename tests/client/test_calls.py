import numpy as np
import pytest

from cavitymap import ServiceError
from cavitymap.models import limits
from cavitymap.models.analysis import AnalysisOptions
from tests.support.command import BOW_TIE, GROUND, table_rows, write_points, write_sections
from tests.support.shapes import circle


def test_lists_page_by_themselves_and_filter(api, relay, section):
    box = {"profile": {"points": [[-5, -4], [5, -4], [5, -10], [-5, -10]]}, "solver": {"terms": 2}}
    requests = [section | {"name": str(number)} for number in range(4)] + [section | box | {"name": "box"}]
    api.wait_all(api.submit_batch(requests))

    def names(**filters):
        return [job.name for job in api.jobs(group=section["group"], page_size=2, **filters)]

    before = len(relay.arrivals)
    assert names() == ["box", "3", "2", "1", "0"]
    assert len(relay.arrivals) - before == 3
    assert names(tolerance_met=False) == names(has_warnings=True) == names(name="box") == ["box"]
    assert names(status="failed") == []


def test_what_a_job_gives(api, section):
    job = api.wait(api.submit(section | {"solver": {"terms": 3}}).id)
    assert api.request(job.id).solver.terms == 3
    assert max(api.correspondence(job.id).residual) < 1e-6
    steps = [entry.iteration for entry in api.trace(job.id, page_size=1)]
    assert steps == list(range(job.result.fit.iterations + 1))
    assert len(table_rows(api.download(job.id, "wall.csv", points=7))) == 7
    with pytest.raises(ServiceError):
        api.download(job.id, "../../../health/live")


def test_any_number_of_points_is_transformed_as_pairs_or_complex_numbers(api, section, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRANSFORM_POINTS", 2)
    job = api.wait(api.submit(section).id)
    there = api.transform(job.id, np.array([-1 / 3, -1, 0j]) * 1.0000000001, "to_physical")
    assert np.array(there.points[:2]) == pytest.approx(np.array([[0, -2], [0, 0]]), abs=1e-5)
    assert there.points[2] is None
    assert api.transform(job.id, [(0, -12)], "to_annulus").points[0] == pytest.approx((0.5, 0), abs=1e-5)


def test_a_file_is_read_and_previewed_without_a_job(api, tmp_path):
    profile = api.read_file(write_points(tmp_path / "a.csv", circle(3, 5, 200)), cover=9).request.profile
    preview = api.preview(profile)
    assert (preview.size, preview.ground_level) == pytest.approx((6, 7), abs=1e-3)


def test_fields_are_mindlins(api, tmp_path):
    path = write_points(tmp_path / "a.csv", circle(3, 6, 400))
    job = api.wait(api.submit_file(path, analysis=AnalysisOptions(ground=GROUND)).id)
    wall = api.wall_field(job.id, 8)
    assert wall.hoop[np.argmax(wall.y)] == pytest.approx(-2.4947 * 60, rel=2e-3)
    assert api.surface_field(job.id, 3, x_min=-1, x_max=1).x == [-1, 0, 1]
    field = api.field(job.id, np.array([[0, -6], [1e5, -10]]))
    assert field.syy == [None, pytest.approx(-200, rel=1e-3)]


def test_waiting_for_many_keeps_their_order_and_reports_each_step(api, section):
    jobs, steps = api.submit_batch([section] * 12), []
    asked = [job.id for job in reversed(jobs)]
    ended = api.wait_all([*asked, jobs[0]], progress=lambda *step: steps.append(step))
    assert [(job.id, job.status) for job in ended] == [(each, "succeeded") for each in [*asked, jobs[0].id]]
    assert steps == [(count, 12) for count in range(13)]
    assert api.wait_all([]) == []


def test_a_group_is_listed_waited_for_canceled_and_deleted(api, endless):
    group = endless["group"]
    bad = endless | {"name": "bad", "profile": {"points": BOW_TIE}}
    jobs = api.submit_batch([endless, bad], on_invalid="record")
    try:
        assert [job.refused for job in jobs] == [False, True]
        assert group in [each.group for each in api.groups(page_size=5)]
        with pytest.raises(TimeoutError, match="1 of 2"):
            api.wait_group(group, timeout=0)
        with pytest.raises(TimeoutError, match="1 of 2"):
            api.wait_all(jobs, timeout=0)
    finally:
        api.cancel_group(group)
    summary = api.wait_group(group, timeout=60)
    assert (summary.counts["canceled"], [each.name for each in summary.failures]) == (1, ["bad"])
    assert api.download_group(group, "sections.xlsx").startswith(b"PK")
    api.delete_group(group)
    assert list(api.jobs(group=group)) == []


def test_a_thousand_sections_go_in_one_call_to_a_table_that_names_the_three_bad_ones(api, tmp_path):
    depths = {f"12+{metre:03}": 4 + metre / 100 for metre in range(1000)}
    bad = {"12+007": BOW_TIE, "12+500": circle(3, 1, 24), "12+999": [(0, -5), (1, -5)]}
    path = write_sections(tmp_path / "drive.csv", {at: circle(3, depths[at], 24) for at in depths} | bad)
    steps = []
    rows = api.fit_drive(path, terms=0, join="smooth", progress=lambda *step: steps.append(step))
    assert [(row.name, row.chainage) for row in rows] == list(zip(depths, range(12000, 13000), strict=True))
    assert [row.name for row in rows if row.error_message] == list(bad)
    ratios = np.array([depths[row.name] / 3 for row in rows if row.tolerance_met])
    assert len(ratios) == 997
    alphas = [row.alpha for row in rows if row.tolerance_met]
    assert alphas == pytest.approx(ratios - np.sqrt(ratios**2 - 1), rel=1e-3)
    assert steps == sorted(set(steps))
    assert steps[-1] == (1000, 1000)
    api.delete_group(api.get(rows[0].job).group)


def test_a_drive_repeated_under_its_key_makes_no_new_job_and_leaves_out_its_groups_others(
    api, section, tmp_path
):
    path = write_sections(tmp_path / "drive.csv", {10: circle(3, 5, 60), 20: circle(3, 6, 60)})
    first, again = (api.fit_drive(path, idempotency_key=section["group"]) for _ in range(2))
    assert first == again
    api.submit(section)
    rows = api.fit_drive(path, group=section["group"], coefficients=True)
    assert [row.map.alpha for row in rows] == [row.alpha for row in first]
    assert len(api.table(section["group"])) == 3
