"""The swarm's parameters. The defaults are the paper's (Eqs. 14 to 20, set B of Table 1).

The swarm works on the outline scaled to the size of the paper's ellipse, so no value here has a unit.
"""

import math
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class SwarmOptions(BaseModel):
    """The particle swarm. Each `_start` and `_end` pair changes linearly over `max_iterations`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    polish: bool = Field(
        True,
        description="Refine the swarm's best by least squares, and restart until two swarms agree. "
        "False is one swarm alone.",
    )
    restarts: int = Field(
        5, ge=0, le=31, description="The most swarms that may follow the first, with `polish`."
    )
    init: Literal["uniform", "random"] = Field(
        "random", description="How θ starts: evenly spaced (sets A and C) or at random (sets B and D)."
    )
    sort: bool = Field(True, description="Sort each particle's θ after every move (sets A and B).")

    omega: float = Field(
        1e10,
        ge=1,
        le=1e30,
        description="Ω, the penalty factor. It scales F against `vtr`; a reported lg F always uses 1e10.",
    )
    vtr: float = Field(
        1e-6,
        ge=0,
        description="VTR. A swarm has stalled when F falls by less than this in `patience` iterations.",
    )
    patience: int = Field(1000, ge=1, le=50_000, description="The iterations over which a stall is judged.")
    max_iterations: int = Field(3000, ge=1, le=50_000, description="N_max, the most iterations of one swarm.")
    population: int | None = Field(
        None, ge=2, le=1_000_000, description="S. Null is 10 particles for each unknown: 10·(n + 2 + m)."
    )
    samples: int | None = Field(
        None,
        ge=3,
        le=4096,
        description="m, the points taken along the outline, or along half of a symmetric one. Null keeps "
        "the given points where they suit, and otherwise takes max(90, 4·n) for each half.",
    )
    beta: float = Field(
        1e-2, ge=0, le=1, description="β, the scatter of a uniform start, as a fraction of the step in θ."
    )

    inertia_start: float = Field(0.7, ge=0, le=2, description="w at the first iteration.")
    inertia_end: float = Field(0.4, ge=0, le=2, description="w at N_max.")
    individual_learning_start: float = Field(
        2.5, ge=0, le=10, description="d1, the pull of a particle's own best, at the first iteration."
    )
    individual_learning_end: float = Field(0.5, ge=0, le=10, description="d1 at N_max.")
    global_learning_start: float = Field(
        0.9, ge=0, le=10, description="d2, the pull of the swarm's best, at the first iteration."
    )
    global_learning_end: float = Field(2.25, ge=0, le=10, description="d2 at N_max.")

    coefficient_velocity_start: float = Field(
        0.02,
        gt=0,
        le=100,
        description="The longest step of α or a coefficient, either way, at first (Eq. 17).",
    )
    coefficient_velocity_end: float = Field(0.01, gt=0, le=100, description="That step at N_max.")
    theta_velocity_start: float = Field(
        0.01, gt=0, le=math.pi, description="The longest step of a θ, either way, at first (Eq. 18)."
    )
    theta_velocity_end: float = Field(0.005, gt=0, le=math.pi, description="That step at N_max.")

    alpha_min: float | None = Field(
        None, gt=0, lt=1, description="The lower bound of α. Null is α of the inscribed circle (Eq. 14)."
    )
    alpha_max: float | None = Field(
        None,
        gt=0,
        le=1,
        description="The upper bound of α. Null is 1 (Eq. 15), or less for a cavity deeper than the paper's.",
    )
    c0_min: float = Field(
        -2,
        ge=-100,
        le=-1,
        description="The lower bound of c0, in units of the inscribed circle's |c0| (Eq. 14).",
    )
    c0_max: float = Field(0, gt=-1, le=0, description="The upper bound of c0, in the same units (Eq. 15).")
    coefficient_bound: float = Field(
        1, gt=0, le=100, description="c_k lies within ±coefficient_bound·exp(coefficient_decay·(1 − k))."
    )
    coefficient_decay: float = Field(1, ge=0, le=5, description="How fast the bounds of c_k narrow with k.")
