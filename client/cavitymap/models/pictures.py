"""The forms that a picture can take."""

from typing import Literal

Format = Literal["svg", "png"]
Layout = Literal["wide", "tall"]
