"""What holds for any site, tried on seeded ones."""

import json
import pickle
import time

import numpy as np
import pytest

import solver
from tests.support.elastic.sections import GROUND, LINING
from tests.support.shapes import rows

WATER = 9.81
HEAVY = LINING | {"unit_weight": 25}
ROCK = GROUND | {"youngs_modulus": 5e6}
CIRCLE = {"points": [(3, -15), (-3, -15)], "bulges": [1, 1]}


def oval(seed, centre):
    """A smooth outline about 6 across with no symmetry, which a short series follows."""
    rng, turn = np.random.default_rng(seed), np.exp(2j * np.pi * np.arange(120) / 120)
    wobble = rng.normal(size=(2, 2)) @ [1, 1j] * (0.08, 0.03)
    return rows(centre + 3 * (turn + wobble[0] / turn + wobble[1] / turn**2))


def analysed(profile, **analysis):
    profile = profile if isinstance(profile, dict) else {"points": profile}
    return solver.fit(**profile, analysis={"ground": GROUND} | analysis).analysis


def neighbour(points, **fields):
    return {"profile": {"points": points.tolist()}, **fields}


def assert_alike(ours, expected, within):
    assert np.abs(ours - expected).max() <= within * np.abs(expected).max()


def test_the_order_of_bare_openings_does_not_matter():
    first, second, third = oval(1, -14j), oval(2, 8 - 12j), oval(3, -4 - 22j)
    together = analysed(first, neighbours=[neighbour(second), neighbour(third)])
    in_turn = analysed(second, stage=3, neighbours=[neighbour(third, stage=1), neighbour(first, stage=2)])
    for one, other in ((0, 2), (1, 0), (2, 1)):
        assert_alike(in_turn.wall(opening=other)["hoop"], together.wall(opening=one)["hoop"], 2e-4)
    assert np.abs(together.wall()["hoop"] - analysed(first).wall()["hoop"]).max() > 100


@pytest.mark.parametrize("wall", [{}, {"lining": HEAVY}, {"volume_loss": {"percent": 1}}], ids=str)
def test_a_far_neighbour_changes_nothing(wall):
    alone = analysed(oval(1, -14j), **wall)
    beside = analysed(oval(1, -14j), **wall, neighbours=[{"offset": [1e6, 0], "stage": 2, "same_wall": True}])
    for name, column in alone.wall().items():
        assert_alike(beside.wall()[name], column, 1e-4)
    assert_alike(beside.surface([-20, 0, 30])["uy"], alone.surface([-20, 0, 30])["uy"], 1e-4)


@pytest.mark.parametrize(
    "wall",
    [{}, {"volume_loss": {"percent": 1}}, {"lining": HEAVY}, {"lining": HEAVY | {"interface": "gap"}}],
    ids=str,
)
def test_mirror_twins_agree_with_solving_both_walls(wall):
    def twins(**more):
        arch = {"shape": {"kind": "horseshoe", "width": 6}, "fillet": 1, "cover": 7}
        return analysed(
            arch, **wall, water={"depth": 2}, neighbours=[{"offset": [-8, 0], "same_wall": True}], **more
        )

    # A load, however slight, may act to one side, so both walls are then solved.
    mirrored, both = twins(), twins(surface_loads=[{"start": 0, "end": 1, "pressure": 1e-9, "stage": 0}])
    for opening in (0, 1):
        ours, expected = mirrored.wall(opening=opening), both.wall(opening=opening)
        for name in {"hoop", "ux", "uy", "thrust", "moment"} & expected.keys():
            assert_alike(ours[name], expected[name], 5e-4)
    assert_alike(mirrored.surface([-20, -4, 3])["uy"], both.surface([-20, -4, 3])["uy"], 5e-4)
    assert mirrored.max_compression.value == pytest.approx(mirrored.neighbours[0].max_compression.value, 1e-7)
    assert mirrored.max_compression.x == pytest.approx(-8 - mirrored.neighbours[0].max_compression.x)


