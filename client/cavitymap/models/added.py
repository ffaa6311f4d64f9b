"""Request fields that the first release lacks."""

from typing import Any

from pydantic import Field


def _is_none(value: object) -> bool:
    return value is None


def added_field(description: str, **constraints: Any) -> Any:
    """Null by default and then not written, since an earlier client or service refuses unknown fields."""
    return Field(default=None, description=description, exclude_if=_is_none, **constraints)
