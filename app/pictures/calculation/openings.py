"""A section's openings to scale, from its result alone, since a drive's report is not given any points."""

import numpy as np
from matplotlib.figure import Figure

from app.formats.grid import wall_polyline
from app.pictures import style
from app.pictures.sheet import Panels, panels_alone
from cavitymap.answers import WireResult, rounded
from solver import ConformalMap

# In inches. It leaves most of the first page to the schedule.
_HEIGHT, _DIGITS = 1.6, 4


def openings_figure(result: WireResult) -> Figure:
    """Each wall by its depth, and beside them the main opening's size and cover. It needs an analysis."""
    analysis = result["analysis"]
    maps = [ConformalMap.from_dict(each["map"]) for each in (result, *analysis.get("neighbours", ()))]
    walls, unit = [wall_polyline(each).points for each in maps], analysis["unit"]
    main, cover = walls[0], result["section"]["cover"]
    sizes = {"Width": np.ptp(main.real), "Height": np.ptp(main.imag)}
    # A deep section has no surface to measure from.
    if result.get("deep_map"):
        datum, depth = main.imag.max(), "Below the crown"
    else:
        datum, depth, sizes["Cover"] = main.imag.max() + cover, "Depth", cover
    lines = [f"{name} {rounded(float(size), _DIGITS)} {unit}" for name, size in sizes.items()]

    def draw(panels: Panels) -> None:
        axes = panels["openings"]
        for wall in walls:
            axes.fill(
                wall.real, datum - wall.imag, fc=style.SOIL, ec=style.INK if wall is main else style.MUTED
            )
        words = "\n".join(["The main opening"] * (len(walls) > 1) + lines)
        axes.text(0.02, 0.5, words, size=7, va="center", transform=axes.transAxes)
        axes.set(xlabel=f"x ({unit})", ylabel=f"{depth} ({unit})")
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(x=0.35, y=0.08)
        axes.invert_yaxis()

    return panels_alone({"mosaic": [["openings"]]}, _HEIGHT, draw)
