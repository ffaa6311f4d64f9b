import numpy as np
import pytest

from cavitymap.models.checks import Concrete
from solver import InputError
from solver.checks.lining import RingForces, judge_lining, lining_notes
from solver.checks.refusals import check_concrete

ANGLE = np.linspace(0, 2 * np.pi, 400, endpoint=False)
PATH = "analysis.neighbours.1.lining"
POINTER = "/analysis/neighbours/1/lining"
BARS = {"inner_mm2_per_m": 1005.3, "outer_mm2_per_m": 1005.3, "axis_distance": 0.05}


def ring(thrust, moment, *when):
    """A circle with `moment` at the crown, and half as much the other way at the invert."""
    bent = moment * (0.75 * np.sin(ANGLE) + 0.25)
    return RingForces(3 * np.exp(1j * ANGLE) - 10j, np.full(len(ANGLE), float(thrust)), bent, *when)


def concrete(strength=30_000, **bars):
    return Concrete(strength=strength, reinforcement=BARS | bars if bars else None)


def test_face_stresses_need_no_concrete():
    found = judge_lining([ring(-900, 60)], 300, None, "mm")
    assert (found.utilisation, found.interaction) == (None, None)
    peaks = found.inner_face.min, found.inner_face.max, found.outer_face.min, found.outer_face.max
    assert np.array([(peak.value, peak.y) for peak in peaks]) == pytest.approx(
        np.array([(-5000, -13), (1000, -7), (-7000, -7), (-1000, -13)])
    )


def test_the_worst_time_governs_and_is_the_one_drawn():
    history = [ring(-800, 20), ring(-800, 60, 2), ring(-800, 60, 3, "given"), ring(-800, 10, 3, "reversed")]
    found = judge_lining(history, 0.3, concrete(), "m")
    worst, drawn = found.utilisation, found.interaction.ring
    assert (worst.value, worst.x, worst.y) == pytest.approx((0.45, 0, -7))
    assert (worst.stage, worst.earthquake) == (2, None)
    assert (worst.thrust, worst.moment) == pytest.approx((-1080, 81)) == (drawn.thrust[0], drawn.moment[0])
    assert min(drawn.moment) == pytest.approx(-40.5)
    envelope = found.interaction.envelope
    assert (min(envelope.thrust), max(envelope.moment)) == pytest.approx((-4800, 180), rel=1e-3)


def notes(history, concrete):
    found = lining_notes(judge_lining(history, 0.3, concrete, "m"), 0.3, concrete, "m", PATH, "The lining")
    return {note.code: note for note in found}


def test_an_overloaded_lining_is_told_where_and_when_and_which_face_needs_steel():
    reinforced = concrete(yield_strength=500_000)
    assert not notes([ring(-800, 120)], reinforced)
    note = notes([ring(-800, 120), ring(-1600, -240, 2, "reversed")], reinforced)["lining_overloaded"]
    assert note.level == "warning"
    assert "at (0, -7) in the earthquake, with its direction reversed" in note.message
    assert "utilisation is 1.18" in note.message
    assert note.cures[0].pointer == f"{POINTER}/concrete/reinforcement/outer_mm2_per_m"


@pytest.mark.parametrize(("forces", "words"), [((50, 0), "no tension"), ((-100, 40), "outside the concrete")])
def test_plain_concrete_with_no_capacity_is_told_why(forces, words):
    assert words in notes([ring(*forces)], concrete())["lining_overloaded"].message


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (concrete(4000), "concrete_unlikely"),
        (concrete(inner_mm2_per_m=10, outer_mm2_per_m=10), "reinforcement_unlikely"),
        (concrete(inner_mm2_per_m=12_000), "reinforcement_unlikely"),
    ],
)
def test_unlikely_materials_are_warned_of(given, code):
    assert list(notes([ring(-100, 0)], given)) == [code]


@pytest.mark.parametrize(
    ("given", "unit", "code", "field", "cure"),
    [
        (concrete(30), "m", "bad_strength", "strength", 30_000),
        (concrete(35e6), "m", "bad_strength", "strength", 35_000),
        (concrete(120_000), "m", "bad_strength", "strength", None),
        (concrete(yield_strength=500), "m", "bad_strength", "reinforcement/yield_strength", 500_000),
        (concrete(yield_strength=5e8), "m", "bad_strength", "reinforcement/yield_strength", 500_000),
        (concrete(axis_distance=50), "m", "bars_do_not_fit", "reinforcement/axis_distance", 0.05),
        (concrete(axis_distance=0.05), "mm", "bars_do_not_fit", "reinforcement/axis_distance", 50),
        (concrete(axis_distance=0.16), "m", "bars_do_not_fit", "reinforcement/axis_distance", None),
        (concrete(outer_mm2_per_m=1e5), "m", "bars_do_not_fit", "reinforcement/outer_mm2_per_m", None),
    ],
)
def test_refusals_point_at_the_field_with_its_likely_value(given, unit, code, field, cure):
    with pytest.raises(InputError) as refused:
        check_concrete(given, 300 if unit == "mm" else 0.3, unit, PATH)
    error = refused.value
    assert (error.code, error.path) == (
        code,
        ("analysis", "neighbours", 1, "lining", "concrete", *field.split("/")),
    )
    assert [(each.pointer, each.value) for each in error.cures] == [(f"{POINTER}/concrete/{field}", cure)]


def test_one_mesh_in_the_middle_fits():
    given = concrete(outer_mm2_per_m=0, axis_distance=0.15)
    check_concrete(given, 0.3, "m", PATH)
    either_way = [judge_lining([ring(0, moment)], 0.3, given, "m").utilisation.value for moment in (40, -40)]
    # The bars yield, 437 kN, and the concrete's resultant lies 11.2 mm below its face.
    assert either_way == pytest.approx([54 / (437.1 * (0.15 - 0.0112))] * 2, rel=1e-3)
