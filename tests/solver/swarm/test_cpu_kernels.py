"""The vector kernel against Eqs. 1 and 8 and Algorithm 5, written out in NumPy."""

import platform
import re

import numba
import numpy as np
import pytest

from solver import SwarmOptions
from solver.simd import WIDTH, store
from solver.swarm import cpu_kernels
from solver.swarm.cpu_swarms import CpuSwarms
from solver.swarm.plan import BATCH, make_plan
from solver.swarm.state import initial_swarm
from solver.swarm.vectors import draw, zero_rows
from tests.support import shapes

HALF = shapes.paper_ellipse(23) @ np.array([1, 1j]) / 6
DEEP_BLOB = shapes.blob(np.random.default_rng(0), cover=9, count=31) @ np.array([1, 1j]) / 9


@numba.njit
def draws(start, count):
    own, global_best = np.empty((count, WIDTH)), np.empty((count, WIDTH))
    for row in range(count):
        first, second = draw(start + row * WIDTH)
        store(own, row, first)
        store(global_best, row, second)
    return own, global_best


def by_particle(swarm):
    """Positions, velocities and own bests, each as (particles, rows)."""
    return np.concatenate(list(swarm.particles), axis=-1).swapaxes(1, 2)


def printed_penalty(plan, particle):
    n, points = plan.goal.terms, plan.goal.x + 1j * plan.goal.y
    k, theta = np.arange(1, n + 1), particle[-len(points) :]
    c, x0 = particle[2 : n + 2] + 0j, 0
    if not plan.goal.symmetric:
        c, x0 = c + 1j * particle[n + 3 : 2 * n + 3], particle[n + 2]
    c, zeta = c * plan.goal.alpha_scale**k, particle[0] * np.exp(1j * theta)
    z = x0 + 1j * particle[1] * (1 + zeta) / (1 - zeta)
    z += 1j * (zeta[:, None] ** k @ c - zeta[:, None] ** -k @ c.conj())
    return np.sum(np.abs(z - points) ** 2) + np.sum(np.maximum(0, -np.diff(theta)) ** 2)


def test_the_plan_for_the_papers_ellipse_is_eqs_14_to_20():
    plan = make_plan(shapes.paper_ellipse(90) @ np.array([1, 1j]) / 6, True, 10, SwarmOptions())
    rules, alpha, reach = plan.rules, 2 / (5 + np.sqrt(21)), np.exp(-np.arange(10.0))
    assert rules.population == 1020
    assert rules.lower[:12] == pytest.approx(np.r_[alpha, -2 * np.sqrt(21), -reach], rel=1e-3)
    assert rules.upper[:12] == pytest.approx(np.r_[1, 0, reach], rel=1e-3)
    assert rules.speed == pytest.approx(np.repeat([0.02, 0.01], [12, 90]), rel=1e-3)
    assert rules.speed + rules.speed_change == pytest.approx(np.repeat([0.01, 0.005], [12, 90]), rel=1e-3)
    assert rules.schedule[[0, 1500], :3] == pytest.approx(np.array([[0.7, 2.5, 0.9], [0.55, 1.5, 1.575]]))
    assert len(rules.schedule) == 3000


def test_a_uniform_start_scatters_theta_by_beta():
    plan = make_plan(HALF, True, 2, SwarmOptions(init="uniform", beta=0.1))
    offsets = by_particle(initial_swarm(plan, 0))[0, :, 4:] / (np.pi / 22) - np.arange(23)
    assert 0.099 < np.abs(offsets).max() <= 0.1
    assert offsets[:, [0, -1]] == pytest.approx(0)


