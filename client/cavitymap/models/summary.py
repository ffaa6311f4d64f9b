"""The `analysis` of a result. Tension is positive, and lengths are in the outline's unit."""

from pydantic import Field

from cavitymap.models.maps import Map
from cavitymap.models.verdicts import AnalysisPart, BuildingDamage, LiningVerdict, Verdict, WorstForce
from cavitymap.models.verdicts import Peak as Peak


class Contact(AnalysisPart):
    """Effective stress across the wall, in kPa. Where it is positive, the wall pulls the ground."""

    min_normal: Peak
    max_normal: Peak
    max_shear: Peak = Field(description="Where it is largest in size.")
    touching_percent: float | None = Field(
        default=None, description="With the interface `gap`: the share of the wall that the ring touches."
    )


class Closure(AnalysisPart):
    """How much the opening has shrunk since its stage began, or since stage 0 ended. It needs no datum."""

    vertical: float = Field(description="Between roof and floor, on the vertical through the centroid.")
    horizontal: float = Field(description="Between the walls, on the horizontal through the centroid.")
    area_percent: float = Field(description="The area lost, as a percentage of the cavity's.")


class Trough(AnalysisPart):
    """The elastic movement of the surface."""

    max_settlement: Peak | None = Field(description="The largest −uy. Null if nothing settles.")
    max_heave: Peak | None = Field(description="The largest uy. Null if nothing rises.")
    max_slope: Peak = Field(description="duy/dx where it is largest in size, with its sign.")
    max_strain: Peak = Field(description="dux/dx where it is largest in size. Stretching is positive.")
    max_tensile_strain: Peak | None = Field(description="The largest dux/dx. Null if nothing stretches.")


class PeckTrough(AnalysisPart):
    """Peck's empirical curve for the lost area, summed over the openings that lose any after stage 0."""

    max_settlement: float = Field(description="Positive downwards.")
    inflection_distance: float = Field(description="i, from the centre line, of the first such opening.")
    max_slope: float = Field(description="The largest in size, without its sign.")
    area: float = Field(description="The trough's area, which is the area lost.")
    max_settlement_x: float | None = Field(default=None, description="Where the settlement is greatest.")
    max_horizontal_movement: float | None = Field(default=None, description="The largest ux in size.")
    max_tensile_strain: float | None = Field(default=None, description="The largest dux/dx, as a ratio.")
    max_compressive_strain: float | None = Field(default=None, description="The lowest dux/dx: negative.")


class LiningForces(LiningVerdict):
    """Extremes for each metre of tunnel. A positive moment stretches the inner face."""

    min_thrust: Peak = Field(description="In kN/m. Compression is negative, so this is the heaviest.")
    max_thrust: Peak = Field(description="In kN/m.")
    min_moment: Peak = Field(description="In kNm/m.")
    max_moment: Peak = Field(description="In kNm/m.")
    max_shear_force: Peak = Field(description="In kN/m, where it is largest in size.")
    thrust_uncertainty: float | None = Field(
        default=None, description="Its estimated largest error, in kN/m."
    )
    moment_uncertainty: float | None = Field(default=None, description="The same, in kNm/m.")
    worst_thrust: WorstForce | None = Field(
        default=None, description="In kN/m. Null in a stage's own forces."
    )
    worst_moment: WorstForce | None = Field(default=None, description="The same, in kNm/m.")


class StrengthCheck(AnalysisPart):
    """The wall against the ground's strength. Below a factor of 1, elasticity no longer holds."""

    lowest_factor: Peak
    overstressed_percent: float = Field(description="Of the wall's length.")


class Uplift(AnalysisPart):
    """What lifts a watertight opening and what holds it down, in kN/m, at the end and without friction."""

    force: float = Field(description="The weight of the water that it displaces, to the lining's outer face.")
    ring_weight: float = Field(description="In kN/m.")
    cover_weight: float = Field(
        description="Of the ground straight above the outer face, less that ground's buoyancy, any negative "
        "surface load, and any opening within it."
    )
    factor: float = Field(description="The two weights over the force. Below 1 the opening floats.")


class WallExtremes(AnalysisPart):
    """One opening at one time. Peaks of stress and strength leave out the wall near sharp corners."""

    max_compression: Peak | None = Field(
        description="The lowest hoop stress, in kPa. Null if none is below 0."
    )
    max_tension: Peak | None = Field(description="The highest hoop stress, in kPa. Null if none is above 0.")
    contact: Contact | None = Field(description="With a lining or volume loss.")
    closure: Closure | None = Field(description="Null without `ground`, as every elastic answer is.")
    lining: LiningForces | None = Field(description="With a lining.")
    strength: StrengthCheck | None = Field(description="With the ground's strength.")
    greenfield_settlement: float | None = Field(
        default=None,
        description="If it lies above a later opening that loses volume: the settlement of Peck's curves at "
        "its centroid, positive downwards. It is nearer to what is measured than the elastic movement is.",
    )


class WallSummary(WallExtremes):
    """One opening at the end."""

    stage: int = Field(default=1, description="The one in which it is dug.")
    uncertainty: float | None = Field(description="The estimated largest error of hoop stress, in kPa.")
    sharp_corners: int = Field(description="How many corners the peaks and the uncertainty leave out.")
    uplift: Uplift | None = Field(default=None, description="With a lining or volume loss, under water.")


class NeighbourSummary(WallSummary):
    """A neighbour at the end. In `stages` and in the fields the first one is opening 1."""

    name: str = Field(description='As given, or else "Neighbour 1" and so on.')
    map: Map


class WallChange(AnalysisPart):
    """What one stage adds to an earlier opening, each where the change is largest in size."""

    hoop: Peak = Field(description="In kPa.")
    displacement: Peak = Field(description="The length of the wall's movement.")
    thrust: Peak | None = Field(description="With a lining, in kN/m.")
    moment: Peak | None = Field(description="With a lining, in kNm/m.")


class StageOpening(WallExtremes):
    """One opening after one stage. Its lining's checks are of that stage alone, and have no diagram."""

    opening: int = Field(description="0 is the main one, and 1 the first neighbour.")
    added: WallChange | None = Field(description="Null in the stage that digs it.")


class StageSummary(AnalysisPart):
    """The site after one stage."""

    stage: int = Field(description="An earthquake has the number after the last stage's.")
    earthquake: bool = Field(description="Whether this is the earthquake, after the last stage.")
    openings: list[StageOpening] = Field(description="Those that have been dug.")
    trough: Trough | None = Field(description="Null without `ground`.")
    peck: PeckTrough | None = Field(description="With volume loss so far.")


class AnalysisSummary(WallSummary):
    """The main opening and the surface at the end, and then the rest of the site."""

    unit: str = Field(description="Of every length here.")
    trough: Trough | None = Field(description="Null without `ground`.")
    peck: PeckTrough | None = Field(description="With volume loss.")
    datum_distance: float | None = Field(
        description="As used. Null if all that follows stage 0 is volume loss: far ground is at rest."
    )
    water_level: float | None = Field(default=None, description="The y of the water table.")
    inflow: float | None = Field(
        default=None,
        description="With `permeability`: m³/s for each metre, if the main opening drained alone.",
    )
    neighbours: list[NeighbourSummary] = Field(default=[])
    stages: list[StageSummary] = Field(
        default=[], description="In order, if there are neighbours, surface loads or an earthquake."
    )
    buildings: list[BuildingDamage] = Field(default=[])
    verdict: Verdict | None = Field(
        default=None, description="Null if no check applies, and in a result that was stored before 0.4.0."
    )
