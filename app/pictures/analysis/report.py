"""The engineer's answers over the panels, and the assumptions and signs under them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from matplotlib.figure import Figure

from app.pictures import style
from app.pictures.analysis.governing import governing_figures
from app.pictures.analysis.panels import PanelPlan, opening_plan, plan_of, site_plan, surface_plan
from app.pictures.analysis.scene import Scene
from app.pictures.given import inputs_given
from app.pictures.sheet import Draw, Sheet, panels_alone
from cavitymap.answers import Answers, answers_of, rounded, stage_name
from cavitymap.answers.numbers import counted
from cavitymap.models.pictures import Format, Layout
from solver import Analysis

# The panels show these topics' figures, so their signs and limits belong in the footnote.
_DRAWN_TOPICS = ("lining", "peck", "wall", "surface")
_MOST_QUESTIONS = 2


def draw_analysis(
    analysis: Analysis,
    format: Format,
    title: str | None = None,
    layout: Layout = "wide",
    warnings: Sequence[str] = (),
    opening: int | None = None,
    stage: int | None = None,
) -> bytes:
    """The whole site, with the diagrams of one opening and of the surface, after a stage or at the end.

    `warnings` are the messages of the result's warnings, which an `Analysis` does not hold.
    """
    sheet, draw = analysis_sheet(analysis, title, layout, warnings, opening, stage)
    return sheet.render(draw, format)


def analysis_sheet(
    analysis: Analysis,
    title: str | None,
    layout: Layout,
    warnings: Sequence[str],
    opening: int | None = None,
    stage: int | None = None,
) -> tuple[Sheet, Draw]:
    scene = Scene(analysis, opening or 0, stage)
    answers, plan = answers_of(scene.whole, opening, stage), plan_of(scene, layout)
    # The whole site's utilisation may be a neighbour's, while the figures round it are the main opening's.
    is_whole_site = analysis.neighbours and opening is None and stage is None
    renamed = {"utilisation": "Site's highest utilisation"} if is_whole_site else {}
    shown = [each for each in answers.after_the_verdict if each.value is not None]
    facts = [*_subject(scene), *(f"{renamed.get(each.key, each.label)} {each.text}" for each in shown)]
    footnote = " ".join([_inputs(scene), *_conventions(scene, answers)])
    heading = title or ("Ground movement" if scene.kind == "volume_loss" else "Stress and displacement")
    cautions = [note.message] if (note := analysis.outdated()) else []
    sheet = Sheet(layout, heading, facts, plan.mosaic, plan.height, footnote, [*cautions, *warnings])
    if verdict := answers.verdict:
        sheet = replace(
            sheet,
            verdict=verdict.lead,
            verdict_colour=style.outcome_colour(verdict.tone),
            facts=[*verdict.open_questions[:_MOST_QUESTIONS], *verdict.remarks, *facts],
        )
    return sheet, plan.draw


def report_figures(analysis: Analysis) -> Iterator[tuple[str, Figure]]:
    """The panels that bear on the checks, in groups with a caption each, at the width of a page's text."""
    scenes = [Scene(analysis, index) for index in range(len(analysis.openings))]
    plans: list[tuple[str, PanelPlan]] = []
    if analysis.peck:
        caption = "The ground surface at the end. A shaded band lies over each opening."
        if any(each.worst for each in analysis.buildings):
            caption += " Each building is labelled with its worst category in any state."
        plans.append((caption, surface_plan(scenes[0])))
    # The stress and the shape that a volume loss forces on a wall are not those of real ground.
    for scene in (each for each in scenes if each.kind != "volume_loss"):
        name = f"Opening {scene.index}, {scene.opening.name}," if len(scenes) > 1 else "The opening"
        plans.append((f"{name} at the end{_against_the_verdict(scene)}.", opening_plan(scene)))
    if any(each.kind == "bare" for each in scenes) and not any(each.opening.volume_loss for each in scenes):
        plans.append(("The ground at the end, to true scale.", site_plan(scenes[0])))
    yield from ((caption, panels_alone(plan.mosaic, plan.height, plan.draw)) for caption, plan in plans)
    yield from governing_figures(analysis)


def _against_the_verdict(scene: Scene) -> str:
    if not scene.bending_check:
        return ""
    return (
        ", as it was given, and without load factors. The interaction diagram has the ring's design forces "
        "at its worst stage, and circles the point that governs in any state that the verdict tries"
    )


def _subject(scene: Scene) -> list[str]:
    """Which opening and stage the figures are of, where there is a choice."""
    sentences = [f"Opening {scene.index}: {scene.opening.name}"] if len(scene.openings) > 1 else []
    if scene.stage is not None:
        sentences.append(f"After {stage_name(scene.whole, scene.stage)}")
    return sentences


def _inputs(scene: Scene) -> str:
    """Those of the ground and of this opening. The section shows the loads and the other openings."""
    own = ("support_pressure", "lining", "volume_loss", *(["stage"] if scene.index else []))
    options = scene.analysis.options.model_copy(update={name: getattr(scene.opening, name) for name in own})
    given = inputs_given({"analysis": options.model_dump()}, scene.unit)
    # A load that is 0 by default, and was left so, needs no mention.
    stated = [each for each in given if not (each.item or (each.is_default and each.input.default == 0))]
    return "; ".join(f"{each.input.label} {each.text}" for each in stated) + "."


def _conventions(scene: Scene, answers: Answers) -> list[str]:
    summary, shows_stress = scene.summary, scene.kind != "volume_loss"
    drawn = [topic for topic in answers.topics if topic.key in _DRAWN_TOPICS and topic.note]
    sentences = [topic.note for topic in drawn if shows_stress or topic.key != "wall"]
    if summary.datum_distance:
        sentences.append(
            f"The datum is the surface {rounded(summary.datum_distance)} {scene.unit} to each side."
        )
    if shows_stress:
        sentences.append("Stresses include the initial ones.")
        if summary.sharp_corners:
            corners = counted(summary.sharp_corners, "sharp corner")
            sentences.append(f"Peaks and scales leave out {corners}, where stress is infinite.")
    return [*sentences, answers.statement] if answers.statement else sentences
