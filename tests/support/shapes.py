"""Outlines for tests and benchmarks, as (m, 2) arrays in metres with the ground at y = 0."""

import numpy as np

# n, m and the least lg F on the paper's ellipse, from independent codes.
OPTIMA = [
    (1, 6, 8.6860),
    (1, 10, 8.9347),
    (2, 10, 7.7475),
    (3, 10, 6.5619),
    (5, 15, 4.3723),
    (5, 30, 4.6712),
    (10, 30, -1.2339),
    (10, 60, -0.9343),
    (10, 90, -0.7594),
    (15, 90, -6.6619),
    (15, 180, -6.3621),
]


def rows(z):
    return np.c_[np.real(z), np.imag(z)]


def paper_ellipse(m):
    phi = np.pi * np.arange(m) / (m - 1) - np.pi / 2
    return np.c_[3 * np.cos(phi), 2 * np.sin(phi) - 5]


def circle(radius, depth, count=64):
    """Radius 3 at depth 5 has α = 1/3 and c0 = −4."""
    return rows(radius * np.exp(2j * np.pi * np.arange(count) / count) - 1j * depth)


def box(width, height, cover):
    x, floor = width / 2, -cover - height
    return np.array([(-x, floor), (x, floor), (x, -cover), (-x, -cover)], float)


def d_shape(count=120):
    arch = 5 * np.exp(1j * np.linspace(0, np.pi, count)) - 12j
    return rows(np.r_[5 - 15j, arch, -5 - 15j])


def l_shape():
    return np.array([(-2, -8), (4, -8), (4, -6), (1, -6), (1, -3), (-2, -3)], float)


def blob(rng, cover, count=200, roughness=0.12):
    """A smooth, asymmetric, often non-convex outline whose crown is `cover` times its size deep."""
    phi = 2 * np.pi * np.arange(count) / count
    waves = sum(rng.normal() * np.cos(k * phi + rng.uniform(0, 7)) / k for k in range(2, 7))
    points = rows(4 * np.exp(2 * roughness * waves + 1j * phi))
    return points - (0, points[:, 1].max() + cover * np.ptp(points, axis=0).max())
