"""The boundary equation on the wall, solved in Fourier modes of θ.

A prime is d/dζ. With D = ζ·z′, H = (z − conj z)/conj D and ζ* = 1/conj ζ, both fundamental problems read, up
to a constant,

    λ·P(ζ) − P(ζ*) + H·conj(ζ·P′) = g,    P = Σ p_k·(α/ζ)^k + q_k·(αζ)^k,

with λ = 1 for a given traction and λ = −κ for a given displacement. On the wall, P has the modes P_−k = p_k
and P_k = α^2k·q_k. The first two terms are diagonal, and the third adds Σ H_(j+l)·l·conj P_l to mode j, which
is a Hankel matrix. H has about as many negative modes as the map has terms, and α^2k dies away. So only about
that many modes are coupled, and the rest follow from them.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache
from scipy.linalg.lapack import dgesv

from cavitymap.models.messages import option
from solver.arrays import Indices, Points, Reals
from solver.elastic.gmres import HankelOperator, gmres
from solver.elastic.potentials import unit_force_slope
from solver.errors import SolverError
from solver.fourier import modes_of, roots_of_unity, samples_of
from solver.jit import VECTOR_MATH, kernel
from solver.maps.series import Series

# A load has up to two negative modes for each term, and they must fit in a quarter of the spectrum.
_SAMPLES_PER_TERM = 8
# A series is tapered if its terms beyond this share of them add no more than the next figure to dz/dθ.
_BEFORE_THE_TAIL = 0.9
_NEGLIGIBLE_TAIL = 1e-4
_MOST_SAMPLES = 1 << 20
# Once α^2k is below this, q_k no longer acts on the wall.
_NEGLIGIBLE_DECAY = 1e-11
_MOST_OUTER_MODES = 4096
# Modes beyond this many times a load's own add nothing to its work. The rest make a dense matrix.
_DENSE_MODES_PER_LOAD_MODE, _MOST_DENSE_MODES = 2, 2500
# A series with fewer terms than this before its tail is cheap to sample in full.
_FEWEST_TAPERED = 48


class Precision(NamedTuple):
    """How finely a wall is sampled and solved.

    Attributes:
        samples: The fewest samples of the wall.
        aliasing: The largest mode of H that may be lost, times the square of the number of coupled modes.
        residual: The relative residual at which the linear solve stops.
        for_fields: Whether the q_k must converge on the wall too. A summary needs only the p_k to.
    """

    samples: int
    aliasing: float
    residual: float
    for_fields: bool = False


def unresolved_error(profile: str = "profile") -> SolverError:
    """The error for a wall that cannot be solved. `profile` is the dotted path to its outline's fields."""
    return SolverError(
        "analysis_unresolved",
        "The stresses cannot be resolved: the cover is too thin for the span, or the wall is too jagged. "
        "Check the cover and the outline, round sharp corners with "
        + option(f"{profile}.fillet")
        + ", and leave "
        + option("solver.terms", cure=False)
        + " unset.",
    )