def busy_site(flip=1, scale=1, shift=(0, 0), **profile):
    """A bit of everything, mirrored by a `flip` of −1, and in another unit and place."""

    def placed(points):
        return points * (flip * scale, scale) + shift

    def ring(interface):
        concrete = {"strength": 30_000}
        return HEAVY | {
            "thickness": 0.3 * scale,
            "interface": interface,
            "relaxation": 0.3,
            "concrete": concrete,
        }

    def strip(start, end):
        return dict(
            zip(("start", "end"), sorted(flip * scale * x + shift[0] for x in (start, end)), strict=True)
        )

    analysis = {
        "ground": GROUND | {"strength": {"cohesion": 200, "friction_angle": 30}},
        "lining": ring("bonded"),
        "water": {"depth": 4 * scale, "permeability": 1e-6},
        "neighbours": [
            neighbour(placed(oval(2, 9 - 13j)), stage=0, lining=ring("gap")),
            {"offset": [-10 * flip * scale, -2 * scale], "stage": 2, "volume_loss": {"percent": 0.5}},
        ],
        "surface_loads": [strip(-5, 3) | {"pressure": 80}, strip(4, 15) | {"pressure": 60, "stage": 3}],
        "earthquake": {"shear_strain": 0.001 * flip},
        "buildings": [strip(-30, -8) | {"height": 8 * scale}],
    }
    return {"points": placed(oval(1, -14j)), "analysis": analysis, **profile}


@pytest.fixture(scope="module")
def busy():
    return solver.fit(**busy_site())


def test_mirroring_moving_and_units_change_nothing_else(busy):
    shift, original = np.array([5e8, 2e5]), busy.analysis
    other = solver.fit(**busy_site(-1, 1000, shift, unit="mm", ground_level=shift[1])).analysis
    places = np.array([(0, -2), (4.5, -13), (-20, -30), (-5, -18), (12, 0)])
    ours, expected = other.field(places * (-1000, 1000) + shift), original.field(places)
    for name, factor in {
        "sxx": 1,
        "syy": 1,
        "sxy": -1,
        "ux": -1000,
        "uy": 1000,
        "strength_factor": 1,
    }.items():
        assert_alike(ours[name], factor * expected[name], 1e-3)
    for one, two in ((other, original), (other.neighbours[0], original.neighbours[0])):
        for name in ("min_thrust", "max_moment", "utilisation"):
            assert getattr(one.lining, name).value == pytest.approx(getattr(two.lining, name).value, rel=2e-3)
        assert dict(one.uplift) == pytest.approx(dict(two.uplift), rel=1e-3)
        assert one.closure.vertical == pytest.approx(1000 * two.closure.vertical, rel=2e-3)
    assert other.inflow == pytest.approx(original.inflow, rel=1e-6)
    assert other.buildings[0].tensile_strain == pytest.approx(original.buildings[0].tensile_strain, rel=1e-6)


def test_a_stored_site_gives_the_same_fields_in_any_order(busy):
    wire = json.loads(json.dumps(busy.to_dict(), allow_nan=False))
    restored = pickle.loads(pickle.dumps(solver.restore_analysis(wire, **busy_site())))
    assert restored.to_dict() == wire["analysis"]
    expected = {stage: busy.analysis.wall(opening=1, stage=stage)["moment"] for stage in (1, None)}
    for stage in (None, 1):
        assert_alike(restored.wall(opening=1, stage=stage)["moment"], expected[stage], 1e-6)


def test_each_stage_says_what_it_adds_and_the_fields_agree(busy):
    analysis = busy.analysis
    dug = [(each.stage, each.earthquake, [one.opening for one in each.openings]) for each in analysis.stages]
    assert dug == [(0, False, [1]), (1, False, [0, 1]), *((n, n == 4, [0, 1, 2]) for n in (2, 3, 4))]
    before, after = (analysis.wall(2000, stage=stage) for stage in (1, 2))
    first, second = (analysis.stages[stage].openings[0] for stage in (1, 2))
    assert first.added is None
    assert first.lining.max_moment.value == pytest.approx(before["moment"].max(), rel=1e-3)
    for name in ("thrust", "moment", "hoop"):
        change = after[name] - before[name]
        assert getattr(second.added, name).value == pytest.approx(change[np.abs(change).argmax()], rel=2e-3)
    moved = np.hypot(after["ux"] - before["ux"], after["uy"] - before["uy"]).max()
    assert second.added.displacement.value == pytest.approx(moved, rel=1e-3)


