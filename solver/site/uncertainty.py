"""How far each opening's stress, thrust and moment may be out."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Reals
from solver.direct.for_stress import StressFit
from solver.elastic.state import WallState
from solver.maps.chain import Chain
from solver.outline.model import THIN_COVER
from solver.site.stages import RING_CONVERGED, Construction, SiteState, ring_change

# Once it converges, the ring's error falls at least fourfold with each doubling of its modes.
_RING_REMAINING_ERROR = 1 / 3
# Of the correction to the moment at a sharp corner. Finite elements differ from it by up to this.
_CORNER_REMAINING_ERROR = 0.3
# A thin roof or pillar bends as a beam, whose stress goes inversely as the square of its thickness.
_BEAM_POWER = 2
# A wiggle changes hoop stress by twice its slope, and the worst one is steeper than the RMS.
_HOOP_PER_SLOPE = 3
# An error in the stress that arrives is concentrated at the wall, as any stress is.
_CONCENTRATION = 4


class Errors(NamedTuple):
    """In kPa, kN/m and kNm/m."""

    hoop: float
    thrust: float = 0.0
    moment: float = 0.0

    def plus(self, other: "Errors") -> "Errors":
        return Errors(*map(float, np.add(self, other)))


def errors_of(construction: Construction, site_state: SiteState, index: int, fit: StressFit) -> Errors:
    """On a fit for stress: from its terms, the ring's modes, the exchange, thin ground and noise."""
    state = site_state.walls[index]
    errors = _from_the_map(state, fit)
    if state.ring:
        change = np.abs(_quantities(state) - _quantities(state.with_half_the_ring))
        shares = np.full((3, 1), _RING_REMAINING_ERROR if ring_change(state) <= RING_CONVERGED else 1.0)
        if state.ring.pressures is not None:
            # A sliding ring's pressure is singular wherever the curvature jumps, and converges slowly.
            shares[0] = 1
        errors += shares * change
    clear, hoop = state.clearance >= 0, np.abs(state.hoop)
    errors[0] = np.maximum(errors[0], _BEAM_POWER * _missed_thickness(site_state, index) * hoop)
    noise = _HOOP_PER_SLOPE * state.opening.outline.slope_error * hoop[clear].max()
    exchange = site_state.residual + construction.arrival(site_state, index).interpolation_error
    hoop_error = float(errors[0, clear].max() + noise + _CONCENTRATION * exchange)
    if not state.forces:
        return Errors(hoop_error)
    # The ring's forces follow the stress that arrives, in proportion.
    share = _CONCENTRATION * exchange / max(float(np.abs(state.load.stress_sum).max()), 1e-300)
    thrust, moment = errors[1:].max(axis=1) + share * np.abs(_quantities(state)[1:]).max(axis=1)
    return Errors(hoop_error, float(thrust), float(moment))


def errors_beside(state: WallState, reference: WallState) -> Errors:
    """The largest differences between one opening's answers on two maps."""
    worst = []
    for one, other in ((state, reference), (reference, state)):
        differences = _differences(one, other)
        differences[0, one.clearance < 0] = 0
        worst.append(differences.max(axis=1))
    return Errors(*np.max(worst, axis=0).tolist())


def _from_the_map(state: WallState, fit: StressFit) -> Reals:
    """To first order in what twice the terms would change in the wall. The rows are `_quantities`."""
    boundary = state.wall.boundary
    z, tangent = fit.finer.sample(boundary.count)
    stretch, moved = tangent / boundary.tangent, (z - boundary.z) / boundary.tangent
    # Hoop less normal stress. What arrives is disturbed by a wiggle only as far as the wall is free to move.
    own = state.response.stress_sum - 2 * (state.response.traction / boundary.tangent).real
    total = state.hoop + state.pore_pressure - state.contact.real
    difference = own + _freedom(state) * (total - own)
    along_the_wall = np.abs(np.gradient(difference) * (boundary.count / (2 * np.pi)) * moved.real)
    hoop = np.abs(difference * np.log(stretch.real**2 + stretch.imag**2)) + along_the_wall
    if not state.forces:
        return np.asarray(fit.remaining_error_factor * hoop[None])
    # A turn of the wall mixes shear into thrust, and a shift across it is a lever for the whole force.
    turn = fit.remaining_error_factor * np.abs(np.angle(stretch))
    # The wall's place converges far sooner than its direction, so one doubling shows all its error.
    lever = np.abs(moved.imag * boundary.tangent)
    if corners := state.wall.corners:
        turn[~corners.on_a_leg] = 0
        lever = np.where(corners.shifts != 0, _CORNER_REMAINING_ERROR * np.abs(corners.shifts), lever)
    thrust, _, shear_force = state.forces
    moment = np.hypot(thrust, shear_force) * lever * state.opening.metres
    return np.array((fit.remaining_error_factor * hoop, np.abs(shear_force) * turn, moment))


def _freedom(state: WallState) -> float:
    """1 for a wall that carries no shear, and 0 for one that was held from the start."""
    opening = state.opening
    if state.ring and opening.lining and state.ring.pressures is None:
        return opening.lining.relaxation
    return 0.0 if opening.volume_loss else 1.0


def _quantities(state: WallState) -> Reals:
    """Rows of hoop stress and, with a ring, of thrust and moment."""
    return np.array([state.hoop, *(state.forces[:2] if state.forces else ())])


def _differences(state: WallState, other: WallState) -> Reals:
    """Between the quantities on one wall, and at the nearest places of another."""
    here, wall = (
        each.z + each.wall.corners.shifts if each.forces and each.wall.corners else each.z
        for each in (state, other)
    )
    places, samples = Chain.through(wall).nearest(here)[0], np.arange(len(other.z) + 1)
    there = [np.interp(places, samples, np.append(row, row[0])) for row in _quantities(other)]
    differences: Reals = np.abs(_quantities(state) - there)
    if state.forces and state.wall.corners:
        # Thrust jumps at a corner, and the two walls do not turn at quite the same place.
        differences[1, ~state.wall.corners.on_a_leg] = 0
    return differences


def _missed_thickness(site_state: SiteState, index: int) -> Reals:
    """At each sample under a thin roof or beside a thin pillar: the map's miss, over that thickness."""
    state = site_state.walls[index]
    outline, thickness = state.opening.outline, -state.z.imag
    for other in (each.opening for number, each in site_state.walls.items() if number != index):
        z, curve = other.in_frame(state.wall.placed), other.outline.curve
        scale = other.outline.size / outline.size
        outside_its_box = np.maximum(
            np.abs(z.real) - curve.right, np.maximum(z.imag - curve.top, curve.bottom - z.imag)
        )
        near = outside_its_box * scale < 2 * THIN_COVER
        # The other wall's map may miss by as much.
        thickness[near] = np.minimum(thickness[near], curve.nearest(z[near])[1] * scale / 2)
    missed, thin = np.zeros(len(thickness)), thickness < THIN_COVER
    missed[thin] = outline.curve.nearest(state.z[thin])[1] / thickness[thin]
    return missed
