"""A schedule as the rows of a workbook's sheet."""

from app.formats.exports.groups.sheets import FurtherSheet, SheetRow
from cavitymap.answers import Tone
from cavitymap.answers.verdicts import OUTCOME_TONES
from cavitymap.models.passing import Passing, Stretch

_WIDTHS = (15, 15, 32, 12, 12, 70, 10, 44, 70, 60)


def schedule_sheet(passing: Passing) -> FurtherSheet:
    """The lead, a header, a row for each stretch, and after a blank row what must stand beside them."""
    (_, values, governs), *_ = passing.rows()
    header = [
        "From chainage",
        "To chainage",
        values,
        "Least",
        "Greatest",
        governs,
        "Ratio",
        "In job",
        "A higher ratio among those that pass",
        "Warnings",
    ]
    notes = [SheetRow([each], "doubtful") for each in passing.warnings]
    notes += [SheetRow([each]) for each in passing.remarks]
    lead = SheetRow([passing.lead], OUTCOME_TONES[passing.outcome])
    rows = [lead, SheetRow([*header], "header"), *map(_row, passing.schedule), SheetRow([]), *notes]
    return FurtherSheet("schedule", _WIDTHS, rows)


def _row(stretch: Stretch) -> SheetRow:
    governing = stretch.governing
    ends = [each.value if each else None for each in (stretch.least, stretch.greatest)]
    cells = [stretch.start, stretch.end, stretch.passing, *ends, stretch.governed_by]
    cells += [governing.ratio, governing.name] if governing else [None, None]
    is_doubtful = stretch.not_judged or stretch.warnings
    look: Tone | None = "failed" if stretch.fails else "doubtful" if is_doubtful else None
    return SheetRow([*cells, stretch.highest_ratio, " ".join(stretch.warnings)], look)
