"""Buildings need a volume loss. A study that has none is refused once, and not job by job."""

from collections.abc import Sequence

from app.formats.readers import Reading, draft_request
from app.intake.faults import InvalidRequest
from app.intake.given import Given
from app.intake.sections import NamedSection
from cavitymap.models.cases import Variation
from cavitymap.models.paths import value_at
from solver.checks.refusals import no_trough


def check_troughs(given: Given, sections: Sequence[NamedSection], variations: Sequence[Variation]) -> None:
    """Raises InputError if there are buildings, and no opening of any job loses volume."""
    if not (given.buildings or value_at(given.fields, ("analysis", "buildings"))):
        return
    readings = [each.reading for each in sections] or [Reading({"profile": {}})]
    requests = (draft_request(each, given.fields, v) for each in readings if each for v in variations)
    if any(readings) and not any(_loses_volume(each.get("analysis")) for each in requests):
        fault = no_trough()
        fault.path = ("buildings",) if given.buildings else fault.path
        raise InvalidRequest([fault])


def _loses_volume(analysis: object) -> bool:
    neighbours = value_at(analysis, ("neighbours",))
    openings = [analysis, *(neighbours if isinstance(neighbours, list | tuple) else ())]
    return any(value_at(each, ("volume_loss",)) is not None for each in openings)
