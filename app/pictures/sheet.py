"""One sheet for a report: the verdict over the section, the error and the convergence."""

import io
import threading
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from app.pictures import style
from app.pictures.convergence import draw_convergence
from app.pictures.misfit import draw_misfit
from app.pictures.section import draw_section
from cavitymap.models.pictures import Format, Layout
from solver import ConformalMap, Outline

_SHEETS: dict[Layout, dict[str, Any]] = {
    "wide": {"figsize": (10.5, 6.2), "dpi": 150},
    "tall": {"figsize": (4.4, 9.4), "dpi": 225},
}
_PANELS: dict[Layout, dict[str, Any]] = {
    "wide": {"mosaic": [["section", "misfit"], ["section", "trace"]], "width_ratios": (1.3, 1)},
    "tall": {"mosaic": [["section"], ["misfit"], ["trace"]], "height_ratios": (2.1, 1, 1)},
}
_LONGEST_TITLE: dict[Layout, int] = {"wide": 70, "tall": 38}
# Matplotlib's settings and font caches belong to the whole process.
_drawing = threading.Lock()


def draw_fit(
    result: Mapping[str, Any],
    outline: Outline,
    trace: Sequence[Mapping[str, Any]],
    format: Format,
    title: str | None = None,
    layout: Layout = "wide",
) -> bytes:
    """The picture of a job's `result` and trace entries, both in their wire form."""
    fitted, fit, tall = ConformalMap.from_dict(result["map"]), result["fit"], layout == "tall"
    with _drawing, matplotlib.style.context(["default", style.SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(**_SHEETS[layout])
        height = figure.get_figheight()
        below_the_verdict = (0.01, 0.01, 0.98, 0.99 - (0.9 if tall else 0.74) / height)
        figure.set_layout_engine("constrained", rect=below_the_verdict, hspace=0.06, wspace=0.04)
        heading = _heading(title, _LONGEST_TITLE[layout])
        figure.text(0.015, 1 - 0.34 / height, heading, size=12 if tall else 14, weight="bold")
        verdict = _verdict(fitted, fit, tall)
        figure.text(0.015, 1 - 0.47 / height, verdict, size=9 if tall else 10, color=style.MUTED, va="top")
        panels = figure.subplot_mosaic(**_PANELS[layout])
        draw_section(panels["section"], fitted, outline, fit["worst_point"], narrow=tall)
        draw_misfit(panels["misfit"], fitted, outline, fit)
        draw_convergence(panels["trace"], trace)
        picture = io.BytesIO()
        figure.savefig(picture, format=format, metadata={"Date": None} if format == "svg" else None)
    return picture.getvalue()


def _heading(title: str | None, longest: int) -> str:
    # XML cannot hold control characters, and a file's name may.
    text = "".join(each if each.isprintable() else " " for each in title or "Fitted conformal map")
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _verdict(fitted: ConformalMap, fit: Mapping[str, Any], two_lines: bool) -> str:
    conformal = "Conformal" if fit["conformal"] else "Not conformal"
    error = (
        f"largest error {fit['max_error']:.3g}, {'within' if fit['tolerance_met'] else 'over'} "
        f"the tolerance of {fit['tolerance']:.3g}"
    )
    series = f"{fitted.terms} term{'' if fitted.terms == 1 else 's'}  ·  α = {fitted.alpha:.6g}"
    if two_lines:
        return f"{conformal}  ·  {series}\n{error.capitalize()}"
    return f"{conformal}  ·  {error}  ·  {series}"
