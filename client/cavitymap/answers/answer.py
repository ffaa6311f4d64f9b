"""A result in an engineer's words: ordered, labelled and formatted, ready to be drawn."""

from typing import Literal

from pydantic import BaseModel, Field

Tone = Literal["doubtful", "failed"]


class Answer(BaseModel):
    """One figure. Its words are for people and may change, while `key` and `value` are for programs."""

    key: str = Field(
        description="A stable name, which is also that of its column in a group's table. That of a "
        "building, a neighbour or a stage has a prefix, as in `opening_1.largest_moment`."
    )
    label: str
    value: int | float | str | None = Field(description="As in the result. Null where there is none of it.")
    figure: str = Field(description="The value in `unit`, with no more digits than it deserves.")
    unit: str = Field(description="Of `figure`, and empty if it has none. Movements are in mm or inches.")
    uncertainty: str | None = Field(description="The estimated error of `figure`, in the same unit.")
    text: str = Field(description="The figure with its uncertainty and its unit.")
    detail: str = Field(description="Where it occurs and how to read it. It may be empty.")
    tone: Tone | None = Field(description="Set if the figure is past a limit.")
    headline: bool = Field(description="Whether it is one of the few to show first.")


class Topic(BaseModel):
    """The answers on one subject."""

    key: str
    title: str
    note: str = Field(description="How to read its answers, in whole sentences. It may be empty.")
    answers: list[Answer]


class WorkingLine(BaseModel):
    """One step of a check's working, with its numbers to five significant digits."""

    symbol: str = Field(description="An underscore begins a subscript.")
    meaning: str
    formula: str | None = Field(description="In the symbols before it. Null if the value is given.")
    numbers: str | None = Field(description="The formula with the numbers put in, if that says any more.")
    figure: str = Field(description="What it comes to.")
    unit: str
    text: str = Field(description="The whole line, as `symbol = formula = numbers = figure unit`.")


class CheckRow(BaseModel):
    """One check of the verdict, in the state where it is worst."""

    kind: str = Field(description="As in the result.")
    label: str = Field(description="The kind, for people.")
    subject: str = Field(description="The name of the opening or the building.")
    opening: int | None = Field(description="The subject's number, where 0 is the main one.")
    building: int | None = Field(description="The subject's index in `buildings`.")
    ratio: float = Field(description="As in the result. Show `figure` instead.")
    figure: str = Field(description="The ratio, or `Not judged` where a low one would prove nothing.")
    result: str = Field(description="`Passes`, `Fails` or `Not judged`.")
    tone: Tone | None
    judged: bool
    state: str = Field(description='When it is worst, in words such as "after stage 2, with a gap".')
    x: float
    y: float
    source: str = Field(description="The clause or the method.")
    remarks: list[str] = Field(description="What a checker should know beside its working.")
    working: list[WorkingLine]


class BuildingRow(BaseModel):
    """One building, in the state that strains it most."""

    name: str
    judged: bool
    category: int | None = Field(description="Burland's. Null where `damage` is `Not judged`.")
    damage: str = Field(description="The category with its words, or `Not judged`.")
    ratio: str = Field(description="The `figure` of its check.")
    tone: Tone | None
    state: str
    strain: str = Field(description="The tensile strain in that state, with its unit.")
    settlement: str = Field(description="On the final trough, with its unit.")
    slope: str = Field(description="On the final trough.")
    detail: str = Field(description="Those four in one line.")


class WordedVerdict(BaseModel):
    """The verdict of the whole site, whichever opening or stage is chosen."""

    outcome: Literal["passes", "fails", "incomplete"]
    title: str = Field(description="The outcome, for people.")
    tone: Tone | None = Field(description="Null only if it passes, and no building was left out.")
    lead: str = Field(description="One sentence with the outcome, and the governing check, ratio and state.")
    governing: int | None = Field(description="Its index in `checks`. Null if nothing could be judged.")
    checks: list[CheckRow] = Field(description="The highest ratio is first.")
    buildings: list[BuildingRow] = Field(description="In the order given.")
    open_questions: list[str] = Field(description="What keeps it from passing. Show them with the lead.")
    not_checked: list[str] = Field(description="What else is not judged, without the open questions.")
    remarks: list[str] = Field(description="What must stand beside the verdict, such as a default K.")


class Answers(BaseModel):
    """All that a result says, with what matters most first."""

    verdict: WordedVerdict | None = Field(
        default=None, description="Show it first. Null if the result has no verdict."
    )
    headlines: list[Answer] = Field(
        description="The few answers to show next. With a verdict the first is `outcome`, which repeats its "
        "lead for a reader that shows only these."
    )
    topics: list[Topic]
    statement: str | None = Field(description="What the design checks leave out. Show it once, if it is set.")
    warnings: list[str] = Field(default=[], description="The messages of the result's warnings.")
    checks_outdated: bool = Field(
        default=False, description="True if an earlier release ran it, and today's would give it a verdict."
    )

    @property
    def after_the_verdict(self) -> list[Answer]:
        """The headlines for a front end that has already shown the `verdict`."""
        return [answer for answer in self.headlines if not (self.verdict and answer.key == "outcome")]
