"""What holds for any outline, tried on seeded ones under 2% to 1,000 times their size of cover."""

from functools import cache

import numpy as np
import pytest
import shapely

import solver
from tests.support.elastic.sections import GROUND, LINING
from tests.support.shapes import blob, rows

COVERS = [0.02, 0.3, 3, 1000]
LOADS = {
    "unlined": {"support_pressure": 30},
    "lined": {"lining": LINING | {"unit_weight": 25, "relaxation": 0.3}},
    "volume loss": {"volume_loss": {"percent": 1.5, "ovalisation": 0.5}},
}
every_cover = pytest.mark.parametrize("cover", COVERS)
every_load = pytest.mark.parametrize("load", LOADS)


def outline(cover):
    return blob(np.random.default_rng(COVERS.index(cover)), cover, count=400)


def analysed(points, loads, ground=None, **profile):
    return solver.fit(points, analysis={"ground": GROUND | (ground or {}), **loads}, **profile).analysis


@pytest.fixture(scope="module")
def shared():
    """Gives the analysis of a cover and a load, which is solved once however many tests read it."""

    @cache
    def analysis(cover, load, **ground):
        return analysed(outline(cover), LOADS[load], ground)

    yield analysis
    analysis.cache_clear()


def around(points, count=8):
    """Points of the ground below the cavity."""
    size = np.ptp(points, axis=0).max()
    return points.mean(axis=0) + rows(size * np.exp(1j * np.linspace(3.3, 6.1, count)))


def assert_alike(ours, expected, within):
    assert np.abs(ours - expected).max() <= within * np.abs(expected).max()


@every_cover
@every_load
def test_the_ground_is_in_equilibrium_and_obeys_hookes_law(shared, cover, load):
    analysis, places, step = shared(cover, load, surcharge=40), around(outline(cover)), 1e-2
    here = analysis.field(places)
    beside = [(analysis.field(places + shift), analysis.field(places - shift)) for shift in step * np.eye(2)]

    def slope(name, direction):
        ahead, behind = beside[direction]
        return (ahead[name] - behind[name]) / (2 * step)

    terms = np.abs(slope("sxy", 0)).max() + 20
    assert np.abs(slope("sxx", 0) + slope("sxy", 1)).max() < 1e-3 * terms
    assert np.abs(slope("sxy", 0) + slope("syy", 1) - 20).max() < 1e-3 * terms
    before = 20 * places[:, 1] - 40
    xx, yy, zz = here["sxx"] - 0.5 * before, here["syy"] - before, here["szz"] - 0.5 * before
    assert_alike(1e5 * slope("ux", 0), xx - 0.3 * (yy + zz), 1e-3)
    assert_alike(1e5 * slope("uy", 1), yy - 0.3 * (xx + zz), 1e-3)
    assert_alike(1e5 * (slope("ux", 1) + slope("uy", 0)), 2.6 * here["sxy"], 1e-3)


@every_cover
@every_load
def test_the_surface_is_free_and_far_ground_keeps_its_stress(shared, cover, load):
    analysis, depth = shared(cover, load, surcharge=40), -outline(cover)[:, 1].min()
    x = np.linspace(-3, 3, 31) * depth
    top, surface = analysis.field(rows(x)), analysis.surface(x)
    assert np.abs(np.r_[top["syy"] + 40, top["sxy"]]).max() < 1e-6 * max(np.abs(top["sxx"]).max(), 1)
    assert_alike(surface["uy"], top["uy"], 1e-8)
    assert_alike(1e5 / 0.91 * surface["strain"], top["sxx"] + 20, 1e-5)
    far = analysis.field([(1e5 * depth, -depth)])
    assert (far["sxx"][0], far["syy"][0]) == pytest.approx((-10 * depth - 20, -20 * depth - 40), rel=1e-4)


@every_cover
@every_load
def test_the_field_on_the_wall_is_the_walls_own(shared, cover, load):
    analysis = shared(cover, load)
    wall = analysis.wall(4000)
    z = wall["x"] + 1j * wall["y"]
    field, normal = analysis.field(z), -1j * (np.roll(z, -1) - np.roll(z, 1))
    turned = ((field["sxx"] - field["syy"]) / 2 + 1j * field["sxy"]) * normal.conj() / normal
    mean = (field["sxx"] + field["syy"]) / 2
    ours = np.array([mean - turned.real, mean + turned.real, turned.imag])
    assert_alike(ours, np.array([wall["hoop"], wall["normal"], wall["shear"]]), 1e-3)
    assert_alike(field["ux"] + 1j * field["uy"], wall["ux"] + 1j * wall["uy"], 1e-5)


@every_cover
def test_the_lining_carries_what_the_ground_and_its_weight_put_on_it(shared, cover):
    wall = shared(cover, "lined").wall(4000)
    z = wall["x"] + 1j * wall["y"]
    step = (np.roll(z, -1) - np.roll(z, 1)) / 2
    load = -1j * (wall["normal"] + 1j * wall["shear"]) * step - 25j * 0.3 * np.abs(step)
    carried = (wall["thrust"] + 1j * wall["shear_force"]) * step / np.abs(step)
    summed = load.cumsum() - load / 2
    assert_alike(carried - carried.mean(), summed.mean() - summed, 5e-3)
    slope = (np.roll(wall["moment"], -1) - np.roll(wall["moment"], 1)) / 2 / np.abs(step)
    assert_alike(slope, wall["shear_force"], 5e-3)