class Boundary:
    """A map's wall, sampled finely enough to resolve H, and the solver of its boundary equation.

    Attributes:
        count: The number of samples, which lie at equal steps of θ. It is a power of two.
        zeta, z, tangent, h: ζ, z, dz/dθ and H at each sample, in the working frame.
        orders: The k of each Fourier mode.
    """

    def __init__(self, series: Series, precision: Precision) -> None:
        self.series, self._residual = series, precision.residual
        # `_outer` of the q_k are coupled, and `_inner` of the p_k.
        self._outer = int(np.log(_NEGLIGIBLE_DECAY) / (2 * np.log(series.alpha))) + 1
        if self._outer > _MOST_OUTER_MODES:
            raise unresolved_error()
        terms, per_term = series.terms, _SAMPLES_PER_TERM
        if not precision.for_fields and _is_tapered(series):
            terms, per_term = int(_BEFORE_THE_TAIL * terms), _SAMPLES_PER_TERM // 2
        self._inner = terms + self._outer + 2
        needed = max(per_term * series.terms, 4 * (self._inner + self._outer), precision.samples)
        count = 1 << (needed - 1).bit_length()
        negligible, rounding = precision.aliasing / self._inner**2, 1e-15 * series.c0**2
        while True:
            self.z, self.tangent = series.sample(count)
            self.h = 2 * self.z.imag / self.tangent.conj()
            self._h_modes = modes_of(self.h)
            # 1/D decays slowly where the wall bends tightly, and what is left at the spectrum's end aliases.
            end = _first_negative(count) if precision.for_fields else count - self._inner
            if np.abs(self._h_modes[end - count // 16 : end]).max() <= max(negligible, rounding):
                break
            if (count := 2 * count) > _MOST_SAMPLES:
                raise unresolved_error()
        self.count = count
        self.orders, self._over_i_k, turns = _grid(count)
        self.zeta = series.alpha * turns
        # A study may bring any number of Poisson's ratios to one boundary.
        self._unit_forces: LRUCache[float, tuple[Points, Points]] = LRUCache(4)
        self._coupled_systems: LRUCache[float, tuple[HankelOperator, Reals]] = LRUCache(4)

    @cached_property
    def speed(self) -> Reals:
        """|dz/dθ| at each sample."""
        return np.abs(self.tangent)

    @cached_property
    def over_tangent(self) -> Points:
        """dθ/dz at each sample. Multiplying by it is several times quicker than dividing by `tangent`."""
        return np.asarray(1 / self.tangent)

    @cached_property
    def symmetric(self) -> bool:
        return not self.series.b.imag.any()

    def logarithms(self, direct: complex, mirrored: complex) -> Points:
        """The modes of direct·log(1 − ζ) + mirrored·log(1 − conj ζ)."""
        return _both_ways(self._logarithm, complex(direct), complex(mirrored), self.count)

    @cached_property
    def _logarithm(self) -> Reals:
        k = np.arange(1, 2 * self._outer + 1)
        return np.asarray(-(self.series.alpha**k) / k)

    def unit_force(self, kappa: float) -> tuple[Points, Points]:
        """For a net force of T = 1, give ζ·d/dζ of φ's logarithms, and the modes of H times its conjugate."""
        if kappa not in self._unit_forces:
            slope = unit_force_slope(kappa, self.zeta)
            modes = modes_of(self.h * slope.conj())
            # Negative modes beyond H's own are aliases.
            modes[_first_negative(self.count) : -self._inner] = 0
            self._unit_forces[kappa] = slope, modes
        return self._unit_forces[kappa]

    def integral(self, modes: Points) -> Points:
        """The modes of the periodic part of ∫ dθ."""
        return modes * self._over_i_k

    def solve(self, g: Points, lambda_: float) -> Points:
        """Take the modes of g, and λ. Return the modes of P on the wall."""
        if lambda_ not in self._coupled_systems:
            self._coupled_systems[lambda_] = self._coupled_system(lambda_)
        modes, is_solved = _solve(*self._coupled_systems[lambda_], g, lambda_, self._residual)
        if not is_solved:
            raise unresolved_error()
        return modes

    def image(self, modes: Points, slope: Points, g: Points, lambda_: float) -> Points:
        """The modes of P(ζ*), which follow from those of P and the samples of ζ·P′."""
        image = lambda_ * modes + modes_of(self.h * slope.conj()) - g
        image[0] = 0
        return image

    def split(self, modes: Points) -> tuple[Points, Points]:
        """The negative modes and the positive, each from order 1."""
        end = _first_negative(self.count)
        return modes[: end - 1 : -1], modes[1:end]

    def solve_many(self, orders: Indices, loads: Points) -> Points:
        """Solve many traction problems at once. Each column holds the modes `orders` of a g, or of its P."""
        highest = -int(orders.min())
        inner = min(max(self._inner, highest), _DENSE_MODES_PER_LOAD_MODE * highest + self._outer)
        if inner + self._outer > _MOST_DENSE_MODES:
            raise unresolved_error()
        coupled, scale, own = self._coupled(inner, 1.0)
        hankel = self._hankel(coupled, scale, own)
        is_coupled = orders <= self._outer
        rows = np.searchsorted(coupled, orders[is_coupled])
        targets = np.zeros((len(coupled), loads.shape[1]), np.complex128)
        targets[rows] = loads[is_coupled] * (scale / own)[rows, None]
        x = _solve_dense(hankel, targets, rows, self.symmetric)
        solved = np.zeros_like(loads)
        solved[is_coupled] = x * (scale / np.abs(coupled))[rows, None]
        return solved

    def _coupled_system(self, lambda_: float) -> tuple[HankelOperator, Reals]:
        """The coupled modes' equations with a unit diagonal, and the factors from their unknowns to P."""
        orders, scale, own = self._coupled(self._inner, lambda_)
        length = 1 << (2 * (self._inner + self._outer)).bit_length()
        h_modes = np.zeros(length, np.complex128)
        for within in (slice(2 * self._outer + 1), slice(-self._inner, None)):
            h_modes[within] = self._h_modes[within]
        roots = roots_of_unity(length, 1), roots_of_unity(length, -1)
        operator = HankelOperator(orders, np.sign(orders) * scale, scale / own, samples_of(h_modes), *roots)
        return operator, scale / np.abs(orders)

    def _hankel(self, orders: Indices, scale: Reals, own: Reals) -> Points:
        """The scaled matrix that multiplies conj x."""
        hankel = self._h_modes[orders[:, None] + orders]
        hankel[orders[:, None] + orders < -self._inner] = 0
        hankel *= (scale / own)[:, None] * (scale * np.sign(orders))
        return np.asarray(hankel)

    def _coupled(self, inner: int, lambda_: float) -> tuple[Indices, Reals, Reals]:
        """The coupled orders, a scale that bounds the operator whatever the depth, and its diagonal."""
        orders = np.concatenate((np.arange(-inner, 0), np.arange(1, self._outer + 1)))
        decay = self.series.alpha ** np.minimum(np.abs(orders), self._outer + 1)
        scale = np.sqrt(np.abs(orders)) * np.where(orders > 0, decay, 1)
        return orders, scale, np.where(orders > 0, lambda_ * decay**2 - 1, lambda_ - decay**2)


def _is_tapered(series: Series) -> bool:
    """A tapered series gives its loads no modes beyond its own, so a summary needs half the samples."""
    first = int(_BEFORE_THE_TAIL * series.terms)
    return first >= _FEWEST_TAPERED and series.terms * np.abs(series.b[first:]).sum() < _NEGLIGIBLE_TAIL


def _solve_dense(hankel: Points, targets: Points, rows: Indices, symmetric: bool) -> Points:
    """These rows of the x for which x + hankel·conj x = targets.

    A symmetric wall has a real `hankel`, which leaves the real and imaginary parts of x uncoupled.
    """
    if symmetric:
        real = _solve_real(hankel.real.copy(), targets.real, rows)
        return real + 1j * _solve_real(-hankel.real, targets.imag, rows)
    on_parts = np.block([[hankel.real, hankel.imag], [hankel.imag, -hankel.real]])
    both = _solve_real(on_parts, np.vstack((targets.real, targets.imag)), np.r_[rows, rows + len(hankel)])
    return both[: len(rows)] + 1j * both[len(rows) :]


def _solve_real(matrix: Reals, targets: Reals, rows: Indices) -> Reals:
    """These rows of the x for which x + matrix·x = targets. The matrix is overwritten."""
    solved, loaded = np.zeros((len(rows), targets.shape[1])), targets.any(axis=0)
    if loaded.any():
        matrix[np.diag_indices_from(matrix)] += 1
        solved[:, loaded] = dgesv(matrix, targets[:, loaded], overwrite_a=1, overwrite_b=1)[2][rows]
    return solved


@kernel
def _both_ways(series: Reals, direct: complex, mirrored: complex, count: int) -> Points:
    """The modes of `direct` times a power series in exp(iθ), plus `mirrored` times the same in exp(−iθ)."""
    modes = np.zeros(count, np.complex128)
    for k, term in enumerate(series):
        modes[k + 1], modes[count - k - 1] = direct * term, mirrored * term
    return modes


@kernel
def _first_negative(count: int) -> int:
    """The negative modes take only the last quarter of a spectrum, since H has far more positive ones."""
    return count * 3 // 4


@lru_cache(maxsize=6)
def _grid(count: int) -> tuple[Indices, Points, Points]:
    """The order k of each mode, 1/ik or 0, and exp(iθ) at each sample."""
    orders = np.concatenate((np.arange(_first_negative(count)), np.arange(-count // 4, 0)))
    return orders, np.r_[0, -1j / orders[1:]], np.exp(2j * np.pi / count * np.arange(count))


@kernel(fastmath=VECTOR_MATH)
def _solve(
    operator: HankelOperator, to_p: Reals, g: Points, lambda_: float, residual: float
) -> tuple[Points, bool]:
    """The modes of P, and whether they were found. A negative mode that is not coupled is g/λ."""
    orders, modes = operator.orders, np.zeros(len(g), np.complex128)
    target = np.empty(len(orders), np.complex128)
    for i in range(len(orders)):
        target[i] = g[orders[i]] * operator.leaving[i]
    x, is_solved = gmres(operator, target, residual)
    for k in range(_first_negative(len(g)), len(g)):
        modes[k] = g[k] * (1 / lambda_)
    for i in range(len(orders)):
        modes[orders[i]] = x[i] * to_p[i]
    return modes, is_solved
