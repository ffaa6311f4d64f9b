"""Conformal maps from an annulus onto the ground around a cavity. Arrays in, frozen results out."""

from cavitymap.models.options import SolverOptions
from cavitymap.models.swarm import SwarmOptions
from solver.api import check_request, fit, warm_up
from solver.errors import InputError, SolverError
from solver.maps.mapping import ConformalMap
from solver.outline import Outline, read_outline
from solver.results import Correspondence, FitReport, Note, Result, TraceEntry

__all__ = [
    "ConformalMap",
    "Correspondence",
    "FitReport",
    "InputError",
    "Note",
    "Outline",
    "Result",
    "SolverError",
    "SolverOptions",
    "SwarmOptions",
    "TraceEntry",
    "check_request",
    "fit",
    "read_outline",
    "warm_up",
]
