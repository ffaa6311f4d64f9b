"""How far each opening's stress, thrust and moment may be out."""

from typing import NamedTuple

import numpy as np

from cavitymap.models.summary import WallSummary
from solver.arrays import Points, Reals
from solver.direct.for_stress import StressFit
from solver.elastic.boundary import Boundary
from solver.elastic.opening import Opening
from solver.elastic.wall_state import WallState
from solver.jit import VECTOR_MATH, kernel
from solver.maps.chain import Chain
from solver.maps.series import Series
from solver.outline.model import THIN_COVER
from solver.site.sequence import RING_CONVERGED, SiteState

# An uncertainty over this share of its peak gets a warning.
LARGE_UNCERTAINTY = 0.05
# Once it converges, the ring's error falls at least fourfold with each doubling of its modes.
_RING_REMAINING_ERROR = 1 / 3
# Finite elements differ by up to this share of the correction to the moment at a sharp corner.
_CORNER_REMAINING_ERROR = 0.3
# A thin roof or pillar bends as a beam, whose stress goes inversely as the square of its thickness.
_BEAM_POWER = 2
# A wiggle changes hoop stress by twice its slope, and the worst one is steeper than the RMS.
_HOOP_PER_SLOPE = 3
# An error in the incident stress is concentrated at the wall, as any stress is.
_CONCENTRATION = 4


class Uncertainty(NamedTuple):
    """The estimated largest errors on one wall, in kPa, kN/m and kNm/m."""

    hoop: float
    thrust: float = 0.0
    moment: float = 0.0

    def plus(self, other: "Uncertainty") -> "Uncertainty":
        return Uncertainty(*map(float, np.add(self, other)))


def uncertainty_of(site_state: SiteState, index: int, fit: StressFit) -> Uncertainty:
    """Add up the errors from the map's terms, the ring's modes, the other walls, thin ground and noise."""
    state = site_state.walls[index]
    errors = _from_the_map(state, fit)
    if state.ring:
        change = np.abs(_quantities(state) - _quantities(state.with_half_the_modes))
        # A sliding ring's pressure is singular wherever the curvature jumps, so it converges slowly.
        converges_fast = state.ring_change <= RING_CONVERGED and state.ring.pressures is None
        errors += (_RING_REMAINING_ERROR if converges_fast else 1.0) * change
    clear, hoop = state.clearance >= 0, np.abs(state.hoop)
    errors[0] = np.maximum(errors[0], _BEAM_POWER * _relative_thickness_error(site_state, index) * hoop)
    noise = _HOOP_PER_SLOPE * state.opening.outline.slope_error * hoop[clear].max()
    unbalanced = site_state.residual + state.incident.interpolation_error
    hoop_error = float(errors[0, clear].max() + noise + _CONCENTRATION * unbalanced)
    if not state.forces:
        return Uncertainty(hoop_error)
    # The ring's forces follow the incident stress, in proportion.
    share = _CONCENTRATION * unbalanced / max(float(np.abs(state.load.stress_sum).max()), 1e-300)
    thrust, moment = errors[1:].max(axis=1) + share * np.abs(_quantities(state)[1:]).max(axis=1)
    return Uncertainty(hoop_error, float(thrust), float(moment))


def relative_uncertainty(summary: WallSummary, opening: Opening) -> float:
    """The uncertainty of a lining's forces, or else of the hoop stress, as a share of their peaks."""
    if not (summary.lining and opening.lining):
        peak = max(
            (abs(each.value) for each in (summary.max_compression, summary.max_tension) if each), default=0
        )
        return (summary.uncertainty or 0) / peak if peak else 0.0
    forces = summary.lining
    if not (thrust := max(abs(forces.min_thrust.value), abs(forces.max_thrust.value))):
        return 0.0
    # A moment counts as at least that which puts the thrust at the edge of the middle third.
    middle_third = thrust * opening.lining.thickness * opening.metres_per_size / opening.outline.size / 6
    moment = max(abs(forces.min_moment.value), abs(forces.max_moment.value), middle_third)
    return max((forces.thrust_uncertainty or 0) / thrust, (forces.moment_uncertainty or 0) / moment)


