"""The picture of a result that was computed here, as a figure that its caller can change or save."""

from matplotlib.figure import Figure

from app.pictures.analysis.report import analysis_sheet
from app.pictures.fit import fit_sheet
from cavitymap.models.pictures import Layout
from solver import Result


def figure_of(
    result: Result,
    title: str | None = None,
    layout: Layout = "wide",
    opening: int | None = None,
    stage: int | None = None,
) -> Figure:
    """The report of the result's analysis, or the picture of its fit if it has none."""
    if result.analysis:
        warnings = [note.message for note in result.notes if note.level == "warning"]
        sheet, draw = analysis_sheet(result.analysis, title, layout, warnings, opening, stage)
    else:
        assert result.outline, "a fit keeps its outline"
        trace = [entry.to_dict() for entry in result.trace]
        sheet, draw = fit_sheet(result.to_dict(), result.outline, trace, title, layout)
    return sheet.figure(draw)
