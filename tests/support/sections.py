"""Sections of a group with made-up results, in which every figure is different."""

from app.formats.exports import Section
from cavitymap.models import JobRequest
from cavitymap.models.summary import AnalysisSummary
from tests.support.requests import GROUND
from tests.support.wire_maps import bumpy_map, wire_result

NOTES = [
    {"code": "closed", "message": "Closed it.", "level": "info"},
    {"code": "half", "message": "Is it a half?", "level": "warning"},
    {"code": "tolerance_missed", "message": "Missed."},
]
REFUSED = Section("bad", "failed", error={"code": "crossing", "message": "It crosses."})


def peak(value):
    return {"value": value, "x": value + 0.25, "y": value + 0.5}


SUMMARY = {
    **{"unit": "mm", "max_compression": peak(-1), "max_tension": None, "uncertainty": 2, "sharp_corners": 3},
    "contact": None,
    "closure": {"vertical": 4, "horizontal": 5, "area_percent": 6},
    "trough": {"max_settlement": peak(7), "max_heave": peak(8), "max_slope": peak(9), "max_strain": peak(10)}
    | {"max_tensile_strain": peak(11)},
    "peck": {"max_settlement": 12, "inflection_distance": 13, "max_slope": 14, "area": 15},
    "lining": {"min_thrust": peak(16), "max_thrust": peak(17), "min_moment": peak(18), "max_moment": peak(19)}
    | {"max_shear_force": peak(20)},
    "strength": {"lowest_factor": peak(21), "overstressed_percent": 22},
    "datum_distance": 23,
}
SUMMARY = AnalysisSummary.model_validate(SUMMARY).model_dump()
CONTACT = {"min_normal": peak(-24.0), "max_normal": peak(25.0), "max_shear": peak(26.0)}
LINED = SUMMARY | {"unit": "m", "contact": CONTACT, "peck": None}
BARE = LINED | {"contact": None, "lining": None}


def losing_volume(settlement, unit="m"):
    peck = SUMMARY["peck"] | {"max_settlement": settlement}
    return SUMMARY | {"unit": unit, "contact": CONTACT, "lining": None, "peck": peck, "datum_distance": None}


def request(thickness=None, profile=(), analysis=(), **ground):
    lining = thickness and {"thickness": thickness, "youngs_modulus": 3e7, "poisson_ratio": 0.2}
    analysis = {"ground": GROUND | ground, "lining": lining, **dict(analysis)}
    fields = {"profile": {"points": [[0, -1], [1, -2], [-1, -2]], **dict(profile)}, "analysis": analysis}
    return JobRequest.model_validate(fields).model_dump(mode="json")


def fitted(name, terms=2, notes=(), analysis=None, area=28.0, **labels):
    result = wire_result(bumpy_map(0.3, terms), notes, tolerance_met=True) | {"analysis": analysis}
    result["section"] = {"cover": 2.5, "area": area, "size": 6.0}
    return Section(name, "succeeded", result, **labels)
