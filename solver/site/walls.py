"""The extremes of stress, closure and ring forces on one opening's wall at one time."""

import numpy as np

from cavitymap.models.analysis import Strength
from cavitymap.models.summary import (
    Closure,
    Contact,
    LiningForces,
    StrengthCheck,
    WallChange,
    WallExtremes,
)
from solver.arrays import Flags, Points, Reals
from solver.complex_math import length, reciprocal
from solver.elastic.ring import RingForces
from solver.elastic.strength import principal, strength_factor
from solver.elastic.wall_state import WallState
from solver.jit import VECTOR_MATH, kernel
from solver.site.free_field import InitialStress
from solver.site.movements import Movements, at_samples
from solver.site.peaks import PeakFinder

# A pull under this share of the mean contact stress is within the error of none.
_SLIGHT_PULL = 0.02
# No ground stays elastic at this shear strain.
_LARGEST_SHEAR_STRAIN = 0.02
# A strain that is passed along less than this percentage of the wall is only that of a notch.
_NOTCHES = 2


def wall_extremes(movements: Movements, index: int) -> WallExtremes:
    state, initial = movements.state.walls[index], movements.site.initial
    opening, strength = state.opening, state.opening.ground.strength
    clear = PeakFinder(opening, state.z, state.clearance)
    return WallExtremes(
        max_compression=clear.lowest_below_zero(state.hoop),
        max_tension=clear.highest_above_zero(state.hoop),
        contact=None if opening.is_bare else _contact(state, clear),
        closure=_closure(state, movements.since_digging(index)),
        lining=_lining(PeakFinder(opening, state.z), state.forces) if state.forces else None,
        strength=_strength(state, wall_strength_factor(state, strength, initial), clear)
        if strength
        else None,
    )


def wall_change(now: Movements, before: Movements, index: int) -> WallChange:
    state, earlier = now.state.walls[index], before.state.walls[index]
    everywhere, count = PeakFinder(state.opening, state.z), len(state.z)
    thrust = moment = None
    if state.forces and earlier.forces:
        thrust = everywhere.largest(state.forces.thrust - at_samples(earlier.forces.thrust, count))
        moment = everywhere.largest(state.forces.moment - at_samples(earlier.forces.moment, count))
    return WallChange(
        hoop=PeakFinder(state.opening, state.z, state.clearance).largest(
            state.hoop - at_samples(earlier.hoop, count)
        ),
        displacement=everywhere.largest(
            np.abs(now.of_wall(index) - at_samples(before.of_wall(index), count))
        ),
        thrust=thrust,
        moment=moment,
    )


def wall_strength_factor(state: WallState, strength: Strength, initial: InitialStress) -> Reals:
    """The ground's strength factor at each of a wall's samples."""
    s1, s3 = principal(state.hoop + state.pore_pressure, state.contact.real, state.contact.imag)
    return strength_factor(strength, s1, s3, stress_along_tunnel(state, initial))


def stress_along_tunnel(state: WallState, initial: InitialStress) -> Reals:
    """σzz at a wall's samples in kPa. It is total on a bare wall, and effective on any other."""
    return initial.out_of_plane(state.caller_z, state.stress_sum) + state.pore_pressure


def pulling_percent(state: WallState) -> float:
    """The share of the wall along which the ring pulls on the ground."""
    if not _is_loaded(state):
        return 0.0
    normal, clear = state.contact.real, state.clearance >= 0
    lengths = state.speed * clear
    usual = np.abs(state.contact) @ lengths / lengths.sum()
    return percent_of_wall(state, clear & (normal > _SLIGHT_PULL * usual))


def excessive_strain(state: WallState, initial: InitialStress) -> float:
    """The wall's elastic shear strain since before any digging, if no ground would bear it, or else 0."""
    horizontal, vertical = initial.at(state.caller_z)
    radial = state.contact - state.pore_pressure
    change = _change_of_deviator(vertical - horizontal, state.tangent, radial, state.hoop)
    strain = change * (2 / state.opening.twice_shear_modulus)
    if strain.max() <= _LARGEST_SHEAR_STRAIN:
        return 0.0
    strain[state.clearance < 0] = 0
    is_excessive = percent_of_wall(state, strain > _LARGEST_SHEAR_STRAIN) > _NOTCHES
    return float(strain.max()) if is_excessive else 0.0


