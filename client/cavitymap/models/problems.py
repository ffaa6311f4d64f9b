"""The body of every error answer (RFC 9457)."""

from pydantic import BaseModel, Field

from cavitymap.models.messages import Explained
from cavitymap.models.points import Point


class Choice(BaseModel):
    """One of a file's several outlines."""

    index: int = Field(description="The value of the field `index` that chooses it.")
    label: str
    layer: str | None = Field(
        default=None, description="The drawing's layer, if it holds this outline alone."
    )
    points: list[Point] = Field(description="A thinned polyline, to draw it by.")


class FieldError(Explained):
    """One fault in a request."""

    pointer: str = Field(description="A JSON Pointer into the body, or `/name` for a parameter or header.")
    location: Point | None = Field(default=None, description="The [x, y] to look at.")
    name: str | None = Field(default=None, description="In a batch, the name of the section at fault.")
    choices: list[Choice] | None = Field(default=None, description="Set if the code is `several_outlines`.")
    count: int | None = Field(
        default=None, description="How many sections, outlines or jobs there are, where that is the fault."
    )


class ProblemDetails(BaseModel):
    """Why a request was refused."""

    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="A stable name for the cause.")
    detail: str = Field(description="The cause and the cure, in words.")
    errors: list[FieldError]