@pytest.mark.parametrize("terms", [0, 1, 7, 24])
@pytest.mark.parametrize("sort", [True, False])
@pytest.mark.parametrize(("points", "symmetric"), [(HALF, True), (DEEP_BLOB, False)], ids=["half", "blob"])
def test_the_penalty_is_eq_8(points, symmetric, sort, terms):
    plan = make_plan(points, symmetric, terms, SwarmOptions(population=45, sort=sort))
    swarm = initial_swarm(plan, terms)
    if not symmetric:
        # Stretch θ over its whole range, from −π to 3π.
        theta = swarm.particles[:, ::2, -len(points) :]
        theta[:] = 2 * theta - np.pi
    CpuSwarms(plan, [swarm]).advance([0], 0, plan.batches)
    positions = by_particle(swarm)[0, :45]
    expected = [printed_penalty(plan, particle) for particle in positions]
    assert swarm.scores.ravel()[:45] == pytest.approx(expected, rel=1e-9)
    assert swarm.global_best[:-1].tolist() == positions[np.argmin(expected)].tolist()


@pytest.mark.parametrize("sort", [True, False])
def test_a_step_is_algorithm_5(sort):
    long_steps = {"coefficient_velocity_start": 0.5, "theta_velocity_start": 0.7, "global_learning_start": 3}
    plan = make_plan(HALF, True, 3, SwarmOptions(population=BATCH, sort=sort, max_iterations=8, **long_steps))
    swarm, rules = initial_swarm(plan, 5), plan.rules
    swarms = CpuSwarms(plan, [swarm])
    swarms.advance([0], 0, 4)
    (here, velocity, personal_best), global_best, scores = (
        by_particle(swarm),
        swarms.global_best(0),
        swarm.scores.flatten(),
    )
    swarms.advance([0], 4, 5)

    r1, r2 = (np.hstack(r.reshape(-1, plan.rows, WIDTH)).T for r in draws(swarm.keys[4], 4 * plan.rows))
    free = 0.55 * velocity + 1.5 * r1 * (personal_best - here) + 2.625 * r2 * (global_best[:-1] - here)
    limit = rules.speed + rules.speed_change / 2
    velocity = np.clip(free, -limit, limit)
    inside = np.clip(here + velocity, rules.lower, rules.upper)
    crossed = inside != here + velocity
    there = np.where(crossed, (here + inside) / 2, inside)
    assert crossed.any()
    assert (velocity != free).any()
    assert (np.diff(there[:, 5:]) < 0).any()
    if sort:
        there[:, 5:].sort()
    improved = np.array([printed_penalty(plan, particle) for particle in there]) < scores
    expected = there, np.where(crossed, 0, velocity), np.where(improved[:, None], there, personal_best)
    np.testing.assert_allclose(by_particle(swarm), expected, atol=1e-13)


def test_random_numbers_are_uniform_and_unrelated():
    own, global_best = (r.ravel() for r in draws(2**32 - 1000, 20_000))
    for values in (own, global_best):
        assert np.histogram(values, 10, (0, 1))[0] == pytest.approx(16_000, rel=0.03)
    related = np.corrcoef([own[:-8], global_best[:-8], own[1:-7], own[8:], global_best[8:]])
    assert np.abs(related - np.eye(5)).max() < 0.01


def test_the_compiled_kernel_uses_vector_instructions_and_calls_neither_libm_nor_an_allocator():
    # Code that came from the cache cannot be inspected.
    fresh = numba.jit(**cpu_kernels.fly.targetoptions)(cpu_kernels.fly.py_func)
    plan = make_plan(HALF, True, 3, SwarmOptions())
    fresh(plan.goal, plan.rules, *initial_swarm(plan, 0), zero_rows(3, 2 * plan.rows), 0, 1)
    (signature,) = fresh.signatures
    # The kernel comes first, before its wrapper for Python.
    code = fresh.inspect_llvm(signature).split("\ndefine ")[1]
    assert "fdiv contract <8 x double>" in code
    assert not re.search(r"call [^@]*@(llvm\.)?(sin|cos|pow|exp|NRT_|malloc)", code)
    if (
        platform.machine().lower() in ("x86_64", "amd64")
        and "+avx2" in fresh.targetctx.codegen().magic_tuple()[2]
    ):
        assembly = fresh.inspect_asm(signature)
        for instruction in (r"vfmadd\d+pd", "vdivpd", "vminpd", "vpmulld"):
            assert re.search(rf"{instruction}\s.*%[yz]mm", assembly)