@every_cover
def test_loads_superpose_and_relaxation_blends(cover):
    points = outline(cover)

    def state(loads, **ground):
        wall = analysed(points, loads, ground).wall(100)
        return np.array([wall["hoop"], wall["uy"]])

    weightless, gravity = {"unit_weight": 0}, state({})
    parts = gravity + state({}, surcharge=40, **weightless) + state({"support_pressure": 30}, **weightless)
    blend = 0.3 * gravity + 0.7 * state({"lining": LINING})
    together = state({"support_pressure": 30}, surcharge=40)
    relaxed = state({"lining": LINING | {"relaxation": 0.3}})
    for quantity in (0, 1):
        assert_alike(together[quantity], parts[quantity], 1e-6)
        assert_alike(relaxed[quantity], blend[quantity], 1e-4)


@every_cover
@every_load
def test_mirroring_moving_and_units_change_nothing_else(shared, cover, load):
    points, loads = outline(cover), LOADS[load]
    original, places = shared(cover, load), around(points)
    if "lining" in loads:
        loads = {"lining": loads["lining"] | {"thickness": 300}}
    shift = np.array([5e8, 2e5])
    other = analysed(points * (-1000, 1000) + shift, loads, unit="mm", ground_level=shift[1])
    ours, expected = other.field(places * (-1000, 1000) + shift), original.field(places)
    for name, factor in {"sxx": 1, "syy": 1, "sxy": -1, "ux": -1000, "uy": 1000}.items():
        assert_alike(ours[name], factor * expected[name], 2e-4)
    assert other.closure.vertical == pytest.approx(1000 * original.closure.vertical, rel=2e-4)
    if original.lining:
        assert other.lining.min_moment.value == pytest.approx(original.lining.min_moment.value, rel=1e-3)
        assert other.lining.min_thrust.value == pytest.approx(original.lining.min_thrust.value, rel=1e-3)


@every_cover
@every_load
def test_the_summary_is_what_the_fields_show(cover, load):
    points = outline(cover)
    strength = {"cohesion": -4 * points[:, 1].min(), "friction_angle": 30}
    analysis = analysed(points, LOADS[load], {"strength": strength, "youngs_modulus": 1e7})
    wall, polygon = analysis.wall(20_000), shapely.Polygon(points)
    peak = analysis.max_compression or analysis.max_tension
    at_peak = np.hypot(wall["x"] - peak.x, wall["y"] - peak.y).argmin()
    extreme = wall["hoop"].min() if analysis.max_compression else wall["hoop"].max()
    assert (peak.value, peak.value) == pytest.approx((extreme, wall["hoop"][at_peak]), rel=2e-3)

    if load != "unlined":
        contact = analysis.contact
        ours = [contact.min_normal.value, contact.max_normal.value, abs(contact.max_shear.value)]
        assert_alike(
            ours, np.array([wall["normal"].min(), wall["normal"].max(), np.abs(wall["shear"]).max()]), 2e-3
        )

    factor = wall["strength_factor"]
    assert analysis.strength.lowest_factor.value == pytest.approx(factor.min(), rel=5e-3, abs=1e-3)
    assert analysis.strength.overstressed_percent == pytest.approx(100 * (factor < 1).mean(), abs=0.5)

    moved = [
        shapely.Polygon(np.c_[wall["x"] + k * wall["ux"], wall["y"] + k * wall["uy"]]) for k in (-1, 0, 1)
    ]
    if load != "volume loss":
        lost = 50 * (moved[0].area - moved[2].area) / polygon.area
        assert analysis.closure.area_percent == pytest.approx(lost, rel=2e-3)
    above = np.where(wall["y"] > polygon.centroid.y, 0, np.inf)
    roof, floor = (
        (np.abs(wall["x"] - polygon.centroid.x) + side).argmin() for side in (above, 1 / (above + 1e-300))
    )
    assert analysis.closure.vertical == pytest.approx(wall["uy"][floor] - wall["uy"][roof], rel=2e-3)

    surface = analysis.surface(points=40_001)
    assert abs(analysis.trough.max_strain.value) == pytest.approx(np.abs(surface["strain"]).max(), rel=5e-3)
    assert abs(analysis.trough.max_slope.value) == pytest.approx(np.abs(surface["slope"]).max(), rel=5e-3)
    assert_alike(np.gradient(surface["uy"], surface["x"]), surface["slope"], 2e-3)


def test_the_strength_factor_is_one_at_the_unconfined_strength():
    """Round a deep circle under an even stress of 100, hoop stress is 200 and radial stress is 0."""
    circle, ground = {"points": [(3, -6000), (-3, -6000)], "bulges": [1, 1]}, {"unit_weight": 0, "k0": 1}
    for unconfined, overstressed in ((198, 100), (202, 0)):
        strength = {"cohesion": unconfined / 2 / np.sqrt(3), "friction_angle": 30}
        analysis = analysed(loads={}, ground=ground | {"surcharge": 100, "strength": strength}, **circle)
        assert analysis.strength.lowest_factor.value == pytest.approx(0.5 + unconfined / 400, rel=1e-4)
        assert analysis.strength.overstressed_percent == overstressed


def test_a_tension_cut_off_governs_where_the_wall_is_pulled():
    """A pressure of 100 in a deep circle pulls its wall by 100."""
    ground = {"unit_weight": 0, "strength": {"cohesion": 500, "friction_angle": 30, "tensile_strength": 40}}
    analysis = analysed([(3, -6000), (-3, -6000)], {"support_pressure": 100}, ground, bulges=[1, 1])
    assert analysis.strength.lowest_factor.value == pytest.approx(0.4, rel=1e-4)
