"""The same problems by quadratic finite elements on scikit-fem, with a frame of beams for each lining.

Lengths are in metres, the surface is y = 0, and `analysis` is shaped as in a request. An opening that is dug
later starts full of ground, and digging hands the nodal forces of that core to the ground around it.
"""

from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2

from tests.support.elastic.frame import Frame, picker
from tests.support.elastic.mesh import FINE, Section, mesh_ground

WATER = 9.81
_GAUSS = np.array([-1, 1]) / np.sqrt(3)


def _shape(t):
    """An edge's three quadratic shape functions on [−1, 1], and their slopes."""
    return np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2]), np.array([t - 0.5, -2 * t, t + 0.5])


def _factorised(matrix, order="MMD_AT_PLUS_A"):
    return splu(matrix.tocsc(), order, 0.0, options={"SymmetricMode": True})


def _gradient_products(basis):
    """The matrices of ∂x·∂x, ∂y·∂y and ∂x·∂y."""
    return (
        BilinearForm(lambda u, v, _, i=i, j=j: v.grad[i] * u.grad[j]).assemble(basis)
        for i, j in ((0, 0), (1, 1), (0, 1))
    )


def sections_of(section, analysis):
    """The main opening's, and then each neighbour's."""
    found = [section]
    for neighbour in analysis.get("neighbours", ()):
        if profile := neighbour.get("profile"):
            found.append(Section(np.dot(profile["points"], [1, 1j]), profile["bulges"]))
        else:
            found.append(section.moved(complex(*neighbour["offset"])))
    return found


def mesh_site(section, analysis, grading=FINE):
    stages = [each.get("stage", 1) for each in (analysis, *analysis.get("neighbours", ()))]
    loads = analysis.get("surface_loads", ())
    first = min(stages + [load.get("stage", 0) + 0.5 for load in loads])
    filled = [index for index, stage in enumerate(stages) if stage > first]
    marks = [load[end] for load in loads for end in ("start", "end")]
    return mesh_ground(sections_of(section, analysis), grading, filled, marks)


def inflow(section, water, grading=FINE):
    """Into the opening alone, with the head held on the water table or the flooded surface."""
    top = min(water["level"], 0)
    mesh, (wall,), _, far = mesh_ground([section.moved(-1j * top)], grading)
    xx, yy, _ = _gradient_products(Basis(mesh, ElementTriP2(), intorder=3))
    y, matrix = mesh.doflocs[1], water["permeability"] * (xx + yy)
    drawdown, free = np.zeros(len(y)), np.setdiff1d(np.flatnonzero(y < 0), np.r_[wall, far])
    drawdown[wall] = water["level"] - top - y[wall]
    drawdown[free] = _factorised(matrix[free][:, free]).solve(-(matrix @ drawdown)[free])
    return (matrix @ drawdown)[wall].sum()


class Wall:
    """One opening. `z` has two Gauss points on each edge, and `ring_z` the middle of each."""

    def __init__(self, model, section, options, nodes):
        self.section, self.options, self.nodes, self._model = section, options, nodes, model
        self.stage, self.support = options.get("stage", 1), options.get("support_pressure", 0)
        self._edges = np.c_[nodes[::2], nodes[1::2], np.roll(nodes[::2], -1)]
        self.z, self.tangent = self._on_edges(model.nodes)
        self.ring_z, self.outward = model.nodes[nodes[1::2]], -1j * self.tangent
        self.is_dug, self.frame = False, None

    def displacement(self):
        return self._on_edges(self._model.displacement)[0]

    def hoop(self):
        """From the stretch of an unlined wall, whose normal stress is known."""
        model, along = self._model, self.tangent / np.abs(self.tangent)
        strain, ratio = (self._on_edges(model.u)[1] / self.tangent).real, model.ground["poisson_ratio"]
        xx, yy, xy = model.free_field(self.z)
        before = xx * along.real**2 + yy * along.imag**2 + 2 * xy * along.real * along.imag
        normal_change = -self.support - (xx + yy - before)
        modulus = model.ground["youngs_modulus"] / (1 - ratio**2)
        return before + modulus * strain + ratio / (1 - ratio) * normal_change

    def forces(self, xx, yy, xy=0):
        """At the nodes: what the ground gains if this stress no longer acts on it across the wall."""
        x, y = self.outward.real, self.outward.imag
        first, middle, last = _shape(_GAUSS)[0] @ (xx * x + xy * y + 1j * (xy * x + yy * y)).reshape(-1, 2).T
        return np.c_[first + np.roll(last, 1), middle].ravel()

    @cached_property
    def movement(self):
        """The matrix that gives ux + i·uy of the nodes from all unknowns."""
        count, total = len(self._model.nodes), self._model.total
        return picker(self.nodes, total) + 1j * picker(self.nodes + count, total)

    def spread(self, values):
        """Complex forces or movements at the nodes, as a vector of all unknowns."""
        return (self.movement.T @ values.conj()).real

    def _on_edges(self, values):
        return [(values[self._edges] @ each).ravel() for each in _shape(_GAUSS)]


