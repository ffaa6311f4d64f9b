"""The checks made on an analysis. They take forces, troughs and outlines, and know nothing of elasticity.

`refusals` runs before anything is solved. `lining` judges a ring with the section of `capacity`, `damage`
judges buildings on the trough of `peck`, and `inflow` gives the water that a drained opening takes.
"""
