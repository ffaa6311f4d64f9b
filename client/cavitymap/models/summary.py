"""The `analysis` of a result. Tension is positive, and lengths are in the outline's unit."""

from pydantic import BaseModel, Field


class Peak(BaseModel):
    """An extreme value and its place."""

    value: float
    x: float
    y: float


class Contact(BaseModel):
    """Stress across the wall, in kPa. Where it is positive, the wall pulls the ground."""

    min_normal: Peak
    max_normal: Peak
    max_shear: Peak = Field(description="Where it is largest in size.")


class Closure(BaseModel):
    """How much the opening shrinks. None of it depends on the datum."""

    vertical: float = Field(description="Between roof and floor, on the vertical through the centroid.")
    horizontal: float = Field(description="Between the walls, on the horizontal through the centroid.")
    area_percent: float = Field(description="The area lost, as a percentage of the cavity's.")


class Trough(BaseModel):
    """The elastic movement of the surface."""

    max_settlement: Peak | None = Field(description="The largest −uy. Null if nothing settles.")
    max_heave: Peak | None = Field(description="The largest uy. Null if nothing rises.")
    max_slope: Peak = Field(description="duy/dx where it is largest in size, with its sign.")
    max_strain: Peak = Field(description="dux/dx where it is largest in size. Stretching is positive.")
    max_tensile_strain: Peak | None = Field(description="The largest dux/dx. Null if nothing stretches.")


class PeckTrough(BaseModel):
    """Peck's empirical curve for the same lost area."""

    max_settlement: float
    inflection_distance: float = Field(description="i, from the centre line.")
    max_slope: float = Field(description="At the inflection points.")
    area: float = Field(description="The trough's area, which is the area lost.")


class LiningForces(BaseModel):
    """Extremes for each metre of tunnel. A positive moment stretches the inner face."""

    min_thrust: Peak = Field(description="In kN/m. Compression is negative, so this is the heaviest.")
    max_thrust: Peak = Field(description="In kN/m.")
    min_moment: Peak = Field(description="In kNm/m.")
    max_moment: Peak = Field(description="In kNm/m.")
    max_shear_force: Peak = Field(description="In kN/m, where it is largest in size.")


class StrengthCheck(BaseModel):
    """The wall against the ground's strength. Below a factor of 1, elasticity no longer holds."""

    lowest_factor: Peak
    overstressed_percent: float = Field(description="Of the wall's length.")


class AnalysisSummary(BaseModel):
    """Peaks of stress and strength leave out the wall near sharp corners, where stress is infinite."""

    unit: str = Field(description="Of every length here.")
    max_compression: Peak | None = Field(
        description="The lowest hoop stress, in kPa. Null if none is below 0."
    )
    max_tension: Peak | None = Field(description="The highest hoop stress, in kPa. Null if none is above 0.")
    uncertainty: float = Field(description="The estimated largest error of hoop stress, in kPa.")
    sharp_corners: int = Field(description="How many corners the peaks and the uncertainty leave out.")
    contact: Contact | None = Field(description="With a lining or volume loss.")
    closure: Closure
    trough: Trough
    peck: PeckTrough | None = Field(description="With volume loss.")
    lining: LiningForces | None = Field(description="With a lining.")
    strength: StrengthCheck | None = Field(description="With the ground's strength.")
    datum_distance: float | None = Field(description="As used. Null with volume loss: far ground is at rest.")
