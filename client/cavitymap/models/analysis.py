"""The `analysis` part of a request. Lengths are in the outline's unit, and all else is in kN and m."""

import math
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from cavitymap.models.described import LENGTH, described
from cavitymap.models.messages import option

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

    cohesion: Stress = described("Cohesion", "c, for the strength factor.", unit="kPa")
    friction_angle: float = described(
        "Friction angle", "φ, for the strength factor.", unit="degrees", strict=True, ge=0, lt=90
    )
    tensile_strength: Stress | None = described(
        "Tension limit",
        "The tension at which the envelope is cut off.",
        unit="kPa",
        unset="no cut-off",
        default=None,
    )

    @field_validator("friction_angle")
    @classmethod
    def _has_some_strength(cls, angle: float, info: ValidationInfo) -> float:
        if angle == 0 and info.data.get("cohesion") == 0:
            raise ValueError("Ground with neither cohesion nor friction has no strength: give one of them.")
        return angle

    @field_validator("tensile_strength")
    @classmethod
    def _within_the_envelope(cls, tension: float | None, info: ValidationInfo) -> float | None:
        cohesion, angle = info.data.get("cohesion"), info.data.get("friction_angle")
        if tension and angle and cohesion is not None:
            apex = cohesion / math.tan(math.radians(angle))
            if tension > apex * _APEX_SLACK:
                raise ValueError(
                    f"This cohesion and friction hold at most {apex:.4g} kPa of tension: lower it."
                )
        return tension


class Ground(_Part):
    """Uniform elastic ground in plane strain, and its stress before the cavity is dug."""

    unit_weight: UnitWeight = described(
        "Unit weight", "γ, the ground's total unit weight.", unit="kN/m³", example=20
    )
    k0: float = described(
        "K0", "The initial horizontal stress over the vertical.", example=0.5, strict=True, ge=0, le=20
    )
    youngs_modulus: Modulus = described(
        "Modulus", "The ground's Young's modulus, E: 100 MPa is 100000.", unit="kPa", example=100_000
    )
    poisson_ratio: PoissonRatio = described("Poisson's ratio", "The ground's ν, from 0 to 0.5.", example=0.3)
    surcharge: Stress = described(
        "Surcharge", "A pressure on the whole surface before digging.", unit="kPa", default=0
    )
    strength: Strength | None = Field(default=None, description="Gives strength factors.")


class Lining(_Part):
    """A thin closed ring, bonded to the ground, with its axis on the wall."""

    thickness: Length = described(
        "Lining thickness", "The ring's thickness.", unit=LENGTH, name="lining_thickness"
    )
    youngs_modulus: Modulus = described(
        "Lining modulus",
        "The lining's Young's modulus: 30 GPa is 30000000.",
        unit="kPa",
        name="lining_youngs_modulus",
        example=30_000_000,
    )
    poisson_ratio: PoissonRatio = described(
        "Lining Poisson's ratio", "The lining's ν, from 0 to 0.5.", name="lining_poisson_ratio", example=0.2
    )
    unit_weight: UnitWeight = described(
        "Lining unit weight",
        "Gives the ring its own weight.",
        unit="kN/m³",
        name="lining_unit_weight",
        default=0,
    )
    relaxation: float = described(
        "Relaxation",
        "The share of the load released before the lining is placed, from 0 to 1.",
        default=0,
        strict=True,
        ge=0,
        le=1,
    )


class VolumeLoss(_Part):
    """The wall moves in by a given amount, as behind a shield."""

    percent: float = described(
        "Volume loss",
        "The share of the cavity's area that is lost: for 1%, give 1.",
        unit="%",
        name="volume_loss",
        example=1,
        strict=True,
        gt=0,
        lt=100,
    )
    ovalisation: float = described(
        "Ovalisation",
        "δ/ε. If positive, the section gets wider and lower.",
        default=0,
        strict=True,
        ge=-10,
        le=10,
    )
    trough_width: float = described(
        "Peck's K",
        "The width of Peck's curve: i over the centroid's depth.",
        default=0.5,
        strict=True,
        ge=0.01,
        le=5,
    )


class AnalysisOptions(_Part):
    """Stress, displacement and lining forces to compute from the map."""

    ground: Ground
    support_pressure: Stress = described(
        "Support pressure", "A uniform pressure on the wall.", unit="kPa", default=0
    )
    lining: Lining | None = None
    volume_loss: VolumeLoss | None = Field(
        default=None, description="Prescribes the wall's movement, so excludes a lining and support pressure."
    )
    datum_distance: Length | None = described(
        "Datum distance",
        "The two surface points this far to each side have no mean displacement. Volume loss needs none.",
        unit=LENGTH,
        unset="ten depths or sizes",
        default=None,
    )

    @field_validator("volume_loss")
    @classmethod
    def _alone_on_the_wall(cls, loss: VolumeLoss | None, info: ValidationInfo) -> VolumeLoss | None:
        for other in ("lining", "support_pressure"):
            if loss and info.data.get(other):
                raise ValueError(
                    option("analysis.volume_loss")
                    + " prescribes the wall's movement, so it excludes "
                    + option(f"analysis.{other}")
                    + ": drop one."
                )
        return loss
