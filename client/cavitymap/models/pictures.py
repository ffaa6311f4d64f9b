"""The forms that a fit's picture can take."""

from typing import Literal

Format = Literal["svg", "png"]
Layout = Literal["wide", "tall"]
