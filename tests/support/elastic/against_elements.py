"""Our fields beside the finite elements'. Each difference is the largest, over the quantity's own scale."""

from functools import cache
from typing import NamedTuple

import numpy as np

import solver
from tests.support.elastic import sections
from tests.support.elastic.finite_elements import Model
from tests.support.elastic.mesh import Section, mesh_ground
from tests.support.elastic.sections import GROUND, LINING, scale_of, wall_at


class Case(NamedTuple):
    """`profile` is how we are given the section, where that differs from the elements' own."""

    section: Section
    loads: dict
    profile: dict | None = None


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


def analysis_of(case):
    return {"ground": GROUND, "datum_distance": 100} | case.loads


# Several cases share a section.
_meshed = cache(mesh_ground)


@cache
def elements(name):
    case = CASES[name]
    return Model(case.section, analysis_of(case), _meshed(case.section))


def hoop_error(analysis, model):
    """In kPa, away from corners, and the scale beside it."""
    clear = model.section.clear_of_corners(model.z).reshape(-1, 2).all(axis=1).repeat(2)
    truth = model.hoop()[clear]
    # The elements are far better on the mean of an edge than at a point.
    error = np.abs((wall_at(analysis, model.z[clear])["hoop"] - truth).reshape(-1, 2).mean(axis=1)).max()
    return error, scale_of(truth, np.abs(model.tangent[clear]))


def differences(name):
    case, model = CASES[name], elements(name)
    section = case.section
    ours = solver.fit(**case.profile or section.profile, analysis=analysis_of(case)).analysis
    x = section.centroid.real + np.linspace(-40, 40, 41)
    around = section.centroid + 0.9 * section.size * np.exp(1j * np.linspace(2.9, 6.5, 12))
    places, stresses = model.stress_near(around)
    surface, wall, field = ours.surface(x), wall_at(ours, model.z), ours.field(places)
    away = section.clear_of_corners(model.z)
    found = {
        "surface": _share(surface["ux"] + 1j * surface["uy"], model.surface(x)),
        "wall": _share((wall["ux"] + 1j * wall["uy"])[away], model.wall_displacement()[away]),
        "stress": _share(np.array([field["sxx"], field["syy"], field["sxy"]]), stresses),
    }
    if "lining" in case.loads:
        ring, clear = wall_at(ours, model.ring_z), section.clear_of_corners(model.ring_z)
        found["thrust"] = _share(ring["thrust"][clear], model.thrust[clear])
        found["moment"] = _share(ring["moment"], model.moment)
    elif "volume_loss" not in case.loads:
        error, scale = hoop_error(ours, model)
        found["hoop"] = error / scale
    return found


def _share(ours, truth):
    return np.abs(ours - truth).max() / np.abs(truth).max()
