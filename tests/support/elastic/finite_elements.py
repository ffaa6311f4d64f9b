"""The same problems by quadratic finite elements on scikit-fem, with a frame of beams for the lining.

Lengths are in metres, and `analysis` is shaped as in a request.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2

from tests.support.elastic.mesh import mesh_ground

_GAUSS = np.array([-1, 1]) / np.sqrt(3)


def _shape(t):
    """An edge's three quadratic shape functions on [−1, 1], and their slopes."""
    return np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2]), np.array([t - 0.5, -2 * t, t + 0.5])


def _solve(matrix, loads):
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}).solve(loads)


class Model:
    """Unknowns are every node's ux, then every node's uy. Wall results are at two Gauss points an edge."""

    def __init__(self, section, analysis, meshed=None):
        self.section, self.analysis, self.ground = section, analysis, analysis["ground"]
        mesh, self.ring, far = meshed or mesh_ground(section)
        self.basis = Basis(mesh, ElementTriP2(), intorder=3)
        self.nodes = mesh.doflocs[0] + 1j * mesh.doflocs[1]
        self.count = len(self.nodes)
        self.free = np.setdiff1d(np.arange(2 * self.count), np.r_[far, far + self.count])
        self.edges = np.c_[self.ring[::2], self.ring[1::2], np.roll(self.ring[::2], -1)]
        self.z, self.tangent = self._on_edges(self.nodes)
        modulus, ratio = self.ground["youngs_modulus"], self.ground["poisson_ratio"]
        self.lame, self.shear = modulus * ratio / (1 + ratio) / (1 - 2 * ratio), modulus / 2 / (1 + ratio)
        if "volume_loss" in analysis:
            self.u = self._contracted(analysis["volume_loss"])
        else:
            self.u = self._lined(analysis["lining"]) if "lining" in analysis else self._unlined
            ends = section.centroid.real + analysis.get("datum_distance", 100) * np.array([-1, 1])
            self.u = self.u - self.surface(ends).mean()

    def wall_displacement(self):
        return self._on_edges(self.u)[0]

    def hoop(self):
        """From the stretch of an unlined wall, whose normal stress is known."""
        along, ratio = self.tangent / np.abs(self.tangent), self.ground["poisson_ratio"]
        strain = (self._on_edges(self.u)[1] / self.tangent).real
        horizontal, vertical = self._initial(self.z)
        before = horizontal * along.real**2 + vertical * along.imag**2
        normal_change = -self.analysis.get("support_pressure", 0) - (horizontal + vertical - before)
        modulus = self.ground["youngs_modulus"] / (1 - ratio**2)
        return before + modulus * strain + ratio / (1 - ratio) * normal_change

    def surface(self, x):
        top = np.flatnonzero(self.nodes.imag == 0)
        top = top[self.nodes[top].real.argsort()]
        return CubicSpline(self.nodes[top].real, self.u[top])(x)

    def stress_near(self, points):
        """The centres of the elements nearest to `points`, and σxx, σyy and σxy there."""
        centres = self.nodes[self.basis.mesh.t].mean(axis=0)
        chosen = np.abs(centres - np.asarray(points)[:, None]).argmin(axis=1)
        centre = (np.full((2, 1), 1 / 3), np.array([0.5]))
        basis = Basis(self.basis.mesh, ElementTriP2(), elements=chosen, quadrature=centre)
        (xx, xy), (yx, yy) = (basis.interpolate(part).grad[..., 0] for part in (self.u.real, self.u.imag))
        x, y = np.asarray(basis.global_coordinates())[..., 0]
        initial = self._initial(x + 1j * y)
        normal = np.array(initial) + self.lame * (xx + yy) + 2 * self.shear * np.array([xx, yy])
        return x + 1j * y, np.array([*normal, self.shear * (xy + yx)])

    def _on_edges(self, values):
        return [(values[self.edges] @ each).ravel() for each in _shape(_GAUSS)]

    def _initial(self, z):
        vertical = self.ground["unit_weight"] * z.imag - self.ground.get("surcharge", 0)
        return self.ground["k0"] * vertical, vertical

    def _complex(self, unknowns):
        return unknowns[: self.count] + 1j * unknowns[self.count : 2 * self.count]

    @cached_property
    def _stiffness(self):
        xx, yy, xy = (
            BilinearForm(lambda u, v, _, i=i, j=j: v.grad[i] * u.grad[j]).assemble(self.basis)
            for i, j in ((0, 0), (1, 1), (0, 1))
        )
        normal, mixed = self.lame + 2 * self.shear, self.lame * xy + self.shear * xy.T
        blocks = [[normal * xx + self.shear * yy, mixed], [mixed.T, normal * yy + self.shear * xx]]
        return sparse.bmat(blocks, "csr")

    @cached_property
    def _released(self):
        """Nodal forces: the ground is pushed by the support pressure, and no longer by what was dug out."""
        outward = -1j * self.tangent
        horizontal, vertical = np.array(self._initial(self.z)) + self.analysis.get("support_pressure", 0)
        traction = horizontal * outward.real + 1j * vertical * outward.imag
        force = traction.reshape(-1, 2) @ _shape(_GAUSS)[0].T
        return np.concatenate(
            [np.bincount(self.edges.ravel(), part.ravel(), self.count) for part in (force.real, force.imag)]
        )

    @cached_property
    def _unlined(self):
        u = np.zeros(2 * self.count)
        u[self.free] = _solve(self._stiffness[self.free][:, self.free], self._released[self.free])
        return self._complex(u)

    def _contracted(self, loss):
        """The given movement, plus the rigid one that leaves the wall with no net force or moment."""
        arm, held = self.nodes[self.ring] - self.section.centroid, np.r_[self.ring, self.ring + self.count]
        shrink = 1 - np.sqrt(1 - loss["percent"] / 100)
        given = shrink * (loss.get("ovalisation", 0) * arm.conj() - arm)
        moves = np.array([given, 0 * arm + 1, 0 * arm + 1j, 1j * arm]).T
        u, rest = np.zeros((2 * self.count, 4)), np.setdiff1d(self.free, held)
        u[held] = np.r_[moves.real, moves.imag]
        u[rest] = _solve(self._stiffness[rest][:, rest], -(self._stiffness @ u)[rest])
        work = u.T @ (self._stiffness @ u)
        return self._complex(u[:, 0] - u[:, 1:] @ np.linalg.solve(work[1:, 1:], work[1:, 0]))

    def _lined(self, lining):
        """Sets `thrust` and `moment` too, at `ring_z`, the middle of each edge."""
        start, end = self.ring, np.roll(self.ring, -1)
        turn = 2 * self.count + np.arange(len(start))
        chord = self.nodes[end] - self.nodes[start]
        length, total = np.abs(chord), turn[-1] + 1
        axial = lining["youngs_modulus"] * lining["thickness"] / (1 - lining["poisson_ratio"] ** 2)
        bending = axial * lining["thickness"] ** 2 / 12

        def pick(unknowns):
            return sparse.eye(total, format="csr")[unknowns]

        shift = pick(end) - pick(start) + 1j * (pick(end + self.count) - pick(start + self.count))
        relative = sparse.diags(1 / chord) @ shift
        strain, first, second = (
            relative.real,
            pick(turn) - relative.imag,
            pick(np.roll(turn, -1)) - relative.imag,
        )
        # Cubic beams: each has a mean curvature, and one that varies along it.
        mean, varying = second - first, second + first
        matrix = sparse.block_diag([self._stiffness, sparse.csr_matrix((len(turn),) * 2)])
        for part, stiffness in (
            (strain, axial * length),
            (mean, bending / length),
            (varying, 3 * bending / length),
        ):
            matrix = matrix + part.T @ sparse.diags(stiffness) @ part

        relaxation = lining.get("relaxation", 0)
        loads = np.r_[(1 - relaxation) * self._released, np.zeros(len(turn))]
        weight = lining.get("unit_weight", 0) * lining["thickness"]
        loads[start + self.count] -= weight * (length + np.roll(length, 1)) / 2
        free, u = np.r_[self.free, turn], np.zeros(total)
        u[free] = _solve(matrix.tocsr()[free][:, free], loads[free])
        self.ring_z = self.nodes[self.ring[1::2]]
        self.thrust = (axial * (strain @ u)).reshape(-1, 2).mean(axis=1)
        # Curving more tightly shortens the inner face.
        self.moment = (-bending * (mean @ u) / length).reshape(-1, 2).mean(axis=1)
        moved_before = relaxation and self._released.any()
        return self._complex(u) + (relaxation * self._unlined if moved_before else 0)
