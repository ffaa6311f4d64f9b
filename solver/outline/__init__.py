"""From a list of points to the closed curve that a map is fitted to.

`read` runs these in order:

1. `listing` checks the points, and `halves` mirrors or closes them.
2. `tangles` mends a list that crosses itself, with `ordering`. `join` makes the curve, which `joined` holds.
3. `sparse` restores the curves that too few points record. `corners` tells sharp corners from noise, and
   `fillet` rounds them.
4. `ground` places the surface, and `doubts` warns of what may be a mistake.

For a survey, `scan` takes the place of the first two steps and finds the corners. For a section given by its
dimensions, `shapes` does. `model` holds the result.
"""

from solver.outline.halves import axis_of_seeming_half
from solver.outline.model import Outline
from solver.outline.read import read_outline

__all__ = ["Outline", "axis_of_seeming_half", "read_outline"]
