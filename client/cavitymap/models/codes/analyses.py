"""Codes from the analysis of the ground and its linings."""

ANALYSIS_ERRORS = {
    "unit_needed": "An analysis needs `unit`, since the outline has no likely size in metres.",
    "bad_thickness": "The lining's thickness does not suit the cavity's size.",
    "bad_datum": "`datum_distance` is too far.",
    "analysis_unresolved": "The cover is too thin, or the wall too sharp, for the stresses to be resolved.",
}

ANALYSIS_NOTES = {
    "stress_uncertain": "The hoop stress has a large `uncertainty`.",
    "corners_left_out": "Peaks leave out sharp corners, where stress is infinite.",
    "overstressed": "Part of the wall is beyond the ground's strength, so elasticity does not hold.",
    "datum": "What the displacements are measured from.",
    "datum_near": "The datum moves with the ground over the cavity.",
    "displacement_absurd": "The wall moves too far for small strains.",
    "modulus_unlikely": "A modulus looks to be in MPa or GPa, not kPa.",
    "volume_loss_unlikely": "The volume loss is far from usual values.",
    "lining_thick": "The lining is too thick for a thin ring.",
    "lining_uncertain": "The lining's forces may be well out.",
}
