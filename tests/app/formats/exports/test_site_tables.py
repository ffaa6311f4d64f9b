"""Real sites in a group's tables, chart and governing sections."""

import json
import pickle

import pytest

import solver
from app.formats.exports import Section, chart_of
from app.formats.exports.groups.chart import Plotter
from app.formats.exports.groups.contents import Contents
from app.formats.exports.groups.files import JsonFile
from app.formats.exports.groups.full_table import FullLayout
from app.formats.exports.groups.short_table import ShortLayout
from app.store import digests
from cavitymap.answers import ENTRIES
from cavitymap.answers.gather import answer_of
from cavitymap.answers.governing import governing_of
from cavitymap.answers.verdicts import PRELIMINARY
from cavitymap.models import JobRequest
from tests.support.command import table_rows
from tests.support.group_tables import sections_csv, short_table, table_csv
from tests.support.requests import GROUND

PLAIN = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2, "concrete": {"strength": 30_000}}
WALL = {"name": "Terrace", "start": -25, "end": 6.5, "height": 5.6}


def analysed(name, chainage, **analysis):
    """A circle 8 across with its centre 18 deep, whole and as the service's tables read it."""
    profile = {"points": [[4, -18], [0, -14], [-4, -18], [0, -22]], "bulges": [2**0.5 - 1] * 4}
    request = JobRequest.model_validate({"profile": profile, "analysis": {"ground": GROUND} | analysis})
    result = solver.fit(**request.keywords()).to_dict()
    brief = json.loads(digests.of_result(result)), json.loads(digests.of_request(request))
    return [
        Section(name, "succeeded", stored, chainage=chainage, request=given)
        for stored, given in ((result, request.model_dump(mode="json")), brief)
    ]


@pytest.fixture(scope="module")
def both():
    old = {"name": "Old", "offset": [-12, 0], "stage": 0, "lining": PLAIN | {"thickness": 0.05}}
    return [
        analysed("lined", 0.0, lining=PLAIN),
        analysed("beside", 10.0, volume_loss={"percent": 2}, neighbours=[old]),
        analysed("under", 20.0, volume_loss={"percent": 1.5}, buildings=[WALL]),
        analysed("far", 30.0, volume_loss={"percent": 1.5}, buildings=[WALL | {"start": 60, "end": 80}]),
    ]


@pytest.fixture
def sections(both):
    return [whole for whole, _ in both]


def governing(sections):
    labels = ({"job": each.job, "name": each.name, "chainage": each.chainage} for each in sections)
    return governing_of(
        [(own, each.result) for own, each in zip(labels, sections, strict=True) if each.result]
    )


def test_a_neighbours_lining_may_govern(sections):
    ratio, utilisation, damage, settlement = governing(sections)
    assert (ratio.name, ratio.tone, ratio.detail.startswith("Bending, Old")) == ("beside", "failed", True)
    assert (utilisation.name, utilisation.tone, "Old" in utilisation.detail) == ("beside", "failed", True)
    assert (damage.name, damage.answer, damage.text) == ("under", "damage_category", "2, slight")
    # Peck's curve holds the lost area: 0.02·π·4² over √(2π)·0.5·18.
    assert (settlement.name, settlement.answer, settlement.text) == (
        "beside",
        "peck_max_settlement",
        "44.6 mm",
    )


def test_the_checks_are_in_both_tables_and_the_chart_with_their_scope(sections):
    rows = table_rows(b"".join(table_csv(sections)))
    assert [row["Damage category"] for row in rows] == ["", "", "2, slight", "0, negligible"]
    assert 0 < float(rows[0]["Utilisation"]) < 1
    assert [row["Note"] for row in rows] == [PRELIMINARY, "", "", ""]
    # Mair, Taylor and Burland's method, worked independently for this wall.
    strain = table_rows(b"".join(sections_csv(sections)))[2]["building_strain"]
    assert float(strain) == pytest.approx(0.0010123, rel=5e-3)
    chart = chart_of(sections)
    strips = {strip.series[0].name: strip for strip in chart.strips}
    assert ([each.values for each in strips["worst_damage"].series], strips["worst_damage"].whole) == (
        [[None, None, 2, 0]] * 2,
        True,
    )
    assert (strips["bending_ratio"].limit, strips["bending_ratio"].series[0].values[1]) == (1, 3)
    assert "drawn at 3" in strips["bending_ratio"].title
    # It is of fewer states than the verdict, so it could lie under the limit where a section fails.
    assert [name for name, strip in strips.items() if strip.superseded] == ["utilisation"]
    assert PRELIMINARY in chart.footnote


def test_each_step_can_be_sent_to_another_process(sections):
    def sent(value):
        return pickle.loads(pickle.dumps(value))

    contents = sent(sent(Contents().including(sections[:2])).including(sections[2:]))
    for layout in (ShortLayout, FullLayout):
        here = JsonFile(layout(Contents().including(sections)))
        assert sent(JsonFile(layout(contents))).lines(1, sections) == here.lines(1, sections)
    plotter = sent(Plotter(contents))
    assert plotter.chart(sent(plotter.plotted(sections))) == chart_of(sections)


def test_digests_give_what_whole_jobs_do(both):
    whole, brief = zip(*both, strict=True)
    for make in (short_table, chart_of, governing, lambda each: [*sections_csv(each, coefficients=False)]):
        assert make(brief) == make(whole)
    assert len(json.dumps(brief[1].result)) < len(json.dumps(whole[1].result))
    assert [each["working"] for each in brief[2].result["analysis"]["verdict"]["checks"]] == [[]]
    assert "points" not in brief[1].request["profile"]


def test_a_site_of_many_stages_has_a_small_digest_that_gives_every_answer():
    lining = PLAIN | {"interface": "bonded"}
    loads = [
        {"start": 3 * stage - 20, "end": 3 * stage - 15, "pressure": 40 * (-1) ** stage, "stage": stage}
        for stage in range(14)
    ]
    twin = {"offset": [14, 0], "same_wall": True, "stage": 3}
    site = {"neighbours": [twin], "surface_loads": loads, "earthquake": {"shear_strain": 1e-4}}
    whole, brief = analysed("staged", 0.0, lining=lining, **site)
    assert len(json.dumps(brief.result)) < len(json.dumps(whole.result)) / 5
    for key in ENTRIES:
        assert answer_of(key, brief.result) == answer_of(key, whole.result), key
    for table in (sections_csv, table_csv):
        assert [*table([brief], coefficients=False)] == [*table([whole], coefficients=False)]
