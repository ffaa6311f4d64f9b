"""From a list of points to the closed curve that a map is fitted to."""

from solver.outline.halves import axis_of_seeming_half
from solver.outline.model import Outline
from solver.outline.read import read_outline

__all__ = ["Outline", "axis_of_seeming_half", "read_outline"]
