"""What the design checks find. Tension is positive, and lengths are in the outline's unit."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Shaking = Literal["given", "reversed"]
CheckKind = Literal["bending", "shear", "uplift", "ground", "damage"]
Outcome = Literal["passes", "fails", "incomplete"]


class AnalysisPart(BaseModel):
    # A figure that is not a number fails its job. Stored, it would be a null that no client can read.
    model_config = ConfigDict(allow_inf_nan=False)


class WorkingStep(AnalysisPart):
    """One line of a check's working. Lengths are in metres, whatever the outline's unit."""

    symbol: str = Field(description="Its name in the formulas that follow. An underscore begins a subscript.")
    value: float
    unit: str = Field(description="Empty for a pure number. Forces are for each metre of tunnel.")
    meaning: str = Field(description="What it is, in a few words.")
    formula: str | None = Field(
        default=None,
        description="How it follows from the symbols before it, with angles in degrees. Null if it is given.",
    )


class Check(AnalysisPart):
    """One kind of check on one opening or building, in the state where it is worst."""

    kind: CheckKind
    subject: str = Field(description="The name of the opening or the building.")
    ratio: float = Field(description="Demand over limit. It passes at 1 or less, and stops at 1,000.")
    state: str = Field(description='When it is worst, in words such as "after stage 2, with a gap".')
    x: float = Field(description="Where it is worst, in the outline's coordinates.")
    y: float = Field(description="In the outline's coordinates.")
    opening: int | None = Field(default=None, description="The subject's number, where 0 is the main one.")
    building: int | None = Field(default=None, description="The subject's index in `buildings`.")
    judged: bool = Field(
        default=True,
        description="False if the ratio leaves out something that bears on it, so that it proves no pass.",
    )
    source: str = Field(description="The clause or the method.")
    remarks: list[str] = Field(default=[], description="What a checker should know beside the ratio.")
    working: list[WorkingStep] = Field(description="In order, from the inputs to the ratio.")


class Verdict(AnalysisPart):
    """Every check over every state. These are checks for preliminary design."""

    outcome: Outcome = Field(
        description="`fails` if any ratio is over 1. Otherwise `incomplete` if there is an open question."
    )
    checks: list[Check] = Field(description="The highest ratio is first.")
    not_checked: list[str] = Field(description="What bears on this request but is not judged, in sentences.")
    open_questions: list[str] = Field(
        default=[], description="Those of `not_checked` that keep the outcome from being `passes`."
    )


class Peak(AnalysisPart):
    """An extreme value and its place."""

    value: float = Field(description="In the unit of the quantity.")
    x: float = Field(description="In the outline's coordinates.")
    y: float = Field(description="In the outline's coordinates.")


class StagedPeak(Peak):
    """An extreme over every stage and both directions of an earthquake, with its place and time."""

    stage: int = Field(description="The one after which it occurs.")
    earthquake: Shaking | None = Field(description="The direction of the earthquake, if it is during one.")


class Utilisation(StagedPeak):
    """The load over the capacity at the same eccentricity. Above 1 the section fails. It stops at 1,000."""

    thrust: float = Field(description="The design thrust there and then, in kN/m.")
    moment: float = Field(description="The design moment in kNm/m, with at least the least eccentricity.")


class WorstForce(Peak):
    """The force that is largest in size over every state that the verdict checks, without a load factor."""

    state: str = Field(description="When it occurs, in words.")


class ForceCurve(AnalysisPart):
    """A closed curve on the interaction diagram. Its last point joins its first."""

    thrust: list[float] = Field(description="In kN/m.")
    moment: list[float] = Field(description="In kNm/m. Positive stretches the inner face.")


class InteractionDiagram(AnalysisPart):
    """What the section can carry, and what it is asked to."""

    envelope: ForceCurve = Field(description="The design capacity.")
    ring: ForceCurve = Field(
        description="Design forces at points round the ring, at the time of the highest utilisation."
    )


class FaceStress(AnalysisPart):
    """N/t ± 6M/t² on one face of an uncracked lining, in kPa, without a load factor."""

    min: StagedPeak = Field(description="The greatest compression, if it is below 0.")
    max: StagedPeak = Field(description="The greatest tension, if it is above 0.")


class LiningVerdict(AnalysisPart):
    """One lining over every stage, as it was given. The `verdict` tries further states, and may be worse."""

    inner_face: FaceStress | None = None
    outer_face: FaceStress | None = None
    utilisation: Utilisation | None = Field(default=None, description="With `concrete`.")
    interaction: InteractionDiagram | None = Field(default=None, description="With `concrete`.")


class WorstDamage(AnalysisPart):
    """A building in the state that strains it most."""

    tensile_strain: float = Field(description="The greatest in the wall, as a ratio.")
    category: int = Field(description="Burland's, from 0 to 4.")
    damage: str = Field(description="The category in words.")
    state: str = Field(description="When it occurs, in words.")


class BuildingDamage(AnalysisPart):
    """One building on the final sum of Peck's curves, after Mair, Taylor and Burland. Design to `worst`."""

    name: str = Field(description="As given, or else by its number.")
    start: float = Field(description="The x of its left end.")
    end: float = Field(description="The x of its right end.")
    height: float = Field(description="As given.")
    max_settlement: float = Field(description="Positive downwards.")
    max_slope: float = Field(description="The largest in size, without its sign.")
    tensile_strain: float | None = Field(
        description="The greatest in the wall, as a ratio. It is null, and the category means nothing, "
        "only if 0.3.0 stored it for twins exactly 2i apart."
    )
    category: int = Field(description="Burland's, from 0 to 4.")
    damage: str = Field(description="The category in words.")
    bending: Literal["hogging", "sagging"] = Field(description="Of the part with the greatest strain.")
    worst_start: float = Field(description="The x at which that part begins.")
    worst_end: float = Field(description="Where the part that governs ends.")
    worst: WorstDamage | None = Field(
        default=None, description="Over every stage, and each bore of a stage alone. Null before 0.4.0."
    )
    judged: bool = Field(
        default=True,
        description="False within reach of a bare or lined opening or a later load, which the figures omit.",
    )
