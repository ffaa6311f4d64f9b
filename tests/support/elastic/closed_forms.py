"""Our values beside closed forms and published results. Each case yields rows for tests and manual."""

from typing import NamedTuple

import numpy as np

import solver
from tests.support.elastic.sections import wall_at
from tests.support.shapes import rows


class Row(NamedTuple):
    quantity: str
    ours: float
    truth: float
    within: float = 1e-4


def _ground(unit_weight=0, k0=1, youngs_modulus=1e5, poisson_ratio=0.3, **more):
    return {
        "unit_weight": unit_weight,
        "k0": k0,
        "youngs_modulus": youngs_modulus,
        "poisson_ratio": poisson_ratio,
        **more,
    }


def _circle(radius, depth, **analysis):
    return solver.fit([(radius, -depth), (-radius, -depth)], bulges=[1, 1], analysis=analysis).analysis


def _on_wall(analysis, column, z):
    return float(wall_at(analysis, z)[column][0])


def _extreme(values, truths):
    """Our value and the truth where they differ most."""
    worst = np.abs(values - truths).argmax()
    return float(values[worst]), float(truths[worst])


def jeffery():
    """Jeffery: a pressure of 100 in a circle of radius 3, under 2% and 50% of cover"""
    for depth in (3.12, 6):
        analysis, focus = _circle(3, depth, ground=_ground(), support_pressure=100), depth**2 - 9
        wall, surface = analysis.wall(720), analysis.surface(np.linspace(0, 0.5 * focus**0.5, 21))
        hoop = 100 * (1 + 2 * wall["x"] ** 2 / wall["y"] ** 2)
        yield Row(f"Hoop stress at its worst, h = {depth}", *_extreme(wall["hoop"], hoop), 3e-4)
        along = 400 * 9 * (focus - surface["x"] ** 2) / (focus + surface["x"] ** 2) ** 2
        ours = analysis.field(rows(surface["x"]))["sxx"]
        yield Row(f"Surface σxx at its worst, h = {depth}", *_extreme(ours, along), 3e-4)


def mindlin():
    """Mindlin: gravity, h = 2r, K0 = 1, ν = 0.25"""
    analysis = _circle(3, 6, ground=_ground(20, poisson_ratio=0.25))
    for place, z, truth in (("crown", -3j, -2.4947), ("side", 3 - 6j, -4.066), ("invert", -9j, -5.2097)):
        yield Row(f"Hoop/(γr) at the {place}", _on_wall(analysis, "hoop", z) / 60, truth, 2e-4)


def verruijt():
    """Verruijt: the wall moves in by u0, h = 2r, ν = 0.5"""
    analysis = _circle(3, 6, ground=_ground(poisson_ratio=0.5), volume_loss={"percent": 1})
    yield Row(
        "Greatest settlement over u0", analysis.trough.max_settlement.value / (3 - 3 * 0.99**0.5), 0.90847
    )


def peck():
    """Peck: 1% of a circle of radius 3 at depth 15, K = 0.5"""
    analysis = _circle(3, 15, ground=_ground(), volume_loss={"percent": 1})
    surface = analysis.surface(np.linspace(-60, 60, 601))
    yield Row("Area of the trough", -np.trapezoid(surface["peck_uy"], surface["x"]), 0.09 * np.pi)
    yield Row("Greatest settlement, 0.313·V·D²/i", analysis.peck.max_settlement, 0.31333 * 0.01 * 36 / 7.5)


def kirsch():
    """Kirsch: a circle of radius 3 under 1,000 sizes of cover, vertical stress 1,000, K0 = 0.25"""
    analysis = _circle(3, 6003, ground=_ground(k0=0.25, youngs_modulus=1e7, surcharge=1000))
    yield Row("Greatest compression", analysis.max_compression.value, -2750)
    yield Row("Greatest tension", analysis.max_tension.value, 250)
    yield Row(
        "σyy two radii to the side",
        analysis.field([(6, -6003)])["syy"][0],
        -1000 * (1 + 1.25 / 8 + 2.25 / 32),
    )
    closure = 2 * 3000 * 1.3 / 2e7 * (1.25 + 0.75 * 1.8)
    yield Row("Vertical closure", analysis.closure.vertical, closure)


def inglis():
    """Inglis: a deep ellipse three times as wide as it is high, vertical stress 1,000, K0 = 0"""
    angle = np.linspace(0, 2 * np.pi, 720, endpoint=False)
    request = {"cover": 6000, "analysis": {"ground": _ground(k0=0, youngs_modulus=1e7, surcharge=1000)}}
    analysis = solver.fit(np.c_[3 * np.cos(angle), np.sin(angle)], **request).analysis
    yield Row("Greatest compression", analysis.max_compression.value, -7000, 5e-4)
    yield Row("Greatest tension", analysis.max_tension.value, 1000, 5e-4)