class Model:
    """Unknowns are every node's ux, then every node's uy, then three for each node of each wall."""

    def __init__(self, section, analysis, meshed=None, last_stage=np.inf):
        self.analysis, self.ground = analysis, analysis["ground"]
        self._meshed = meshed = meshed or mesh_site(section, analysis)
        self.nodes = meshed.mesh.doflocs[0] + 1j * meshed.mesh.doflocs[1]
        self.total = 2 * len(self.nodes) + 3 * sum(map(len, meshed.walls))
        openings = (analysis, *analysis.get("neighbours", ()))
        self.walls = [
            Wall(self, *each)
            for each in zip(sections_of(section, analysis), openings, meshed.walls, strict=True)
        ]
        modulus, ratio = self.ground["youngs_modulus"], self.ground["poisson_ratio"]
        self._lame, self._shear = modulus * ratio / (1 + ratio) / (1 - 2 * ratio), modulus / 2 / (1 + ratio)
        self._parts = {owner: self._stiffness(owner) for owner in np.unique(meshed.owners)}
        self._state, self._contact_forces = np.zeros(self.total), np.zeros(self.total)
        self._strain_rate, self._has_net_force = 0, False
        self._run(last_stage)

    @property
    def u(self):
        """ux + i·uy since before stage 0, without a datum or the earthquake's own movement."""
        count = len(self.nodes)
        return self._state[:count] + 1j * self._state[count : 2 * count]

    @property
    def thrust(self):
        return self.walls[0].frame.thrust

    @property
    def moment(self):
        return self.walls[0].frame.moment

    @cached_property
    def displacement(self):
        moved = self.u - self._after_stage_0
        ends = self.walls[0].section.centroid.real + self.analysis.get("datum_distance", 100) * np.array(
            [-1, 1]
        )
        return moved - self._has_net_force * self._along_the_surface(moved, ends).mean()

    def surface(self, x):
        return self._along_the_surface(self.displacement, x)

    def stress_near(self, points):
        """The centres of the ground's elements nearest to `points`, and σxx, σyy and σxy there."""
        mesh, in_ground = self._meshed.mesh, np.flatnonzero(self._meshed.owners < 0)
        centres = self.nodes[mesh.t[:, in_ground]].mean(axis=0)
        chosen = in_ground[np.abs(centres - np.asarray(points)[:, None]).argmin(axis=1)]
        centre = (np.full((2, 1), 1 / 3), np.array([0.5]))
        basis = Basis(mesh, ElementTriP2(), elements=chosen, quadrature=centre)
        (xx, xy), (yx, yy) = (basis.interpolate(part).grad[..., 0] for part in (self.u.real, self.u.imag))
        x, y = np.asarray(basis.global_coordinates())[..., 0]
        normal = self._lame * (xx + yy) + 2 * self._shear * np.array([xx, yy])
        return x + 1j * y, np.array(self.free_field(x + 1j * y)) + np.array(
            [*normal, self._shear * (xy + yx)]
        )

    def pore_pressure(self, z):
        level = self.analysis["water"]["level"] if "water" in self.analysis else -np.inf
        return WATER * np.maximum(level - z.imag, 0)

    def free_field(self, z):
        """σxx, σyy and σxy of the untouched ground, with the earthquake's once that has come."""
        pore, flood = self.pore_pressure(z), self.pore_pressure(0j)
        vertical = self.ground["unit_weight"] * z.imag - self.ground.get("surcharge", 0) - flood
        return (
            self.ground["k0"] * (vertical + pore) - pore,
            vertical,
            self._shear * self._strain_rate * z.imag,
        )

    def _run(self, last_stage):
        loads, self._after_stage_0 = self.analysis.get("surface_loads", ()), self.u
        stages = sorted({*(wall.stage for wall in self.walls), *(load.get("stage", 0) for load in loads)})
        for stage in (each for each in stages if each <= last_stage):
            dug = [wall for wall in self.walls if wall.stage == stage]
            arriving = [load for load in loads if load.get("stage", 0) == stage]
            if dug:
                self._dig(dug)
            if arriving:
                self._advance(sum(map(self._strip, arriving)))
            if stage == 0:
                self._after_stage_0 = self.u
            elif arriving or any("volume_loss" not in wall.options for wall in dug):
                self._has_net_force = True
        if "earthquake" in self.analysis and last_stage > stages[-1]:
            self._shake(self.analysis["earthquake"]["shear_strain"])

    def _dig(self, walls):
        now, imposed, held_back = np.zeros(self.total), np.zeros(self.total), {}
        for wall in walls:
            wall.is_dug, pore = True, self.pore_pressure(wall.z)
            core = self._parts.pop(self.walls.index(wall), None)
            of_fluids = wall.forces(wall.support - pore, wall.support - pore)
            effective = wall.forces(*(stress + pore for stress in self.free_field(wall.z)[:2]))
            if core is not None:
                effective += wall.movement @ (core @ self._state)
            if loss := wall.options.get("volume_loss"):
                arm, shrink = (
                    self.nodes[wall.nodes] - wall.section.centroid,
                    1 - np.sqrt(1 - loss["percent"] / 100),
                )
                imposed += wall.spread(shrink * (loss.get("ovalisation", 0) * arm.conj() - arm))
            elif lining := wall.options.get("lining"):
                relaxation = lining.get("relaxation", 0)
                now += wall.spread(relaxation * effective)
                held_back[wall] = (1 - relaxation) * effective, of_fluids
            else:
                now += wall.spread(effective + of_fluids)
        self._advance(now, imposed)

        rest = np.zeros(self.total)
        for wall, (on_the_ground, on_the_ring) in held_back.items():
            first = 2 * len(self.nodes) + 3 * sum(
                len(each.nodes) for each in self.walls[: self.walls.index(wall)]
            )
            z, outward = self.nodes[wall.nodes], wall.forces(1, 1)
            wall.frame = Frame(
                wall.options["lining"], z, outward, wall.movement, first, self.ground["youngs_modulus"]
            )
            rest += wall.spread(on_the_ground) + wall.frame.loaded_by(on_the_ring - 1j * wall.frame.weight)
        self._advance(rest)

    def _strip(self, load):
        """Each edge of the surface takes the part of the load that lies on it."""
        x = self.nodes[self._top].real
        left, right = x[:-1:2], x[2::2]
        start, end = (np.clip(load[each], left, right) for each in ("start", "end"))
        places = (start + end + np.outer(_GAUSS, end - start) - left - right) / (right - left)
        shares = _shape(places)[0].mean(axis=1) * (end - start)
        nodes = np.array([self._top[:-1:2], self._top[1::2], self._top[2::2]])
        return np.bincount(nodes.ravel() + len(self.nodes), -load["pressure"] * shares.ravel(), self.total)

    def _shake(self, shear_strain):
        """The wave's own movement is kept out of the state, but the frames and the held walls feel it."""
        self._strain_rate, self._has_net_force = shear_strain / self.walls[0].section.centroid.imag, True
        loads, imposed = np.zeros(self.total), np.zeros(self.total)
        for wall in self.walls:
            wave = wall.spread(self._strain_rate * self.nodes[wall.nodes].imag ** 2 / 2)
            loads += wall.spread(wall.forces(0, 0, self.free_field(wall.z)[2]))
            if wall.frame:
                loads -= wall.frame.stiffness @ wave
                wall.frame.moved += wave
            elif "volume_loss" in wall.options:
                imposed -= wave
        self._advance(loads, imposed)

    def _advance(self, loads, imposed=None):
        """One step. `imposed` moves the walls that lose volume, which otherwise float as rigid bodies."""
        imposed = np.zeros(self.total) if imposed is None else imposed
        if not (loads.any() or imposed.any()):
            return
        frames = [wall.frame for wall in self.walls if wall.frame]
        matrix = sum([*self._parts.values(), *(frame.stiffness for frame in frames)])
        loads, modes = loads - matrix @ imposed, self._free_modes(frames)
        gaps = np.concatenate([np.zeros(0, int), *(frame.gaps for frame in frames)])
        factors = _factorised(modes.T @ matrix @ modes)
        change = modes @ factors.solve(modes.T @ loads)
        if len(gaps):
            in_order = modes[:, factors.perm_c.argsort()]
            opened = self._open_gaps(gaps, matrix, in_order, (loads - matrix @ change)[gaps])
            change += opened - modes @ factors.solve(modes.T @ (matrix @ opened))
        for moved in (self._state, *(frame.moved for frame in frames)):
            moved += change + imposed

    def _open_gaps(self, gaps, matrix, modes, pulls):
        """The change to the gaps of least energy, among those that are nowhere negative."""
        # With the gaps last, the last block of the factors is that of their own stiffness.
        only_gaps, count = picker(gaps, self.total).T, len(gaps)
        modes = sparse.hstack([modes, only_gaps], "csc")
        # A loose ring moves with no force at all, so that stiffness needs a little help.
        matrix = matrix + 1e-7 * self.ground["youngs_modulus"] * (only_gaps @ only_gaps.T)
        upper = _factorised(modes.T @ matrix @ modes, "NATURAL").U[-count:, -count:].toarray()
        root, before = upper / np.sqrt(upper.diagonal())[:, None], self._state[gaps]
        when_shut = self._contact_forces[gaps] - pulls - root.T @ (root @ before)
        after = nnls(root, -linalg.solve_triangular(root, when_shut, trans="T"), maxiter=50 * count)[0]
        self._contact_forces[gaps] = when_shut + root.T @ (root @ after)
        return only_gaps @ (after - before)

    def _free_modes(self, frames):
        """Columns for each free unknown, and for the rigid movements of each wall that has lost volume."""
        held = [wall for wall in self.walls if wall.is_dug and "volume_loss" in wall.options]
        present = np.flatnonzero(sum(part.diagonal() for part in self._parts.values())[: len(self.nodes)])
        free = np.setdiff1d(present, np.concatenate([self._meshed.far, *(wall.nodes for wall in held)]))
        unknowns = np.concatenate([free, free + len(self.nodes), *(frame.free for frame in frames)])
        arms = [(wall, self.nodes[wall.nodes] - wall.section.centroid) for wall in held]
        rigid = [wall.spread(move) for wall, arm in arms for move in (0 * arm + 1, 0 * arm + 1j, 1j * arm)]
        return sparse.vstack([picker(unknowns, self.total), *map(sparse.csr_matrix, rigid)], "csr").T

    def _stiffness(self, owner):
        elements = np.flatnonzero(self._meshed.owners == owner)
        xx, yy, xy = _gradient_products(
            Basis(self._meshed.mesh, ElementTriP2(), intorder=3, elements=elements)
        )
        normal, mixed = self._lame + 2 * self._shear, self._lame * xy + self._shear * xy.T
        blocks = [[normal * xx + self._shear * yy, mixed], [mixed.T, normal * yy + self._shear * xx]]
        matrix = sparse.bmat(blocks, "csr")
        matrix.resize(self.total, self.total)
        return matrix

    @cached_property
    def _top(self):
        """The surface's nodes from left to right."""
        top = np.flatnonzero(self.nodes.imag == 0)
        return top[self.nodes[top].real.argsort()]

    def _along_the_surface(self, values, x):
        return CubicSpline(self.nodes[self._top].real, values[self._top])(x)
