"""What an analysis takes, refuses and says. Its numbers are checked in the other files here."""

import json
import pickle

import numpy as np
import pytest

import solver
from tests.support.elastic.sections import GROUND, LINING
from tests.support.shapes import box, circle, d_shape, l_shape

LOSS = {"percent": 1}


def analysed(points=None, ground=None, profile=None, **analysis):
    points = d_shape() if points is None else points
    return solver.fit(points, analysis={"ground": GROUND | (ground or {}), **analysis}, **(profile or {}))


def warnings(result):
    return [note.code for note in result.notes if note.level == "warning"]


def test_the_map_is_the_one_that_the_same_request_gives_alone():
    for profile, alone in (({}, {"fit_for": "stress"}), ({"terms": 10}, {}), ({"fit_for": "shape"}, {})):
        without = solver.fit(d_shape(), **profile, **alone)
        assert analysed(profile=profile).map.to_dict() == without.map.to_dict()
        assert without.analysis is None


@pytest.mark.parametrize("loads", [{}, {"lining": LINING}, {"volume_loss": LOSS}])
def test_a_stored_result_gives_the_same_fields(loads):
    request = {"analysis": {"ground": GROUND, **loads}, "cover": 4}
    result = solver.fit(l_shape() + 1000, **request)
    wire = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    restored = pickle.loads(pickle.dumps(solver.restore_analysis(wire, l_shape() + 1000, **request)))
    assert restored.to_dict() == wire["analysis"]
    wall = restored.wall()
    for name, column in result.analysis.wall().items():
        assert wall[name] == pytest.approx(column, abs=1e-6 * np.abs(column).max()), name


def test_a_result_without_an_analysis_cannot_be_restored():
    with pytest.raises(solver.InputError, match="no analysis"):
        solver.restore_analysis(solver.fit(d_shape()).to_dict(), d_shape())


@pytest.mark.parametrize("profile", [{}, {"terms": 10}])
@pytest.mark.parametrize(
    "points", [d_shape(), l_shape(), circle(3, 6, 300).round(2)], ids=["d", "l", "rounded"]
)
def test_the_callers_wall_and_the_surface_are_on_the_ground_and_the_cavity_and_air_are_not(points, profile):
    analysis = analysed(points, profile=profile).analysis
    wall = analysis.wall(200)
    on = np.r_[points, np.c_[wall["x"], wall["y"]], [(0, 0), (-1e6, 0), (3, -1e6)]]
    off = [points.mean(axis=0) - 1, (0, 1e-3), (np.nan, -1), (1e300, -1)]
    assert np.isfinite(analysis.field(on)["sxx"]).all()
    assert all(np.isnan(column).all() for column in analysis.field(off).values())


def test_no_points_give_empty_columns():
    analysis = analysed().analysis
    assert {len(column) for column in (*analysis.field([]).values(), *analysis.surface([]).values())} == {0}


def test_wall_points_are_evenly_spaced():
    wall = analysed(circle(3, 3.3, 200)).analysis.wall(100)
    steps = np.hypot(np.diff(wall["x"]), np.diff(wall["y"]))
    assert steps == pytest.approx(6 * np.sin(np.pi / 100), rel=1e-4)


