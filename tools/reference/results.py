"""The page of a result's fields, and of the columns of its fields on the wall, the surface and the ground."""

from collections.abc import Sequence

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cavitymap.models import GroundField, JobResult, SurfaceField, WallField
from tools.reference.markdown import paragraphs
from tools.reference.models import sections

_INTRODUCTION = """\
# The result

These are the fields of a job's `result`, which `cavitymap fit --json` prints and `cavitymap.fit`
returns. Tension is positive, lengths are in the outline's unit, and all else is in kN and m.

The last three tables are the columns of [`field/wall`](#fieldwall), [`field/surface`](#fieldsurface)
and [`field`](#field), which are computed when you ask for them."""
_MODELS: dict[str, type[BaseModel]] = {
    "result": JobResult,
    "field/wall": WallField,
    "field/surface": SurfaceField,
    "field": GroundField,
}


def page() -> str:
    shown: dict[type, str] = {}
    tables = (
        each for path, model in _MODELS.items() for each in sections(model, path, ["Meaning"], _row, shown)
    )
    return paragraphs(_INTRODUCTION, *tables)


def _row(_: str, field: FieldInfo) -> Sequence[str]:
    return [field.description or ""]
