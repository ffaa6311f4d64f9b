"""A fitted map, as a result holds it."""

from typing import TYPE_CHECKING

from pydantic import BaseModel, Field

from cavitymap.models.display import Brief
from cavitymap.models.points import Point

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Coefficients(Brief):
    """Complex coefficients for k = 1..n."""

    re: list[float] = Field(description="The real parts.")
    im: list[float] = Field(description="The imaginary parts.")


class Map(BaseModel):
    """The conformal map from the annulus α ≤ |ζ| ≤ 1 onto the ground around the cavity."""

    alpha: float = Field(description="The annulus's inner radius. That circle maps onto the wall.")
    c0: float = Field(description="The length that scales the map's leading Möbius term.")
    origin: Point = Field(description="The map's origin on the ground surface, as [x, y].")
    terms: int = Field(description="n, the length of each series.")
    symmetric: bool = Field(description="Whether the cavity is symmetric, which makes every `im` zero.")
    c: Coefficients = Field(
        description="The paper's c_k = b_k·α^k, which underflows for a long series or deep cover."
    )
    b: Coefficients = Field(description="The coefficients to compute with.")

    # These need NumPy, which the client does not install, so each imports it when called.
    def forward(self, zeta: "ArrayLike") -> "NDArray[np.complex128]":
        """z at each ζ of the annulus."""
        from cavitymap import series

        return series.forward(self, zeta)

    __call__ = forward

    def derivative(self, zeta: "ArrayLike") -> "NDArray[np.complex128]":
        """dz/dζ at each ζ of the annulus."""
        from cavitymap import series

        return series.derivative(self, zeta)

    def wall(self, count: int = 360) -> "NDArray[np.complex128]":
        """z on the fitted wall, at equal steps of θ from the invert."""
        from cavitymap import series

        return series.wall(self, count)


class DeepMap(BaseModel):
    """The map z(ζ) = centre + radius·(ζ + Σ c_k·ζ^−k) from |ζ| ≥ 1 onto endless ground around the cavity."""

    radius: float = Field(description="The length that scales the map. It is positive.")
    centre: Point = Field(description="The map's constant term, as [x, y].")
    c: Coefficients = Field(description="c_k for k = 1..n, which have no unit.")

    def forward(self, zeta: "ArrayLike") -> "NDArray[np.complex128]":
        """z at each ζ on or outside the unit circle, and NaN within it."""
        from cavitymap import deep_series

        return deep_series.forward(self, zeta)

    __call__ = forward

    def derivative(self, zeta: "ArrayLike") -> "NDArray[np.complex128]":
        """dz/dζ at each ζ on or outside the unit circle, and NaN within it."""
        from cavitymap import deep_series

        return deep_series.derivative(self, zeta)

    def wall(self, count: int = 360) -> "NDArray[np.complex128]":
        """z on the fitted wall, at equal steps of arg ζ, anticlockwise from the right side."""
        from cavitymap import deep_series

        return deep_series.wall(self, count)
