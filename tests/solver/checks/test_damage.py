import numpy as np
import pytest

from cavitymap.models.checks import Building
from solver.checks.damage import check_damage, damage_of
from solver.checks.peck import PeckCurve, SummedTrough


def tunnel(x, diameter, depth, percent, stage=1):
    return PeckCurve(x, depth, 0.5, percent, np.pi * diameter**2 / 4, stage)


def judged(curves, start, end, height, **more):
    return damage_of(Building(start=start, end=end, height=height, **more), "Mill", SummedTrough(curves))


ONE = [tunnel(0, 8, 18, 1.5)]
TWINS = [tunnel(0, 6, 15, 1), tunnel(14, 6, 15, 1.5)]


@pytest.mark.parametrize(
    ("curves", "wall", "strain", "category"),
    [
        (ONE, (-25, 6.5, 5.6), 0.0010123, (2, "slight")),
        (ONE, (-100, 6.5, 5.6), 0.0009793, (2, "slight")),
        (TWINS, (10, 35, 10), 0.0007248, (1, "very slight")),
    ],
)
def test_reference_strains(curves, wall, strain, category):
    found = judged(curves, *wall)
    assert found.tensile_strain == pytest.approx(strain, rel=5e-4)
    assert (found.category, found.damage) == category


@pytest.mark.parametrize("depth", [12, 15, 16, 20])
@pytest.mark.parametrize("wall", [(0, 40), (-10, 30), (2, 14), (-5, 21)], ids=str)
def test_twins_whose_points_of_inflection_meet_lie_between_their_neighbouring_cases(depth, wall):
    nearer, meeting, farther = (
        judged([tunnel(0, 7.1, depth, 2.6), tunnel(depth + more, 7.1, depth, 2.6)], *wall, 10).tensile_strain
        for more in (-1e-4, 0, 1e-4)
    )
    assert 0.99 * min(nearer, farther) < meeting < 1.01 * max(nearer, farther)


def test_a_strain_that_is_not_a_number_is_never_judged():
    with pytest.raises(ArithmeticError):
        judged([tunnel(0, 6, 15, 1), tunnel(14, 6, 15, float("nan"))], 0, 20, 10)


def test_settlement_and_slope_are_the_greatest_under_the_wall():
    deepest = 0.015 * np.pi * 16 / 9 / np.sqrt(2 * np.pi)
    across, aside = judged(ONE, -25, 6.5, 5.6), judged(ONE, 18, 30, 5.6)
    assert (across.max_settlement, across.max_slope) == pytest.approx((deepest, deepest / 9 * np.exp(-0.5)))
    assert (aside.max_settlement, aside.max_slope) == pytest.approx(
        deepest * np.exp(-2) * np.array([1, 2 / 9])
    )
    assert (across.bending, across.worst_start, across.worst_end) == ("hogging", -25, pytest.approx(-9))


@pytest.mark.parametrize("stiffness_ratio", [0.5, 2.6, 12.5])
def test_a_wall_between_the_points_of_inflection_sags_as_a_beam(stiffness_ratio):
    deepest, length, height = 0.015 * np.pi * 16 / 9 / np.sqrt(2 * np.pi), 18, 6
    ratio, squeeze = deepest * (1 - np.exp(-0.5)) / length, -deepest * np.exp(-0.5) / 18
    inertia, fibre = height**3 / 12, height / 2
    bending = ratio / (length / 12 / fibre + 3 * inertia * stiffness_ratio / (2 * fibre * length * height))
    diagonal = ratio / (1 + height * length**2 / (18 * inertia * stiffness_ratio))
    expected = max(squeeze + bending, 0.35 * squeeze + np.hypot(0.65 * squeeze, diagonal))
    found = judged(ONE, -9, 9, height, stiffness_ratio=stiffness_ratio)
    assert (found.bending, found.tensile_strain) == ("sagging", pytest.approx(expected, rel=1e-4))


@pytest.mark.parametrize(("category", "limit"), list(enumerate([0.0005, 0.00075, 0.0015, 0.003])))
def test_categories_divide_at_burlands_strains(category, limit):
    at_the_limit = 1.5 * limit / judged(ONE, -25, 6.5, 5.6).tensile_strain
    found = [
        judged([tunnel(0, 8, 18, share * at_the_limit)], -25, 6.5, 5.6).category for share in (0.99, 1.01)
    ]
    assert found == [category, category + 1]


def test_a_wall_far_away_is_unharmed_and_an_endless_one_is_judged_over_the_trough():
    far = judged(ONE, 1e6, 1e6 + 20, 10)
    assert (far.category, far.tensile_strain, far.max_settlement) == (0, 0, 0)
    assert judged(ONE, -1e15, 1e15, 5.6).tensile_strain == pytest.approx(0.0009793, rel=5e-4)


def random_site(rng):
    curves = [tunnel(*rng.uniform((-25, 3, 8, 0.5), (25, 9, 30, 3))) for _ in range(rng.integers(1, 5))]
    return curves, *np.sort(rng.uniform(-60, 60, 2)), rng.uniform(3, 30)


@pytest.mark.parametrize("seed", range(20))
def test_a_mirrored_site_and_one_in_millimetres_get_the_same_verdict(seed):
    curves, start, end, height = random_site(np.random.default_rng(seed))
    found = judged(curves, start, end, height)
    mirrored = judged([each._replace(x=-each.x) for each in curves], -end, -start, height)
    scaled = [PeckCurve(*np.multiply(each[:5], [1e3, 1e3, 1, 1, 1e6])) for each in curves]
    for other, unit in ((mirrored, 1), (judged(scaled, 1e3 * start, 1e3 * end, 1e3 * height), 1e3)):
        assert other.category == found.category
        assert (other.tensile_strain, other.max_slope, other.max_settlement / unit) == pytest.approx(
            (found.tensile_strain, found.max_slope, found.max_settlement)
        )


def test_the_troughs_slope_curvature_and_strain_are_derivatives():
    x = np.linspace(-30, 45, 3001)
    moved = SummedTrough(TWINS).at(x)
    pairs = (moved.settlement, moved.slope), (moved.slope, moved.curvature), (moved.sideways, moved.strain)
    for values, derivative in pairs:
        assert np.gradient(values, x) == pytest.approx(derivative, abs=1e-4 * np.abs(derivative).max())


@pytest.mark.parametrize(("allowed", "limit"), [(0, 0.0005), (1, 0.00075), (None, 0.0015), (3, 0.003)])
def test_the_ratio_is_the_strain_over_the_allowed_categorys_limit(allowed, limit):
    wall = Building(start=-25, end=6.5, height=5.6, allowed_category=allowed)
    assert check_damage(wall, SummedTrough(ONE), 0, 1).ratio == pytest.approx(0.0010123 / limit, rel=5e-4)


def test_a_checker_is_told_of_the_default_k_and_of_credit_for_compression():
    def remarks(curve, start, end):
        return (
            check_damage(Building(start=start, end=end, height=6), SummedTrough([curve]), 0, 1)
            .working()
            .remarks
        )

    assert ["default" in each for each in remarks(ONE[0], 10, 20)] == [True]
    assert ["compression" in each for each in remarks(ONE[0]._replace(trough_width=0.4), -5, 5)] == [True]
