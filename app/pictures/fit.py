"""The picture of a fit: the verdict over the section, the error and the convergence."""

from collections.abc import Mapping, Sequence
from typing import Any

from app.pictures.convergence import draw_error_by_terms, draw_penalty
from app.pictures.misfit import draw_misfit
from app.pictures.section import draw_section
from app.pictures.sheet import Panels, Sheet
from cavitymap.models.pictures import Format, Layout
from solver import ConformalMap, Outline
from solver.wording import counted

_MOSAICS: dict[Layout, dict[str, Any]] = {
    "wide": {"mosaic": [["section", "misfit"], ["section", "trace"]], "width_ratios": (1.3, 1)},
    "tall": {"mosaic": [["section"], ["misfit"], ["trace"]], "height_ratios": (2.1, 1, 1)},
}
_HEIGHTS: dict[Layout, float] = {"wide": 5.4, "tall": 8.4}


def draw_fit(
    result: Mapping[str, Any],
    outline: Outline,
    trace: Sequence[Mapping[str, Any]],
    format: Format,
    title: str | None = None,
    layout: Layout = "wide",
) -> bytes:
    """The picture of a job's `result` and trace entries, both in their wire form."""
    fitted, fit = ConformalMap.from_dict(result["map"]), result["fit"]

    def draw(panels: Panels) -> None:
        draw_section(panels["section"], fitted, outline, fit["worst_point"], narrow=layout == "tall")
        draw_misfit(panels["misfit"], fitted, outline, fit)
        if fit["method"] == "pso":
            draw_penalty(panels["trace"], trace)
        else:
            draw_error_by_terms(panels["trace"], trace, fitted.terms, fit)

    heading = title or "Fitted conformal map"
    sheet = Sheet(layout, heading, _verdict(fitted, fit), _MOSAICS[layout], _HEIGHTS[layout])
    return sheet.render(draw, format)


def _verdict(fitted: ConformalMap, fit: Mapping[str, Any]) -> list[str]:
    relation = "within" if fit["tolerance_met"] else "over"
    return [
        "Conformal" if fit["conformal"] else "Not conformal",
        counted(fitted.terms, "term"),
        f"α = {fitted.alpha:.6g}",
        f"Largest error {fit['max_error']:.3g}, {relation} the tolerance of {fit['tolerance']:.3g}",
    ]
