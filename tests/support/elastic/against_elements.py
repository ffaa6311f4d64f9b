"""Our fields beside the finite elements'. Each difference is the largest, over the quantity's own scale."""

from functools import cache
from typing import NamedTuple

import numpy as np

import solver
from tests.support.elastic import sections
from tests.support.elastic.finite_elements import Model, mesh_site
from tests.support.elastic.mesh import FINE, Grading, Section
from tests.support.elastic.sections import GROUND, LINING, scale_of, wall_at


class Case(NamedTuple):
    """`profile` is how we are given the section, where that differs from the elements' own."""

    section: Section
    loads: dict
    profile: dict | None = None
    grading: Grading = FINE


_HEAVY = LINING | {"unit_weight": 25, "relaxation": 0.4}
CASES = {
    "D-shape, gravity": Case(sections.D_SHAPE, {}),
    "Side drift, surcharge and support pressure": Case(
        sections.SIDE_DRIFT, {"ground": GROUND | {"surcharge": 80, "k0": 1.4}, "support_pressure": 60}
    ),
    "Box with fillets": Case(sections.ROUNDED_BOX, {}, sections.BOX.profile | {"fillet": 1}),
    "Box under 5% cover": Case(sections.THIN_ROOF, {}),
    "D-shape, volume loss": Case(sections.D_SHAPE, {"volume_loss": {"percent": 1}}),
    "Side drift, volume loss with ovalisation": Case(
        sections.SIDE_DRIFT, {"volume_loss": {"percent": 2, "ovalisation": 0.7}}
    ),
    "D-shape, lined": Case(sections.D_SHAPE, {"lining": LINING}),
    "Side drift, heavy lining after relaxation": Case(
        sections.SIDE_DRIFT, {"lining": _HEAVY, "support_pressure": 20}
    ),
    "Box, the lining's weight alone": Case(
        sections.BOX, {"ground": GROUND | {"unit_weight": 0}, "lining": _HEAVY}
    ),
    "Box with fillets, shotcrete on rock": Case(
        sections.ROUNDED_BOX,
        {"ground": GROUND | {"youngs_modulus": 5e6}, "lining": LINING | {"thickness": 0.15}},
    ),
}

_ROCK = GROUND | {"unit_weight": 26, "youngs_modulus": 5e6}
_BORE = sections.circle(3, -13j)
# Several walls and steps make a site slow to solve, and a gap needs one solution for each node of its ring.
_COARSER = Grading(wall=0.022, corner=2e-4, growth=0.15, spread=0.2)


def _site(section, **loads):
    return Case(section, loads, grading=_COARSER)


SITES = {
    "Ring of segments under a river, slipping, with an off-centre load": _site(
        _BORE,
        surface_loads=[{"start": 2, "end": 12, "pressure": 150, "stage": 1}],
        water={"level": 4},
        lining=_HEAVY | {"interface": "slip", "bending_factor": 0.4},
    ),
    "Box with fillets in rock, a gap, and water half way up": _site(
        sections.ROUNDED_BOX,
        ground=_ROCK,
        water={"level": -6},
        lining=_HEAVY | {"interface": "gap", "relaxation": 0.8},
    ),
    "Box with fillets, an old building, a new one and an earthquake": _site(
        sections.ROUNDED_BOX,
        lining=_HEAVY,
        surface_loads=[
            {"start": -17, "end": -3, "pressure": 120},
            {"start": 1, "end": 11, "pressure": 80, "stage": 2},
        ],
        earthquake={"shear_strain": 0.002},
    ),
    "D-shape and a bare circle, dug together": _site(
        sections.D_SHAPE,
        neighbours=[{"profile": sections.circle(2, 8 - 10j).profile, "support_pressure": 50}],
    ),
    "Second bore below the water table, both lined": _site(
        _BORE,
        water={"level": -3},
        lining=_HEAVY,
        neighbours=[{"offset": [8, -1], "stage": 2, "lining": _HEAVY}],
    ),
    "Volume loss under an old lined tunnel, then an earthquake": _site(
        _BORE,
        volume_loss={"percent": 1.5, "ovalisation": 0.4},
        neighbours=[{"profile": sections.circle(2, -3 - 6j).profile, "stage": 0, "lining": LINING}],
        earthquake={"shear_strain": -0.001},
    ),
    "A gap in rock beside a later bare bore, then an earthquake": _site(
        _BORE,
        ground=_ROCK,
        lining=_HEAVY | {"interface": "gap", "relaxation": 0.9},
        neighbours=[{"offset": [-8, 4], "stage": 2}],
        earthquake={"shear_strain": 0.0003},
    ),
}
CASES |= SITES


def analysis_of(case):
    return {"ground": GROUND, "datum_distance": 100} | case.loads


@cache
def elements(name):
    case = CASES[name]
    return Model(case.section, analysis_of(case), mesh_site(case.section, case.loads, case.grading))


@cache
def analysed(name):
    case = CASES[name]
    return solver.fit(**case.profile or case.section.profile, analysis=analysis_of(case)).analysis


def hoop_error(analysis, wall, **which):
    """In kPa, away from corners, and the scale beside it."""
    clear = wall.section.clear_of_corners(wall.z).reshape(-1, 2).all(axis=1).repeat(2)
    truth = wall.hoop()[clear]
    # The elements are far better on the mean of an edge than at a point.
    errors = (wall_at(analysis, wall.z[clear], **which)["hoop"] - truth).reshape(-1, 2).mean(axis=1)
    return np.abs(errors).max(), scale_of(truth, np.abs(wall.tangent[clear]))


def differences(ours, model, **when):
    """The worst of all openings that are dug. `when` may name a stage."""
    section = model.walls[0].section
    x = section.centroid.real + np.linspace(-40, 40, 41)
    around = section.centroid + 0.9 * section.size * np.exp(1j * np.linspace(2.9, 6.5, 12))
    places, stresses = model.stress_near(around)
    surface, field = ours.surface(x, **when), ours.field(places, **when)
    found = {
        "surface": _share(surface["ux"] + 1j * surface["uy"], model.surface(x)),
        "stress": _share(np.array([field["sxx"], field["syy"], field["sxy"]]), stresses),
    }
    for opening, wall in enumerate(model.walls):
        which = when | ({"opening": opening} if opening else {})
        for quantity, share in _on_the_wall(ours, wall, which) if wall.is_dug else ():
            found[quantity] = max(share, found.get(quantity, 0))
    return found


def _on_the_wall(ours, wall, which):
    at, away = wall_at(ours, wall.z, **which), wall.section.clear_of_corners(wall.z)
    yield "wall", _share((at["ux"] + 1j * at["uy"])[away], wall.displacement()[away])
    if wall.frame:
        ring, clear = wall_at(ours, wall.ring_z, **which), wall.section.clear_of_corners(wall.ring_z)
        yield "thrust", _share(ring["thrust"][clear], wall.frame.thrust[clear])
        yield "moment", _share(ring["moment"], wall.frame.moment)
    elif "volume_loss" not in wall.options:
        error, scale = hoop_error(ours, wall, **which)
        yield "hoop", error / scale


def _share(ours, truth):
    return np.abs(ours - truth).max() / np.abs(truth).max()
