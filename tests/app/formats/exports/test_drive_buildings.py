"""A row for each building of a drive, from jobs written by hand."""

import pytest

from app.formats.exports import Section, Sought, buildings_of, passing_of
from app.formats.exports.groups.buildings import BuildingFinder, Standing


def job(chainage, *ratios, loss=1, name="Terrace", judged=True, notes=()):
    """It has a building for each ratio, and they are all alike."""
    checks = [
        {"kind": "damage", "subject": name, "building": index, "ratio": ratio, "state": "after stage 1"}
        | {"judged": judged, "remarks": ["It leaves out a load."] * (not judged)}
        for index, ratio in enumerate(ratios)
    ]
    outcome = "fails" if max(ratios, default=0) > 1 else "passes" if judged else "incomplete"
    verdict = {"outcome": outcome, "checks": checks, "open_questions": ["It is open."]}
    found = {"unit": "m", "verdict": verdict if ratios else None, "peck": {"max_settlement": 1}}
    found["buildings"] = [{"worst": {"category": 3 if each > 1 else 2}} for each in ratios]
    result = {"analysis": found, "notes": [*notes], "section": {"cover": 9}, "version": "0.4.0"}
    buildings = [{"name": name, "start": 2, "end": 12.5, "height": 7}] * len(ratios)
    request = {"profile": {}, "analysis": {"volume_loss": {"percent": loss}, "buildings": buildings}}
    return Section(f"{loss} at {chainage}", "succeeded", result, chainage=chainage, request=request)


def rows(*jobs, passing=None):
    return [(each.where, each.section, each.result) for each in buildings_of(jobs, passing).items]


STREET = [job(0, 0.4), job(0, 0.5, loss=2), job(10, 1.2), job(20, 0.9), job(30), job(40, 0.3, 0.2)]


def test_buildings_that_are_alike_are_told_apart_by_a_gap_or_by_sharing_a_section():
    assert rows(*STREET) == [("0 to 20", "1 at 10", "Fails"), *[("40", "1 at 40", "Passes")] * 2]
    found = buildings_of(STREET)
    assert found.lead == "Of 3 buildings over the sections, 1 fails, 2 pass."
    worst = found.governing
    assert (worst.size, worst.damage, worst.ratio) == (
        "x = 2 to 12.5 m, 7 m high",
        "3, moderate (2 allowed)",
        1.2,
    )


@pytest.mark.parametrize("cut", range(len(STREET) + 1))
def test_batches_give_the_same_rows_wherever_they_are_cut(cut):
    finder, standing = BuildingFinder(None), Standing()
    for batch in (STREET[:cut], STREET[cut:]):
        standing.add(finder.standing(batch))
    assert finder.buildings(standing) == buildings_of(STREET)


def queued(chainage):
    return Section("Later", "queued", chainage=chainage, request=job(chainage, 0.1).request)


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (job(10, 0.1, judged=False), "It leaves out a load."),
        (job(10, 0.1, notes=[{"code": "offsets_in_doubt", "message": ""}]), "may be chainages"),
        (queued(10), "did not finish"),
    ],
)
def test_a_building_passes_only_if_it_is_judged_at_every_section(other, why):
    [row] = buildings_of([job(0, 0.9), other]).items
    assert (row.result, row.ratio, row.category, row.chainage) == ("Not judged", None, None, 10)
    assert why in row.detail
    assert rows(job(0, 1.1), other) == [("0 to 10", "1 at 0", "Fails")]


def test_a_refused_section_is_not_counted_among_those_that_judged_a_building():
    jobs = [job(0, 0.5), Section("Bad", "failed", chainage=10), job(20, 0.5)]
    assert [where for where, *_ in rows(*jobs)] == ["0", "20"]
    assert "1 refused job" in buildings_of(jobs).remarks[-1]


@pytest.mark.parametrize(
    ("ratios", "row"), [((0.4, 0.8, 1.2), ("2 at 0", "Passes")), ((1.1, 1.5, 2), ("1 at 0", "Fails"))]
)
def test_a_search_judges_a_building_by_the_values_that_pass_or_else_by_the_nearest(ratios, row):
    jobs = [job(0, ratio, loss=loss) for loss, ratio in enumerate(ratios, 1)]
    passing = passing_of(jobs, Sought.named("volume_loss"))
    assert rows(*jobs, passing=passing) == [("0", *row)]
    assert buildings_of(jobs, passing).lead.endswith("the value that its row names.")


def standing_over(start, end, *jobs):
    for each in jobs:
        listed = each.request["analysis"]["buildings"]
        listed[:] = [building | {"extent": {"start": start, "end": end}} for building in listed]
    return jobs


def test_extents_tell_apart_buildings_that_are_alike_and_name_what_is_beyond_the_drive():
    jobs = [*standing_over(-5, 4, job(0, 0.4)), *standing_over(8, 30, job(10, 1.2), job(20, 0.3))]
    assert [(each.stands, each.where, each.result) for each in buildings_of(jobs).items] == [
        ("-5 to 4 (-5 to 0 is beyond the drive)", "0", "Passes"),
        ("8 to 30 (20 to 30 is beyond the drive)", "10 to 20", "Fails"),
    ]


def test_a_building_with_an_extent_does_not_pass_over_a_refused_section():
    jobs = [*standing_over(0, 20, job(0, 0.5), job(20, 0.5)), Section("Bad", "failed", chainage=10)]
    [row] = buildings_of(jobs).items
    assert (row.result, row.stands, "not judged at chainage 10" in row.detail) == (
        "Not judged",
        "0 to 20",
        True,
    )


def searched(*jobs):
    return buildings_of(jobs, passing_of(jobs, Sought.named("volume_loss"))).items


def test_a_row_is_for_a_value_that_passes_at_all_the_buildings_sections():
    [row] = searched(job(0, 0.7), job(0, 1.1, loss=2), job(10, 0.4), job(10, 0.9, loss=2))
    assert (row.result, row.ratio, row.value, row.with_value) == ("Passes", 0.7, 1, "Volume loss 1%")


def test_a_row_says_if_its_value_serves_only_one_section():
    [row] = searched(job(0, 0.7), job(0, 1.1, loss=2), job(10, 1.4), job(10, 0.9, loss=2))
    assert row.with_value == "Volume loss 2%, at chainage 10 only"


def test_no_building_passes_where_the_schedule_has_no_value():
    failing, spared = searched(job(0, 1.2, 0.3), job(0, 1.9, 0.5, loss=2))
    assert (failing.result, spared.result, spared.value) == ("Fails", "Not judged", 1)
    assert (
        spared.detail
        == "The schedule has no value that passes at chainage 0. Its own ratio in this job is 0.3."
    )
