"""Movements are small, so people are told them in the small unit of the outline's own system."""

from typing import NamedTuple


class MovementUnit(NamedTuple):
    """The unit that movements are told in, and how many of it make the outline's unit."""

    name: str
    factor: float


MOVEMENT_UNITS = {
    "m": MovementUnit("mm", 1000),
    "cm": MovementUnit("mm", 10),
    "mm": MovementUnit("mm", 1),
    "ft": MovementUnit("in", 12),
    "in": MovementUnit("in", 1),
}
