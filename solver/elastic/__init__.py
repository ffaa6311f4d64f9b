"""One opening's answer to a field that arrives at its wall, in that opening's own working frame.

Start at `wall.py`. It sets the boundary condition that `response.py` and `boundary.py` solve, with a lining
from `ring.py` and `interfaces.py`. The answer is a `state.WallState`, and `potentials.py` carries it into
the ground.
"""
