"""One verdict for a site: every check, over every state, with the worst of each kept.

`states.py` lists the states, and `wall_checks.py` has the table of checks on a wall. A new check on a wall is
one more entry in that table, and one more `CheckKind`. `wall_doubts.py` finds the cases in which passing
proves too little, and `omissions.py` says what the verdict leaves out.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cavitymap.answers.numbers import digits_to_tell_from, rounded
from cavitymap.answers.verdicts import DAMAGE_WORDS
from cavitymap.models.summary import WallSummary
from cavitymap.models.verdicts import BuildingDamage, Check, CheckKind, Outcome, Verdict, WorstDamage
from solver.checks.damage import category_of, check_damage, damage_of
from solver.checks.finding import HIGHEST_RATIO, TIE, Finding, require_numbers
from solver.checks.peck import SummedTrough
from solver.notes import Note
from solver.site.layout import Site
from solver.site.omissions import omissions, open_questions, unmodelled_sources
from solver.site.sequence import SiteState
from solver.site.states import DesignState, building_states
from solver.site.troughs import peck_curves
from solver.site.uncertainty import LARGE_UNCERTAINTY, relative_uncertainty
from solver.site.wall_checks import WALL_CHECKS
from solver.site.wall_doubts import WALL_DOUBTS, CheckedWall, WallDoubt, fails_under_factored_pressure


class _Worst(NamedTuple):
    finding: Finding
    state: DesignState


class Checker:
    """Show it the walls in each state, and then ask for its `verdict`. It checks the buildings by itself.

    Attributes:
        unresolved: The states that could not be solved, each of which leaves the verdict incomplete.
    """

    def __init__(self, site: Site) -> None:
        self._site = site
        self.unresolved: list[DesignState] = []
        # The key is the kind, and the number of the opening or the index of the building.
        self._worst: dict[tuple[CheckKind, int], _Worst] = {}
        self._doubts: dict[tuple[WallDoubt, int], str] = {}
        for state in building_states(site) if site.buildings else ():
            trough = SummedTrough(peck_curves(site, state.stage, state.alone))
            for index, building in enumerate(site.buildings):
                self._keep(
                    "damage",
                    index,
                    check_damage(building, trough, site.ground_level, site.metres_per_unit),
                    state,
                )

    def check_walls(self, state: DesignState, solved: SiteState) -> None:
        """Run every check and every doubt on each wall that has been dug in this state."""
        site = self._site
        for index, wall in solved.walls.items():
            # Forces under a factored pressure must not be factored again, so no check takes them.
            for kind, check in () if state.factored else WALL_CHECKS.items():
                if finding := check(site, solved, index):
                    self._keep(kind, index, finding, state)
            checked = CheckedWall(site, wall, site.sections[index], site.name_in_a_sentence(index))
            for doubt in (fails_under_factored_pressure,) if state.factored else WALL_DOUBTS:
                if (doubt, index) not in self._doubts and (found := doubt(checked)):
                    self._doubts[doubt, index] = found

    def verdict(self, walls: Sequence[WallSummary]) -> Verdict | None:
        """None if no check applies and no question is open. `walls` gives each opening's uncertainty."""
        site, ranked = self._site, self._ranked()
        failed = {index for kind, index, worst in ranked if kind != "damage" and worst.finding.ratio > 1}
        doubts = [doubt for (_, index), doubt in self._doubts.items() if index not in failed]
        questions = [*open_questions(site, self.unresolved), *doubts, *self._within_error(walls)]
        if not (ranked or questions):
            return None
        checks = [self._check(kind, index, worst) for kind, index, worst in ranked]
        outcome: Outcome = "incomplete" if questions else "passes"
        return Verdict(
            outcome="fails" if checks and checks[0].ratio > 1 else outcome,
            checks=checks,
            not_checked=[*questions, *omissions(site, self._without_shear())],
            open_questions=questions,
        )

    def buildings(self, verdict: Verdict | None) -> Iterator[BuildingDamage]:
        """Each building on the final trough, with its worst state from the `verdict`."""
        site = self._site
        checks = {check.building: check for check in verdict.checks} if verdict else {}
        trough = SummedTrough(peck_curves(site, site.stages[-1])) if site.buildings else None
        for index, building in enumerate(site.buildings):
            assert trough
            check = checks[index]
            final = damage_of(building, check.subject, trough)
            strain = max(
                final.tensile_strain or 0, *(step.value for step in check.working if step.symbol == "ε_t")
            )
            category = category_of(strain)
            worst = WorstDamage(
                tensile_strain=strain, category=category, damage=DAMAGE_WORDS[category], state=check.state
            )
            yield final.model_copy(update={"worst": worst, "judged": check.judged})

    def warnings(self) -> Iterator[Note]:
        """One for each check on an opening that fails, and one for all the buildings that do."""
        site, failed = self._site, [each for each in self._ranked() if each[2].finding.ratio > 1]
        damaged = [index for kind, index, _ in failed if kind == "damage"]
        for kind, index, (finding, state) in failed:
            code, failure = finding.failure
            ratio = rounded(finding.ratio, digits_to_tell_from(1, finding.ratio, 3))
            size = f", with a ratio of {ratio}" if finding.ratio < HIGHEST_RATIO else ""
            place = ", ".join(f"{round(each, 2):z.10g}" for each in (finding.place.real, finding.place.imag))
            message = f"{failure} at ({place}) {state.in_words(site)}{size}. "
            if kind != "damage":
                yield Note(
                    code, site.about(index, message + finding.advice(site.wall_path(index))), "warning"
                )
            elif index == damaged[0]:
                others = ", ".join(map(site.building_name, damaged[1:]))
                message += finding.advice(f"analysis.buildings.{index}")
                message += f" These fail too: {others}." if others else ""
                yield Note(code, f"{site.building_name(index)}: " + message, "warning")

    def _within_error(self, walls: Sequence[WallSummary]) -> Iterator[str]:
        """A check that passes by less than a large numerical uncertainty has not been shown to pass."""
        for index, (wall, opening) in enumerate(zip(walls, self._site.openings, strict=True)):
            found = [self._worst.get((kind, index)) for kind in WALL_CHECKS if kind != "uplift"]
            ratio = max((each.finding.ratio for each in found if each), default=0)
            share = relative_uncertainty(wall, opening)
            if share > LARGE_UNCERTAINTY and ratio <= 1 < ratio * (1 + share):
                name = self._site.name_in_a_sentence(index)
                yield f"The analysis of {name} may be out by {share:.0%}, which is more than its margin."

    def _keep(self, kind: CheckKind, index: int, finding: Finding, state: DesignState) -> None:
        """Of states that tie, the first is kept."""
        require_numbers(finding.ratio)
        worst = self._worst.get((kind, index))
        if not worst or finding.ratio > worst.finding.ratio * (1 + TIE):
            self._worst[kind, index] = _Worst(finding, state)

    def _ranked(self) -> list[tuple[CheckKind, int, _Worst]]:
        skipped = {("shear", index) for index in self._without_shear()}
        found = [(*key, worst) for key, worst in self._worst.items() if key not in skipped]
        return sorted(found, key=lambda each: -each[2].finding.ratio)

    def _without_shear(self) -> list[int]:
        """A plain ring that fails in bending has no compressed depth with which to resist shear."""
        return [
            index
            for index, section in enumerate(self._site.sections)
            if section and section.is_plain and self._worst["bending", index].finding.ratio > 1
        ]

    def _check(self, kind: CheckKind, index: int, worst: _Worst) -> Check:
        site, (finding, state), is_building = self._site, worst, kind == "damage"
        working = finding.working()
        movers = unmodelled_sources(site, index) if is_building else ""
        doubts = [f"This is from volume loss alone. It leaves out {movers}."] if movers else []
        return Check(
            kind=kind,
            subject=site.building_name(index) if is_building else site.name(index),
            ratio=finding.ratio,
            state=state.in_words(site),
            x=finding.place.real,
            y=finding.place.imag,
            opening=None if is_building else index,
            building=index if is_building else None,
            judged=not movers,
            source=working.source,
            remarks=doubts + working.remarks,
            working=working.steps,
        )