def _deep_ring(interface):
    ground = _ground(k0=0.5, youngs_modulus=48e3, poisson_ratio=0.34, surcharge=600)
    lining = {"thickness": 0.125, "youngs_modulus": 25e6, "poisson_ratio": 0.15, "interface": interface}
    return _circle(5, 5000, ground=ground, lining=lining)


def einstein_and_schwartz():
    """Einstein and Schwartz, no slip: a deep lined circle of radius 5, vertical stress 600, K0 = 0.5"""
    analysis = _deep_ring("bonded")
    yield Row("Thrust at the side", _on_wall(analysis, "thrust", 5 - 5000j), -2650.0, 1e-3)
    yield Row("Thrust at the crown", _on_wall(analysis, "thrust", -4995j), -1611.2, 1e-3)
    # Ring theories differ by terms of order t²/12r² of the load, and so small a moment feels that.
    yield Row("Moment at the side", _on_wall(analysis, "moment", 5 - 5000j), -14.73, 0.012)
    yield Row("Moment at the crown", _on_wall(analysis, "moment", -4995j), 14.73, 0.012)


def full_slip():
    """Einstein and Schwartz, full slip: the same case"""
    analysis = _deep_ring("slip")
    yield Row("Thrust at the side", _on_wall(analysis, "thrust", 5 - 5000j), -2134.0, 1e-3)
    yield Row("Thrust at the crown", _on_wall(analysis, "thrust", -4995j), -2127.2, 1e-3)
    yield Row("Moment at the side", _on_wall(analysis, "moment", 5 - 5000j), -17.01, 2e-3)
    yield Row("Moment at the crown", _on_wall(analysis, "moment", -4995j), 17.01, 2e-3)


def wang():
    """Wang, on Hashash's case: a deep lined circle of radius 3 under a shear strain of 0.00252"""
    site = {"ground": _ground(youngs_modulus=312e3), "earthquake": {"shear_strain": 0.00252}}
    lining = {"thickness": 0.3, "youngs_modulus": 24.8e6, "poisson_ratio": 0.2}
    slip, bonded = (
        _circle(3, 30_000, **site, lining=lining | {"interface": each}).lining for each in ("slip", "bonded")
    )
    yield Row("Greatest thrust, full slip", slip.max_thrust.value, 62.9, 5e-3)
    yield Row("Greatest moment, full slip", slip.max_moment.value, 188.8, 2e-3)
    yield Row("Greatest thrust, no slip", bonded.max_thrust.value, 1045, 2e-3)
    # Thin-ring theories give 157 to 159.
    yield Row("Greatest moment, no slip", bonded.max_moment.value, 158, 0.01)


def ling():
    """Ling: two equal deep holes with centres 1.5 diameters apart, hoop stress over the vertical stress"""
    for k0, truths in ((1, (2.887, 2.255)), (0, (3.264, 3.151))):
        ground = _ground(k0=k0, youngs_modulus=1e7, surcharge=1000)
        analysis = _circle(1, 2000, ground=ground, neighbours=[{"offset": [3, 0]}])
        for place, x, truth in zip(("In the pillar", "Outside"), (1, -1), truths, strict=True):
            yield Row(f"{place}, K0 = {k0}", _on_wall(analysis, "hoop", x - 2000j) / -1000, truth, 1e-3)


def el_tani():
    """El Tani: a drained circle of radius 3, with its centre 10 below the water table, k = 1e-6"""
    analysis = _circle(3, 15, ground=_ground(20), water={"depth": 5, "permeability": 1e-6})
    yield Row("Inflow in m³/s", analysis.inflow, 2e-6 * np.pi * np.sqrt(10**2 - 9) / np.arccosh(10 / 3))


def lin():
    """Lin's Fortran code: a D-shape 30 wide under 15 of cover, with fillets of 0.5, K0 = 0.8"""
    profile = {
        "points": [(-15, -45), (15, -45), (15, -30), (-15, -30)],
        "bulges": [0, 0, 1, 0],
        "fillet": 0.5,
    }
    analysis = solver.fit(**profile, max_terms=2048, analysis={"ground": _ground(20, 0.8, 2e7)}).analysis
    # That code holds the surface still beyond 1,500 m, where ours is free.
    for place, z, truth in (("crown", -15j, -617), ("springline", 15 - 30j, -946), ("mid-floor", -45j, -286)):
        yield Row(f"Hoop stress at the {place}", _on_wall(analysis, "hoop", z), truth, 0.015)
    yield Row("Hoop stress in the fillet", analysis.max_compression.value, -7708, 0.015)


CASES = (
    jeffery,
    mindlin,
    verruijt,
    peck,
    kirsch,
    inglis,
    einstein_and_schwartz,
    full_slip,
    wang,
    ling,
    el_tani,
    lin,
)