@kernel(fastmath=VECTOR_MATH)
def _change_of_deviator(
    vertical_less_horizontal: Reals, tangent: Points, radial: Points, hoop: Reals
) -> Reals:
    """Both deviators are (σnn − σtt)/2 + i·σnt, in the wall's own directions."""
    sizes = np.empty(len(hoop))
    for j in range(len(hoop)):
        turned = tangent[j].conjugate() * reciprocal(tangent[j])
        now = complex((radial[j].real - hoop[j]) / 2, radial[j].imag)
        sizes[j] = length(now - vertical_less_horizontal[j] / 2 * turned)
    return sizes


def touching(state: WallState) -> Flags | None:
    """Whether a ring touches the ground at each sample, or None unless its interface is a gap."""
    lining, count = state.opening.lining, len(state.z)
    if not (lining and lining.interface == "gap" and state.ring and state.ring.pressures is not None):
        return None
    # Each spline stands for the stretch of wall nearest to its peak.
    heights = state.ring.pressures
    return np.asarray(
        heights[np.rint(np.arange(count) * len(heights) / count).astype(int) % len(heights)] > 0
    )


def _is_loaded(state: WallState) -> bool:
    return bool(state.forces and state.forces.thrust.any())


def percent_of_wall(state: WallState, chosen: Flags) -> float:
    lengths = state.speed
    return 100 * float(lengths[chosen].sum() / lengths.sum())


def _contact(state: WallState, clear: PeakFinder) -> Contact:
    stress, in_contact, touching_percent = state.contact, touching(state), None
    if in_contact is not None:
        touching_percent = percent_of_wall(state, in_contact) if _is_loaded(state) else 0.0
    return Contact(
        min_normal=clear.lowest(stress.real),
        max_normal=clear.highest(stress.real),
        max_shear=clear.largest(stress.imag),
        touching_percent=touching_percent,
    )


def _closure(state: WallState, moved: Points) -> Closure:
    opening, arm = state.opening, state.z - state.opening.centroid
    if opening.volume_loss:
        lost = opening.volume_loss.percent if opening.stage else 0.0
    else:
        outward = 2 * np.pi * np.vdot(moved, state.tangent).imag / len(moved)
        lost = -100 * float(outward) / (opening.outline.curve.area * opening.outline.size)
    return Closure(
        vertical=_shortening(arm, moved, 1j),
        horizontal=_shortening(arm, moved, 1 + 0j),
        area_percent=lost,
    )


@kernel
def _shortening(arm: Points, moved: Points, direction: complex) -> float:
    """How much a line through the centroid shortens, between the wall's outermost crossings of it."""
    turn, least, most, total = direction.conjugate(), np.inf, -np.inf, 0.0
    for point in arm:
        across = (point * turn).imag
        least, most, total = min(least, across), max(most, across), total + across
    # A very short series may miss the outline's centroid altogether.
    middle = 0.0 if least < 0 < most else total / len(arm)
    first, last = (np.inf, 0.0), (-np.inf, 0.0)
    for j in range(len(arm)):
        here, before = arm[j] * turn - 1j * middle, arm[j - 1] * turn - 1j * middle
        if (here.imag >= 0) != (before.imag >= 0):
            share = here.imag / (here.imag - before.imag)
            move = (moved[j] + share * (moved[j - 1] - moved[j])) * turn
            crossing = ((here + share * (before - here)).real, move.real)
            first = crossing if crossing[0] < first[0] else first
            last = crossing if crossing[0] > last[0] else last
    return first[1] - last[1]


def _lining(ring: PeakFinder, forces: RingForces) -> LiningForces:
    return LiningForces(
        min_thrust=ring.lowest(forces.thrust),
        max_thrust=ring.highest(forces.thrust),
        min_moment=ring.lowest(forces.moment),
        max_moment=ring.highest(forces.moment),
        max_shear_force=ring.largest(forces.shear_force),
    )


def _strength(state: WallState, factor: Reals, clear: PeakFinder) -> StrengthCheck:
    return StrengthCheck(
        lowest_factor=clear.lowest(factor), overstressed_percent=percent_of_wall(state, factor < 1)
    )
