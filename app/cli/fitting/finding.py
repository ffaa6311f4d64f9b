"""The flags that ask for a verdict: `--find`, which seeks the values that pass, and `--require-pass`."""

from collections.abc import Iterator, Sequence

from typer import BadParameter

from app.cli.fitting.display import warn
from app.cli.fitting.flags import Flags
from app.cli.fitting.outcomes import ExitCode, Outcome, open_questions, verdict_on_all
from app.cli.request_flags import flag
from app.formats.exports import Sought, passing_of
from app.intake import Given
from cavitymap.answers.entry import is_from_an_earlier_release
from cavitymap.answers.numbers import counted
from cavitymap.models.passing import Passing
from cavitymap.models.paths import dotted
from solver import InputError

# The second bore is the last neighbour, and these are its flags' places in it.
_OF_THE_TWIN = {"twin_offset": "offset.0", "twin_stage": "stage"}
_Case = tuple[object, ...]
_OF_A_VERDICT: dict[str | None, ExitCode] = {"passes": ExitCode.OK, "fails": ExitCode.VERDICT_FAILS}


def sought_by(flags: Flags, given: Given) -> Sought | None:
    """The input that `--find` names, as its flag does or by its dotted path."""
    if flags["find"] is None:
        if flags["passing_plot"]:
            raise BadParameter("it needs --find, which names the input.", param_hint="--passing-plot")
        return None
    name = flags["find"].removeprefix("--").replace("-", "_")
    if name in _OF_THE_TWIN:
        if not flags["twin_offset"]:
            raise BadParameter("there is no second bore. Give --twin-offset its values.", param_hint="--find")
        name = f"analysis.neighbours.{len(given.fields['analysis']['neighbours']) - 1}.{_OF_THE_TWIN[name]}"
    try:
        sought = Sought.named(name)
    except InputError as error:
        raise BadParameter(error.message, param_hint="--find") from None
    may_vary_in_a_file = given.cases or (flags["files"] and not given.vary)
    if not (may_vary_in_a_file or dotted(sought.path) in (given.vary or {})):
        is_flagged = sought.described.name in flags and sought.path == sought.described.path
        own = flag(sought.described.name) if is_flagged else "it"
        message = f"give {own} the values to try, as a list or as a range such as 0.2:0.5:0.025."
        raise BadParameter(message, param_hint="--find")
    return sought


def passing_in(outcomes: Sequence[Outcome], sought: Sought) -> Passing | None:
    """None, after a warning, if no section has the input or the run was refused before it was split."""
    if len(outcomes) == 1 and outcomes[0].status == "refused":
        return None
    try:
        return passing_of((each.as_section() for each in outcomes), sought)
    except InputError as error:
        warn(f"--find: {error.message}")
        return None


def section_codes(outcomes: Sequence[Outcome], sought: Sought | None) -> Iterator[ExitCode]:
    """In a search, a value that is refused just does not pass, if the same case ran with another value."""
    ran = {_case_of(each, sought) for each in outcomes if each.result} if sought else set()
    for each in outcomes:
        if not (sought and each.status == "refused" and _is_its_values_own(each, sought, ran)):
            yield each.exit_code


def verdict_code(outcomes: Sequence[Outcome], passing: Passing | None) -> ExitCode:
    """Every section must pass, or in a search every chainage must have a value that does."""
    verdict = passing.outcome if passing else verdict_on_all(outcomes)
    for question in open_questions(outcomes):
        warn(f"--require-pass: {question}")
    if outdated := sum(is_from_an_earlier_release(each.result or {}) for each in outcomes):
        warn(
            f"--require-pass: the server is too old to give a verdict on {counted(outdated, 'section')}. "
            "Upgrade it and its workers to 0.4.0 or later, or leave out --url."
        )
    unjudged = [
        each
        for each in outcomes
        if each.result and not (each.verdict or is_from_an_earlier_release(each.result))
    ]
    if not passing and (count := sum(not (verdict and each.has_nothing_to_check) for each in unjudged)):
        warn(f"--require-pass: no check applies to {counted(count, 'section')}, so there is no verdict.")
    return _OF_A_VERDICT.get(verdict, ExitCode.NOT_JUDGED)


def _is_its_values_own(refusal: Outcome, sought: Sought, ran: set[_Case]) -> bool:
    return sought.value_in_name(refusal.name) is not None and _case_of(refusal, sought) in ran


def _case_of(outcome: Outcome, sought: Sought) -> _Case:
    """A refused section keeps no request, so only its labels tell what else it was given."""
    return outcome.file, outcome.chainage, *sought.rest_of_name(outcome.name)
