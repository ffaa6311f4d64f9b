"""The `analysis` part of a request. Lengths are in the outline's unit, and all else is in kN and m."""

import math
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

# Above any rock, and far below a density in kg/m³ or a unit weight in N/m³.
_HEAVIEST = 100
# Above diamond's modulus, and below concrete's in Pa.
_STIFFEST = 2e9
_STRONGEST = 1e9
# Lets a tension cut-off equal the apex of the envelope as a message rounds it, to four digits.
_APEX_SLACK = 1.001

UnitWeight = Annotated[float, Field(strict=True, ge=0, le=_HEAVIEST)]
Modulus = Annotated[float, Field(strict=True, ge=1e-6, le=_STIFFEST)]
PoissonRatio = Annotated[float, Field(strict=True, ge=0, le=0.5)]
Stress = Annotated[float, Field(strict=True, ge=0, le=_STRONGEST)]
Length = Annotated[float, Field(strict=True, gt=0, le=1e15)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Strength(_Part):
    """The ground's Mohr–Coulomb strength. It is compared with the elastic stresses, and changes none."""

    cohesion: Stress = Field(description="c, in kPa.")
    friction_angle: float = Field(strict=True, ge=0, lt=90, description="φ, in degrees.")
    tensile_strength: Stress | None = Field(
        default=None, description="The tension cut-off, in kPa. Null leaves the envelope uncut."
    )

    @field_validator("friction_angle")
    @classmethod
    def _has_some_strength(cls, angle: float, info: ValidationInfo) -> float:
        if angle == 0 and info.data.get("cohesion") == 0:
            raise ValueError("ground with neither cohesion nor friction has no strength: give one of them")
        return angle

    @field_validator("tensile_strength")
    @classmethod
    def _within_the_envelope(cls, tension: float | None, info: ValidationInfo) -> float | None:
        cohesion, angle = info.data.get("cohesion"), info.data.get("friction_angle")
        if tension and angle and cohesion is not None:
            apex = cohesion / math.tan(math.radians(angle))
            if tension > apex * _APEX_SLACK:
                raise ValueError(
                    f"this cohesion and friction hold at most {apex:.4g} kPa of tension: lower it"
                )
        return tension


class Ground(_Part):
    """Uniform elastic ground in plane strain, and its stress before the cavity is dug."""

    unit_weight: UnitWeight = Field(description="γ, in kN/m³.")
    k0: float = Field(
        strict=True, ge=0, le=20, description="The initial horizontal stress over the vertical."
    )
    youngs_modulus: Modulus = Field(description="E, in kPa: 100 MPa is 100000.")
    poisson_ratio: PoissonRatio = Field(description="ν.")
    surcharge: Stress = Field(
        default=0, description="A pressure on the whole surface before digging, in kPa."
    )
    strength: Strength | None = Field(default=None, description="Gives strength factors.")


class Lining(_Part):
    """A thin closed ring, bonded to the ground, with its axis on the wall."""

    thickness: Length = Field(description="In the outline's unit.")
    youngs_modulus: Modulus = Field(description="In kPa: 30 GPa is 30000000.")
    poisson_ratio: PoissonRatio = Field(description="The lining's ν.")
    unit_weight: UnitWeight = Field(default=0, description="In kN/m³.")
    relaxation: float = Field(
        default=0, strict=True, ge=0, le=1, description="The share of the load released before it is placed."
    )


class VolumeLoss(_Part):
    """The wall moves in by a given amount, as behind a shield."""

    percent: float = Field(strict=True, gt=0, lt=100, description="The lost area, of the cavity's: 1 is 1%.")
    ovalisation: float = Field(
        default=0,
        strict=True,
        ge=-10,
        le=10,
        description="δ/ε. If positive, the section gets wider and lower.",
    )
    trough_width: float = Field(
        default=0.5, strict=True, ge=0.01, le=5, description="K of Peck's curve: i over the centroid's depth."
    )


class AnalysisOptions(_Part):
    """Stress, displacement and lining forces to compute from the map."""

    ground: Ground
    support_pressure: Stress = Field(default=0, description="A uniform pressure on the wall, in kPa.")
    lining: Lining | None = None
    volume_loss: VolumeLoss | None = Field(
        default=None, description="Prescribes the wall's movement, so excludes a lining and support pressure."
    )
    datum_distance: Length | None = Field(
        default=None,
        description="The two surface points this far to each side have no mean displacement. "
        "Null picks a distance from the depth. Volume loss needs none.",
    )

    @field_validator("volume_loss")
    @classmethod
    def _alone_on_the_wall(cls, loss: VolumeLoss | None, info: ValidationInfo) -> VolumeLoss | None:
        for other in ("lining", "support_pressure"):
            if loss and info.data.get(other):
                raise ValueError(
                    f"volume_loss prescribes the wall's movement, so it excludes {other}: drop one"
                )
        return loss
