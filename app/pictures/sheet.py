"""One sheet for a report: the verdict over the section, the error and the convergence."""

import io
import threading
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import matplotlib.style
from matplotlib.figure import Figure

from app.pictures import style
from app.pictures.convergence import draw_convergence
from app.pictures.misfit import draw_misfit
from app.pictures.section import draw_section
from solver import ConformalMap, Outline

_LONGEST_TITLE = 70
# Matplotlib's settings and font caches belong to the whole process.
_drawing = threading.Lock()


def draw_fit(
    result: Mapping[str, Any],
    outline: Outline,
    trace: Sequence[Mapping[str, Any]],
    format: Literal["svg", "png"],
    title: str | None = None,
) -> bytes:
    """The picture of a job's `result` and trace entries, both in their wire form."""
    fitted, fit = ConformalMap.from_dict(result["map"]), result["fit"]
    with _drawing, matplotlib.style.context(["default", style.SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(10.5, 6.2), dpi=150, layout="constrained")
        figure.set_layout_engine("constrained", rect=(0.01, 0.01, 0.98, 0.87), hspace=0.06, wspace=0.04)
        figure.text(0.015, 0.945, _heading(title), size=14, weight="bold")
        figure.text(0.015, 0.905, _verdict(fitted, fit), size=10, color=style.MUTED)
        cells = figure.add_gridspec(2, 2, width_ratios=(1.3, 1))
        draw_section(figure.add_subplot(cells[:, 0]), fitted, outline, fit["worst_point"])
        draw_misfit(figure.add_subplot(cells[0, 1]), fitted, outline, fit)
        draw_convergence(figure.add_subplot(cells[1, 1]), trace)
        picture = io.BytesIO()
        figure.savefig(picture, format=format, metadata={"Date": None} if format == "svg" else None)
    return picture.getvalue()


def _heading(title: str | None) -> str:
    # XML cannot hold control characters, and a file's name may.
    text = "".join(each if each.isprintable() else " " for each in title or "Fitted conformal map")
    return text if len(text) <= _LONGEST_TITLE else text[: _LONGEST_TITLE - 1] + "…"


def _verdict(fitted: ConformalMap, fit: Mapping[str, Any]) -> str:
    return "  ·  ".join(
        [
            "Conformal" if fit["conformal"] else "Not conformal",
            f"largest error {fit['max_error']:.3g}, {'within' if fit['tolerance_met'] else 'over'} "
            f"the tolerance of {fit['tolerance']:.3g}",
            f"{fitted.terms} term{'' if fitted.terms == 1 else 's'}",
            f"α = {fitted.alpha:.6g}",
        ]
    )
