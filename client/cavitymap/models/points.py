"""Pairs of numbers, described as plain arrays because many OpenAPI tools misread `prefixItems`."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

_TWO_NUMBERS = WithJsonSchema({"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2})

# Strict, so that `true` is never read as the coordinate 1.
Number = Annotated[float, Field(strict=True)]
Point = Annotated[tuple[Number, Number], _TWO_NUMBERS]