def test_displacement_counts_from_the_end_of_stage_0(busy):
    analysis = busy.analysis
    assert not analysis.surface(stage=0)["uy"].any()
    assert np.abs(analysis.wall(opening=1, stage=0)["uy"]).max() < 1e-15
    assert not analysis.surface(stage=1)["peck_uy"].any()
    # The main opening is still ground, and the old one is not.
    assert np.isfinite(analysis.field([(0, -14), (9, -13)], stage=0)["syy"]).tolist() == [True, False]


@pytest.mark.parametrize("opening", [0, 1, 2])
def test_the_ground_beside_each_wall_is_in_that_walls_state(busy, opening):
    wall = busy.analysis.wall(2000, opening=opening)
    z = wall["x"] + 1j * wall["y"]
    field, normal = busy.analysis.field(z), -1j * (np.roll(z, -1) - np.roll(z, 1))
    turned = ((field["sxx"] - field["syy"]) / 2 + 1j * field["sxy"]) * normal.conj() / normal
    mean = (field["sxx"] + field["syy"]) / 2
    ours = np.array([mean - turned.real, mean + turned.real + field["pore_pressure"], turned.imag])
    assert_alike(ours, np.array([wall["hoop"], wall["normal"], wall["shear"]]), 1e-3)
    assert_alike(field["ux"] + 1j * field["uy"], wall["ux"] + 1j * wall["uy"], 1e-4)
    assert_alike(field["strength_factor"], wall["strength_factor"], 5e-3)


def test_the_surface_carries_its_loads_and_nothing_else(busy):
    x = np.array([-20, -1, 3.5, 9, 40.0])
    top, surface = busy.analysis.field(rows(x + 0j)), busy.analysis.surface(x)
    assert top["syy"] == pytest.approx([0, -80, 0, -60, 0], abs=1e-6)
    assert top["sxy"] == pytest.approx(0, abs=1e-6)
    assert_alike(surface["uy"], top["uy"], 1e-8)
    ahead, behind = busy.analysis.surface(x + 1e-3), busy.analysis.surface(x - 1e-3)
    for rate, moved in {
        "slope": "uy",
        "strain": "ux",
        "peck_slope": "peck_uy",
        "peck_strain": "peck_ux",
    }.items():
        assert_alike(surface[rate], (ahead[moved] - behind[moved]) / 2e-3, 1e-4)
    assert all(np.isfinite(column).all() for column in busy.analysis.surface([4, 15]).values())


@pytest.mark.parametrize("interface", ["bonded", "slip", "gap"])
@pytest.mark.parametrize(("level", "wet_share"), [(7, 1), (-3, 1), (-15, 0.5)])
def test_uplift_is_the_weight_of_the_displaced_water(interface, level, wet_share):
    analysis = analysed(CIRCLE, lining=HEAVY | {"interface": interface}, water={"level": level})
    displaced, ring = WATER * 9 * np.pi * wet_share, 25 * 0.3 * 6 * np.pi
    to_the_outer_face = displaced * (3.15 / 3) ** 2
    uplift = analysis.uplift
    assert (uplift.force, uplift.ring_weight) == pytest.approx((to_the_outer_face, ring), rel=1e-4)
    # The ground's effective stress holds down what the ring's weight does not.
    wall = analysis.wall(4000)
    z = wall["x"] + 1j * wall["y"]
    on_the_ring = (-1j * (wall["normal"] + 1j * wall["shear"]) * (np.roll(z, -1) - np.roll(z, 1)) / 2).sum()
    assert on_the_ring == pytest.approx(-1j * (displaced - ring), abs=1e-3 * displaced)


def test_the_cover_weighs_what_the_ground_above_does_under_water():
    uplift = analysed(CIRCLE, lining=LINING, water={"level": 7}).uplift
    assert uplift.cover_weight == pytest.approx((20 - WATER) * (6.3 * 15 - 3.15**2 / 2 * np.pi), rel=1e-4)