@pytest.mark.parametrize(
    ("request_", "path"),
    [
        ({"ground": {"poisson_ratio": 0.6}}, "analysis.ground.poisson_ratio"),
        ({"ground": {"unit_weight": 2000}}, "analysis.ground.unit_weight"),
        ({"ground": {"youngs_modulus": 0}}, "analysis.ground.youngs_modulus"),
        (
            {"ground": {"strength": {"cohesion": 0, "friction_angle": 0}}},
            "analysis.ground.strength.friction_angle",
        ),
        (
            {"ground": {"strength": {"cohesion": 10, "friction_angle": 45, "tensile_strength": 11}}},
            "analysis.ground.strength.tensile_strength",
        ),
        ({"lining": LINING, "volume_loss": LOSS}, "analysis.volume_loss"),
        ({"support_pressure": 50, "volume_loss": LOSS}, "analysis.volume_loss"),
        ({"lining": LINING | {"thickness": 300}}, "analysis.lining.thickness"),
        (
            {"points": d_shape() * 1000, "profile": {"unit": "mm"}, "lining": LINING},
            "analysis.lining.thickness",
        ),
        ({"points": d_shape() * 1000}, "profile.unit"),
        ({"datum_distance": 1e14}, "analysis.datum_distance"),
    ],
)
def test_impossible_values_are_refused_by_name(request_, path):
    with pytest.raises(solver.InputError) as refusal:
        analysed(**request_)
    assert ".".join(refusal.value.path) == path


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ({}, []),
        ({"lining": LINING}, []),
        ({"volume_loss": LOSS}, []),
        ({"ground": {"youngs_modulus": 100}}, ["displacement_absurd"]),
        ({"ground": {"youngs_modulus": 100}, "lining": LINING}, ["displacement_absurd"]),
        ({"ground": {"youngs_modulus": 100}, "volume_loss": LOSS}, ["modulus_unlikely"]),
        ({"ground": {"youngs_modulus": 1e9}}, ["modulus_unlikely"]),
        ({"points": circle(3, 9), "lining": LINING | {"youngs_modulus": 30_000}}, ["modulus_unlikely"]),
        ({"lining": LINING | {"thickness": 2}}, ["lining_thick"]),
        ({"volume_loss": {"percent": 0.01}}, ["volume_loss_unlikely"]),
        ({"datum_distance": 2}, ["datum_near"]),
        ({"ground": {"strength": {"cohesion": 50, "friction_angle": 30}}}, ["overstressed"]),
        (
            {"profile": {"terms": 6}, "lining": LINING},
            ["tolerance_missed", "lining_uncertain"],
        ),
        ({"profile": {"fit_for": "shape"}}, ["stress_uncertain"]),
        ({"points": box(10, 6, 5), "profile": {"fillet": 0.01}}, ["stress_uncertain"]),
    ],
)
def test_doubtful_answers_are_warned_of_and_others_are_not(request_, expected):
    assert [code for code in warnings(analysed(**request_)) if code != "corners_left_out"] == expected


def test_peaks_leave_corners_out_and_say_so_until_they_are_rounded():
    sharp, rounded = analysed(box(10, 6, 5)), analysed(box(10, 6, 5), profile={"fillet": 1})
    peak = sharp.analysis.max_compression
    assert np.hypot(*(sharp.analysis.corners - (peak.x, peak.y)).T).min() == pytest.approx(0.3, rel=1e-3)
    assert [
        (each.analysis.sharp_corners, "corners_left_out" in {note.code for note in each.notes})
        for each in (sharp, rounded)
    ] == [(4, True), (0, False)]


def test_unloaded_ground_gives_zeros_and_valid_json():
    strength = {"cohesion": 10, "friction_angle": 30}
    result = analysed(ground={"unit_weight": 0, "strength": strength}, lining=LINING)
    summary = json.loads(json.dumps(result.to_dict(), allow_nan=False))["analysis"]
    assert summary["max_compression"] is None
    assert summary["uncertainty"] == summary["closure"]["vertical"] == 0
    assert summary["strength"]["overstressed_percent"] == 0


def test_a_roof_too_thin_to_resolve_fails_by_name():
    with pytest.raises(solver.SolverError) as failure:
        analysed(box(10, 6, 0.002))
    assert failure.value.code == "analysis_unresolved"


@pytest.mark.parametrize(
    ("profile", "unsaid"),
    [({"terms": 10}, "method"), ({"fit_for": "shape"}, "unset"), ({"max_terms": 2048}, "max_terms")],
)
def test_no_advice_is_for_what_is_already_set(profile, unsaid):
    result = analysed(l_shape(), profile=profile)
    assert warnings(result)
    assert not any(unsaid in note.message for note in result.notes)
