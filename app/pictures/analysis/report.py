"""The engineer's answers over the panels, and the assumptions and signs under them."""

from collections.abc import Sequence
from typing import Any

from app.pictures.analysis.contours import draw_contours
from app.pictures.analysis.curves import draw_hoop, draw_trough
from app.pictures.analysis.ring import draw_deformed, draw_moment, draw_thrust
from app.pictures.sheet import Draw, Panels, Sheet
from cavitymap.answers import answers_of, inputs_given, rounded
from cavitymap.models.answers import Answers
from cavitymap.models.pictures import Format, Layout
from solver import Analysis
from solver.wording import counted

_WALL_POINTS = 720
# By layout and by whether there is a lining: the panels' height in inches, and their mosaic. Its letters
# stand for Contours, Hoop stress, Surface, Deformed shape, Thrust and Moment.
_PLANS: dict[tuple[Layout, bool], tuple[float, dict[str, Any]]] = {
    ("wide", False): (5.2, {"mosaic": "CHH;CDS", "width_ratios": (2.1, 0.9, 1.1)}),
    ("wide", True): (7.8, {"mosaic": "CCCHHH;CCCSSS;DDTTMM", "height_ratios": (1, 1, 1.5)}),
    ("tall", False): (11.4, {"mosaic": "C;H;S;D", "height_ratios": (2.1, 1, 1, 1.3)}),
    ("tall", True): (16.6, {"mosaic": "C;H;S;D;T;M", "height_ratios": (2.1, 1, 1, 1.3, 1.4, 1.4)}),
}


def draw_analysis(
    analysis: Analysis,
    format: Format,
    title: str | None = None,
    layout: Layout = "wide",
    warnings: Sequence[str] = (),
) -> bytes:
    """Stress contours, hoop stress, the surface trough, the deformed shape and any lining's forces.

    `warnings` are the messages of the result's warnings, which an `Analysis` does not hold.
    """
    sheet, draw = analysis_sheet(analysis, title, layout, warnings)
    return sheet.render(draw, format)


def analysis_sheet(
    analysis: Analysis, title: str | None, layout: Layout, warnings: Sequence[str]
) -> tuple[Sheet, Draw]:
    answers = answers_of({"map": analysis.map.to_dict(), "analysis": analysis.to_dict(), "notes": []})
    wall = analysis.wall(_WALL_POINTS)

    def draw(panels: Panels) -> None:
        draw_contours(panels["C"], analysis, wall, narrow=layout == "tall")
        draw_hoop(panels["H"], analysis, wall)
        draw_trough(panels["S"], analysis, wall)
        draw_deformed(panels["D"], analysis, wall)
        if analysis.lining:
            draw_thrust(panels["T"], analysis.lining, wall)
            draw_moment(panels["M"], analysis.lining, wall)

    height, mosaic = _PLANS[layout, analysis.lining is not None]
    facts = [f"{answer.label} {answer.text}" for answer in answers.headlines if answer.value is not None]
    footnote = " ".join([_inputs(analysis), *_conventions(analysis, answers)])
    return Sheet(layout, title or "Stress and displacement", facts, mosaic, height, footnote, warnings), draw


def _inputs(analysis: Analysis) -> str:
    given = inputs_given({"analysis": analysis.options.model_dump()}, analysis.unit)
    # A load that is 0 by default, and was left so, needs no mention.
    stated = [each for each in given if not (each.item or (each.is_default and each.input.default == 0))]
    return "; ".join(f"{each.input.label} {each.text}" for each in stated) + "."


def _conventions(analysis: Analysis, answers: Answers) -> list[str]:
    said = ["Stresses include the initial ones.", *(topic.note for topic in answers.topics if topic.note)]
    if analysis.sharp_corners:
        corners = counted(analysis.sharp_corners, "sharp corner")
        said.append(f"Peaks and scales leave out {corners}, where stress is infinite.")
    if analysis.datum_distance:
        said.append(
            f"The datum is the surface {rounded(analysis.datum_distance)} {analysis.unit} to each side."
        )
    return said
