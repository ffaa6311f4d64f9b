"""An engineer's answers, from one solution."""

import numpy as np

from cavitymap.models.analysis import Strength, VolumeLoss
from cavitymap.models.summary import (
    AnalysisSummary,
    Closure,
    Contact,
    LiningForces,
    Peak,
    PeckTrough,
    StrengthCheck,
    Trough,
)
from solver.arrays import Flags, Points, Reals
from solver.elastic.lining import RingForces
from solver.elastic.site import Site
from solver.elastic.state import State
from solver.elastic.strength import principal, strength_factor
from solver.elastic.surface import Peck

# An extreme this small beside the opposite one is rounding, or the datum's own zero.
_NOTHING = 1e-6


def summarise(state: State, uncertainty: float) -> AnalysisSummary:
    site, options = state.site, state.site.options
    clear = _Places(site, state.z, state.clearance)
    strength, loss = options.ground.strength, options.volume_loss
    return AnalysisSummary(
        unit=site.unit,
        max_compression=clear.lowest_below_zero(state.hoop),
        max_tension=clear.highest_above_zero(state.hoop),
        uncertainty=uncertainty,
        sharp_corners=len(site.outline.sharp_corners),
        contact=_contact(clear, state.contact) if loss or state.ring else None,
        closure=_closure(state),
        trough=_trough(state),
        peck=_peck(site, loss) if loss else None,
        lining=_lining(_Places(site, state.z), state.forces) if state.forces else None,
        strength=_strength(state, strength, clear) if strength else None,
        datum_distance=_datum_distance(site),
    )


def wall_strength_factor(state: State, strength: Strength) -> Reals:
    s1, s3 = principal(state.hoop, state.contact.real, state.contact.imag)
    return strength_factor(strength, s1, s3, state.along_tunnel)


class _Places:
    """Where extremes are sought along a curve: its points with clearance, and where that runs out.

    Each place lies `_share` of the way from point `_first` to point `_second`.
    """

    def __init__(self, site: Site, z: Points, clearance: Reals | None = None) -> None:
        kept: Flags = np.ones(len(z), bool) if clearance is None else clearance >= 0
        self._outline, self._first = site.outline, np.flatnonzero(kept)
        self._second, self._share = self._first, np.zeros(len(self._first))
        if clearance is not None:
            edges = np.flatnonzero(kept != np.roll(kept, 1))
            shares = clearance[edges] / (clearance[edges] - clearance[edges - 1])
            self._first, self._second = (np.concatenate((self._first, ends)) for ends in (edges, edges - 1))
            self._share = np.concatenate((self._share, shares))
        self._z = z[self._first] + self._share * (z[self._second] - z[self._first])
        # Mirror images tie, and rounding should not choose between them.
        self._handicap = np.where(site.outline.symmetric & (self._z.real < -1e-9), np.inf, 0)

    def highest(self, values: Reals) -> Peak:
        values = self._at(values)
        return self._peak(values, -values)

    def lowest(self, values: Reals) -> Peak:
        values = self._at(values)
        return self._peak(values, values)

    def largest(self, values: Reals) -> Peak:
        values = self._at(values)
        return self._peak(values, -np.abs(values))

    def highest_above_zero(self, values: Reals) -> Peak | None:
        peak = self.highest(values)
        return peak if peak.value > _NOTHING * np.abs(values).max() else None

    def lowest_below_zero(self, values: Reals) -> Peak | None:
        peak = self.lowest(values)
        return peak if peak.value < -_NOTHING * np.abs(values).max() else None

    def _at(self, values: Reals) -> Reals:
        return values[self._first] + self._share * (values[self._second] - values[self._first])

    def _peak(self, values: Reals, rank: Reals) -> Peak:
        index = int((rank + self._handicap).argmin())
        place = complex(self._z[index])
        x, y = self._outline.to_caller(complex(round(place.real, 12), place.imag))
        return Peak(value=float(values[index]), x=x, y=y)


def _datum_distance(site: Site) -> float | None:
    """The caller's own, or the default without the noise of its change of unit."""
    if site.datum is None:
        return None
    return site.options.datum_distance or float(f"{site.datum * site.outline.size:.12g}")


def _contact(clear: _Places, stress: Points) -> Contact:
    return Contact(
        min_normal=clear.lowest(stress.real),
        max_normal=clear.highest(stress.real),
        max_shear=clear.largest(stress.imag),
    )


def _closure(state: State) -> Closure:
    site, arm, moved = state.site, state.z - state.site.centroid, state.displacement
    if loss := site.options.volume_loss:
        lost = loss.percent
    else:
        outward = 2 * np.pi * np.vdot(moved, state.boundary.tangent).imag / len(moved)
        lost = -100 * float(outward) / site.outline.curve.area
    return Closure(
        vertical=_shortening(arm.real, arm.imag, moved.imag) * site.outline.size,
        horizontal=_shortening(arm.imag, arm.real, moved.real) * site.outline.size,
        area_percent=lost,
    )


def _shortening(across: Reals, along: Reals, moved: Reals) -> float:
    """Of the line `across` = 0, between the wall's outermost crossings of it."""
    if not across.min() < 0 < across.max():
        # A very short series may miss the outline's centroid altogether.
        across = across - across.mean()
    after = np.flatnonzero((across >= 0) != (np.roll(across, 1) >= 0))
    share = across[after] / (across[after] - across[after - 1])
    places, moves = (values[after] + share * (values[after - 1] - values[after]) for values in (along, moved))
    return float(moves[places.argmin()] - moves[places.argmax()])


def _trough(state: State) -> Trough:
    """A net force sinks the far surface without limit, so settlement is sought within the datum."""
    site, (x, displacement, gradient) = state.site, state.surface.sampled()
    z = x.astype(np.complex128)
    everywhere, aside = _Places(site, z), np.abs(x - site.centroid.real)
    nearby = aside <= max(min(site.reach, site.datum or np.inf), aside.min() + 1e-9)
    trough, uy = _Places(site, z[nearby]), displacement.imag[nearby] * site.outline.size
    return Trough(
        max_settlement=trough.highest_above_zero(-uy),
        max_heave=trough.highest_above_zero(uy),
        max_slope=everywhere.largest(gradient.imag),
        max_strain=everywhere.largest(gradient.real),
        max_tensile_strain=everywhere.highest_above_zero(gradient.real),
    )


def _peck(site: Site, loss: VolumeLoss) -> PeckTrough:
    peck, size = Peck.of(site, loss), site.outline.size
    return PeckTrough(
        max_settlement=peck.depth * size,
        inflection_distance=peck.width * size,
        max_slope=peck.depth / peck.width * float(np.exp(-0.5)),
        area=peck.area * size**2,
    )


def _lining(ring: _Places, forces: RingForces) -> LiningForces:
    return LiningForces(
        min_thrust=ring.lowest(forces.thrust),
        max_thrust=ring.highest(forces.thrust),
        min_moment=ring.lowest(forces.moment),
        max_moment=ring.highest(forces.moment),
        max_shear_force=ring.largest(forces.shear_force),
    )


def _strength(state: State, strength: Strength, clear: _Places) -> StrengthCheck:
    factor, lengths = wall_strength_factor(state, strength), np.abs(state.boundary.tangent)
    return StrengthCheck(
        lowest_factor=clear.lowest(factor),
        overstressed_percent=100 * float(lengths[factor < 1].sum() / lengths.sum()),
    )
