"""A conformal map from an annulus onto the ground, and the curves that it is compared with.

| Module | Job |
|---|---|
| `series` | The map's Laurent series in the working frame, where it is fitted and stresses are solved |
| `mapping`, `deep` | The map in the caller's coordinates, with its inverse, and its limit at great depth |
| `conformality`, `repair` | Whether a series is one-to-one, and how to make it so |
| `chain`, `sampled_wall` | The nearest point on a closed curve, and on the mapped wall |
| `laurent_sums` | A Laurent series and its first two derivatives at many points |

The working frame has the surface at y = 0, the cavity centred on x = 0, and the cavity's size as its unit of
length. The size is the larger side of the cavity's bounding box.
"""