@pytest.mark.parametrize("seed", [1, 2])
def test_no_tension_and_only_a_slight_uniform_shear_cross_a_gap(seed):
    lining, twin = HEAVY | {"relaxation": 1}, {"offset": [8, 0], "stage": 2, "same_wall": True}
    site = {"ground": ROCK, "water": {"depth": 2}, "neighbours": [twin]}
    assert analysed(oval(seed, -20j), lining=lining, **site).contact.max_normal.value > 50
    analysis = analysed(oval(seed, -20j), lining=lining | {"interface": "gap"}, **site)
    for opening, summary in enumerate([analysis, *analysis.neighbours]):
        wall = analysis.wall(2000, opening=opening)
        assert wall["normal"].max() <= 0
        assert np.ptp(wall["shear"]) == 0
        assert abs(wall["shear"][0]) < 0.1 * -wall["normal"].min()
        pressing = 100 * (wall["normal"] < 0).mean()
        assert 0 < summary.contact.touching_percent <= pressing < summary.contact.touching_percent + 15 < 100


def test_a_gap_that_never_opens_is_a_slipping_ring():
    slip, gap = (analysed(oval(1, -14j), lining=HEAVY | {"interface": each}) for each in ("slip", "gap"))
    assert gap.contact.touching_percent == 100
    assert_alike(gap.wall()["moment"], slip.wall()["moment"], 1e-6)


def test_a_ring_that_is_given_no_load_has_no_force_and_holds():
    lining = LINING | {"relaxation": 1, "concrete": {"strength": 30_000}}
    forces = analysed(CIRCLE, lining=lining, neighbours=[{"offset": [9, 0], "same_wall": True}]).lining
    assert forces.min_thrust.value == forces.max_thrust.value == forces.utilisation.value == 0


def test_capacity_is_checked_for_both_directions_of_an_earthquake():
    bars = {"inner_mm2_per_m": 1005, "outer_mm2_per_m": 1005, "axis_distance": 0.05}
    lining = HEAVY | {"concrete": {"strength": 30_000, "reinforcement": bars}}
    one, other = (
        analysed(oval(1, -14j), lining=lining, earthquake={"shear_strain": strain}).lining
        for strain in (1e-3, -1e-3)
    )
    assert one.max_moment.value != pytest.approx(other.max_moment.value, rel=0.01)
    assert one.utilisation.value == pytest.approx(other.utilisation.value, rel=1e-6)
    assert {one.utilisation.earthquake, other.utilisation.earthquake} == {"given", "reversed"}


def test_a_site_at_its_limits_can_be_stopped_throughout():
    grid = [{"offset": [9 * (n % 3), -9 * (n // 3)], "stage": n, "same_wall": True} for n in range(1, 9)]
    loads = [{"start": x, "end": x + 1, "pressure": 50, "stage": x % 3} for x in range(50)]
    request = CIRCLE | {
        "analysis": {"ground": GROUND, "lining": LINING, "neighbours": grid, "surface_loads": loads}
    }
    calls = []

    def cancel_late(entries, progress):
        calls.append(progress)
        if len(calls) == 60:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solver.fit(**request, monitor=cancel_late)
    # The limit is in force again after each step, so a pause that uses it up ends the analysis.
    steps = iter([0] * 59 + [3])
    with pytest.raises(solver.SolverError) as late:
        solver.fit(**request, time_limit=3, monitor=lambda *_: time.sleep(next(steps, 0)))
    assert late.value.code == "time_limit"


@pytest.mark.parametrize(
    ("height", "by_elements"), [(8, 457), (7.92, 457), (7.84, 457), (7.4, 461), (6.5, 484)]
)
def test_a_nearly_round_ring_that_slips_bends_and_does_not_turn(height, by_elements):
    """The moments are from finite elements with no mean slip. A ring that was free to turn would have 75."""
    ring = {"thickness": 0.4, "youngs_modulus": 33e6, "relaxation": 0.3, "interface": "slip"}
    forces = analysed(
        {"shape": {"kind": "ellipse", "width": 8, "height": height}, "axis_depth": 16},
        ground=GROUND | {"k0": 0.8, "youngs_modulus": 2e5},
        lining=HEAVY | ring,
        earthquake={"shear_strain": 0.0025},
    ).lining
    assert max(forces.max_moment.value, -forces.min_moment.value) == pytest.approx(by_elements, abs=1)
