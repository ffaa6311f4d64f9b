"""The swarm's parameters. The defaults are the paper's (Eqs. 14 to 20, set B of Table 1).

The swarm works on the outline scaled to the size of the paper's ellipse, so no value here has a unit.
"""

import math
from typing import Literal

from pydantic import BaseModel, ConfigDict

from cavitymap.models.described import described


class SwarmOptions(BaseModel):
    """The particle swarm. Each `_start` and `_end` pair changes linearly over `max_iterations`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    polish: bool = described(
        "Polish",
        "Whether to refine the swarm's best by least squares, and restart until two swarms agree.",
        default=True,
    )
    restarts: int = described(
        "Restarts", "The most polished swarms that may follow the first.", default=5, ge=0, le=31
    )
    init: Literal["uniform", "random"] = described(
        "Start of θ",
        "How θ starts: evenly spaced (sets A and C) or at random (sets B and D).",
        default="random",
    )
    sort: bool = described(
        "Sort θ", "Whether to sort each particle's θ after every move (sets A and B).", default=True
    )

    omega: float = described(
        "Penalty factor",
        "Ω. It scales F against VTR. A reported lg F always uses 1e10.",
        default=1e10,
        ge=1,
        le=1e30,
    )
    vtr: float = described(
        "VTR", "A swarm has stalled when F falls by less than this within its patience.", default=1e-6, ge=0
    )
    patience: int = described(
        "Patience", "The iterations over which a stall is judged.", default=1000, ge=1, le=50_000
    )
    max_iterations: int = described(
        "Max iterations", "N_max, the most iterations of one swarm.", default=3000, ge=1, le=50_000
    )
    population: int | None = described(
        "Population", "S, the number of particles.", default=None, unset="10·(n + 2 + m)", ge=2, le=1_000_000
    )
    samples: int | None = described(
        "Samples",
        "m, the points taken along the outline, or along half of a symmetric one. Otherwise the "
        "given points are kept where they suit, or else max(90, 4·n) are taken for each half.",
        default=None,
        ge=3,
        le=4096,
    )
    beta: float = described(
        "Scatter",
        "β, the scatter of a uniform start, as a fraction of the step in θ.",
        default=1e-2,
        ge=0,
        le=1,
    )

    inertia_start: float = described("First inertia", "w at the first iteration.", default=0.7, ge=0, le=2)
    inertia_end: float = described("Last inertia", "w at N_max.", default=0.4, ge=0, le=2)
    individual_learning_start: float = described(
        "First individual learning",
        "d1, the pull of a particle's own best, at the first iteration.",
        default=2.5,
        ge=0,
        le=10,
    )
    individual_learning_end: float = described(
        "Last individual learning", "d1 at N_max.", default=0.5, ge=0, le=10
    )
    global_learning_start: float = described(
        "First global learning",
        "d2, the pull of the swarm's best, at the first iteration.",
        default=0.9,
        ge=0,
        le=10,
    )
    global_learning_end: float = described("Last global learning", "d2 at N_max.", default=2.25, ge=0, le=10)

    coefficient_velocity_start: float = described(
        "First coefficient step",
        "The longest step of α or a coefficient, either way, at first (Eq. 17).",
        default=0.02,
        gt=0,
        le=100,
    )
    coefficient_velocity_end: float = described(
        "Last coefficient step",
        "The longest step of α or a coefficient at N_max.",
        default=0.01,
        gt=0,
        le=100,
    )
    theta_velocity_start: float = described(
        "First θ step",
        "The longest step of a θ, either way, at first (Eq. 18).",
        default=0.01,
        gt=0,
        le=math.pi,
    )
    theta_velocity_end: float = described(
        "Last θ step", "The longest step of a θ at N_max.", default=0.005, gt=0, le=math.pi
    )

    alpha_min: float | None = described(
        "Least α", "The lower bound of α (Eq. 14).", default=None, unset="the inscribed circle's", gt=0, lt=1
    )
    alpha_max: float | None = described(
        "Greatest α",
        "The upper bound of α. Otherwise it is 1 (Eq. 15), or less for a cavity deeper than the paper's.",
        default=None,
        gt=0,
        le=1,
    )
    c0_min: float = described(
        "Least c0",
        "The lower bound of c0, in units of the inscribed circle's |c0| (Eq. 14).",
        default=-2,
        ge=-100,
        le=-1,
    )
    c0_max: float = described(
        "Greatest c0", "The upper bound of c0, in the same units (Eq. 15).", default=0, gt=-1, le=0
    )
    coefficient_bound: float = described(
        "Coefficient bound", "c_k lies within ± this times exp(decay·(1 − k)).", default=1, gt=0, le=100
    )
    coefficient_decay: float = described(
        "Coefficient decay", "How fast the bounds of c_k narrow with k.", default=1, ge=0, le=5
    )