def difference_between(state: WallState, reference: WallState) -> Uncertainty:
    """The largest differences between one opening's stresses and forces on two maps."""
    worst = []
    for one, other in ((state, reference), (reference, state)):
        differences = _differences(one, other)
        differences[0, one.clearance < 0] = 0
        worst.append(differences.max(axis=1))
    return Uncertainty(*np.max(worst, axis=0).tolist())


def _from_the_map(state: WallState, fit: StressFit) -> Reals:
    """Estimate to first order what twice the terms would change. The rows are those of `_quantities`."""
    boundary = state.condition.boundary
    stretching, stretch, moved = state.condition.memo(_change_of_wall, boundary, fit.finer)
    # We need hoop less normal stress. A wiggle disturbs the incident part only as far as the wall can move.
    own = state.induced.stress_sum - 2 * (state.induced.traction * boundary.over_tangent).real
    total = state.hoop + state.pore_pressure - state.contact.real
    difference = own + _freedom(state) * (total - own)
    hoop = _change_of_hoop(difference, stretching, moved)
    if not state.forces:
        return np.asarray(fit.remaining_error_factor * hoop[None])
    # A turn of the wall mixes shear into thrust, and a shift across it is a lever for the whole force.
    turn = fit.remaining_error_factor * np.abs(np.angle(stretch))
    # The wall's place converges far sooner than its direction, so one doubling shows all its error.
    lever = np.abs(moved.imag * boundary.tangent)
    if corners := state.condition.corners:
        turn[~corners.on_a_leg] = 0
        lever = np.where(corners.shifts != 0, _CORNER_REMAINING_ERROR * np.abs(corners.shifts), lever)
    thrust, _, shear_force = state.forces
    moment = np.hypot(thrust, shear_force) * lever * state.opening.metres_per_size
    return np.array((fit.remaining_error_factor * hoop, np.abs(shear_force) * turn, moment))


def _change_of_wall(boundary: Boundary, finer: Series) -> tuple[Reals, Points, Points]:
    """At each sample of the `finer` wall: 2·δ log|dz/dθ|, the ratio of the two dz/dθ, and δz over dz/dθ."""
    z, tangent = finer.sample(boundary.count)
    stretch = tangent * boundary.over_tangent
    return np.log(stretch.real**2 + stretch.imag**2), stretch, (z - boundary.z) * boundary.over_tangent


@kernel(fastmath=VECTOR_MATH)
def _change_of_hoop(stress: Reals, stretching: Reals, moved: Points) -> Reals:
    """A stress changes in proportion as the wall stretches, and is carried along as its samples move."""
    change, last = np.empty(len(stress)), len(stress) - 1
    for j in range(len(stress)):
        before, after = max(j - 1, 0), min(j + 1, last)
        slope = (stress[after] - stress[before]) * len(stress) / (2 * np.pi * (after - before))
        change[j] = abs(stress[j] * stretching[j]) + abs(slope * moved[j].real)
    return change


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
    """Compare the quantities on one wall with those at the nearest places of another."""
    here, wall = (
        each.z + each.condition.corners.shifts if each.forces and each.condition.corners else each.z
        for each in (state, other)
    )
    places, samples = Chain.through(wall).nearest(here)[0], np.arange(len(other.z) + 1)
    there = [np.interp(places, samples, np.append(row, row[0])) for row in _quantities(other)]
    differences: Reals = np.abs(_quantities(state) - there)
    if state.forces and state.condition.corners:
        # Thrust jumps at a corner, and the two walls do not turn at quite the same place.
        differences[1, ~state.condition.corners.on_a_leg] = 0
    return differences


def _relative_thickness_error(site_state: SiteState, index: int) -> Reals:
    """The map's error over the ground's thickness, at each sample under a thin roof or by a thin pillar."""
    state = site_state.walls[index]
    outline, thickness = state.opening.outline, -state.z.imag
    for other in (each.opening for number, each in site_state.walls.items() if number != index):
        z, curve = other.in_frame(state.caller_z), other.outline.curve
        scale = other.outline.size / outline.size
        near = curve.beyond_its_box(z) * scale < 2 * THIN_COVER
        # The other wall's map may miss by as much.
        if near.any():
            thickness[near] = np.minimum(thickness[near], curve.nearest(z[near])[1] * scale / 2)
    missed, thin = np.zeros(len(thickness)), thickness < THIN_COVER
    if thin.any():
        missed[thin] = outline.curve.nearest(state.z[thin])[1] / thickness[thin]
    return missed
