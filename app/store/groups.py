"""Reading a group of jobs as one thing. Counting and ranking need only the group's index."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any, NamedTuple, get_args

import sqlalchemy as sa
from pydantic_core import from_json

from app.store.database import Database
from app.store.digests import OPEN, UNCHECKED, ranks_of
from app.store.tables import MISSED, WARNED, chunks, digests, jobs, payloads
from cavitymap.answers.drives import outcome_of_a_drive, questions_of_the_drive
from cavitymap.answers.governing import RANKINGS, GoverningSection, governing_of
from cavitymap.models import Note, Status, limits
from cavitymap.models.groups import NAMED_SECTIONS, FailedSection, GroupCounts, GroupSummary, WorstFit
from cavitymap.models.verdicts import Outcome

# Writing these columns as expressions keeps the planner off the status index and the primary key, which are
# far longer than the group's index.
_STATUS = jobs.c.status.concat(sa.literal_column("''"))
_NUMBER = jobs.c.number + sa.literal_column("0")
_UNFINISHED = _STATUS.in_(("queued", "running"))
_IS_OPEN = jobs.c.outcome.endswith(OPEN)

_COUNTS = sa.select(
    jobs.c.group_name,
    _STATUS.label("status"),
    sa.func.count().label("jobs"),
    sa.func.count().filter(MISSED).label("missed"),
    sa.func.count().filter(WARNED).label("warned"),
    sa.func.count().filter(jobs.c.attempts == 0).label("never_tried"),
    sa.func.count().filter(_IS_OPEN).label("open"),
    *(
        sa.func.count().filter(jobs.c.outcome.in_((each, each + OPEN))).label(each)
        for each in (*get_args(Outcome), UNCHECKED)
    ),
).group_by(jobs.c.group_name, _STATUS)
# A worker of an earlier release ends a job without ranking it.
_UNRANKED = sa.and_(_STATUS.in_(["succeeded"]), jobs.c.settlement.is_(None))
_COUNTS_AND_RANKS = _COUNTS.add_columns(
    sa.func.count().filter(_UNRANKED).label("unranked"),
    *(sa.func.count(jobs.c[name]).label(name) for name in RANKINGS),
)
_WORST_FIRST = (jobs.c.tolerance_met, jobs.c.warnings == 0, jobs.c.error_ratio.desc().nulls_last(), _NUMBER)
_RANK = sa.update(jobs).where(jobs.c.number == sa.bindparam("ranked"))
_RANKED_AT_ONCE = 100


def _of_the_job(column: sa.Column[str]) -> sa.ScalarSelect[str]:
    return sa.select(column).where(column.table.c.job_id == jobs.c.id).scalar_subquery()


# The whole text is read only for a job that has no digest.
_RESULT = sa.cast(jobs.c.result, sa.Text)
_RESULT_DIGEST = sa.func.coalesce(_of_the_job(digests.c.result), _RESULT)
_REQUEST_DIGEST = sa.func.coalesce(_of_the_job(digests.c.request), _of_the_job(payloads.c.request))
_MEMBERS = sa.select(jobs.c.number, jobs.c.status, jobs.c.chainage)
_IDENTIFIERS = sa.select(jobs.c.number, jobs.c.id.label("job"), jobs.c.name)


def _documents(with_series: bool) -> list[sa.Label[str]]:
    return [
        *(sa.cast(jobs.c[name], sa.Text).label(name) for name in ("metadata", "error")),
        (_RESULT if with_series else _RESULT_DIGEST).label("result"),
        _REQUEST_DIGEST.label("request"),
    ]


class Member(NamedTuple):
    """A job of a group. `number` is the key of its row."""

    number: int
    status: str
    chainage: float | None


@dataclass(frozen=True)
class Group:
    """One owner's jobs that share a group name. With `latest`, only the last job of each name counts."""

    database: Database
    owner: str
    name: str
    latest: bool = False

    def exists(self) -> bool:
        # BETWEEN favours the index. With `=`, a planner may scan the table, expecting an early match.
        members = jobs.c.owner == self.owner, jobs.c.group_name.between(self.name, self.name)
        first = sa.select(jobs.c.number).where(*members).order_by(jobs.c.group_name).limit(1)
        return bool(self.database.read(first))

    def summary(self) -> GroupSummary | None:
        if not (count_rows := self.database.read(_COUNTS_AND_RANKS.where(*self._members()))):
            return None
        figures = _count_fields(self.name, count_rows)
        counts = figures["counts"]
        worst = self._first("succeeded", *_WORST_FIRST) if counts["succeeded"] else []
        failures = self._first("failed", _NUMBER) if counts["failed"] else []
        return GroupSummary(
            **figures,
            open_questions=self._open_questions() if any(row.open for row in count_rows) else [],
            governing=self._governing(count_rows),
            worst=[*map(_worst_fit, self._summary_rows(worst))],
            failures=[*map(_failure, self._summary_rows(failures))],
        )

    def numbers(self, unfinished: bool = False) -> list[int]:
        """The keys of its jobs' rows, in the order of submission."""
        query = sa.select(jobs.c.number).where(*self._members()).order_by(_NUMBER)
        if unfinished:
            query = query.where(_UNFINISHED)
        return [row.number for row in self.database.read(query)]

    def last_unfinished(self) -> str | None:
        """The id of the job that is likely to end last."""
        last = sa.select(sa.func.max(_NUMBER)).where(*self._members(), _UNFINISHED)
        rows = self.database.read(sa.select(jobs.c.id).where(jobs.c.number == last.scalar_subquery()))
        return rows[0].id if rows else None

    def in_table_order(self) -> list[Member]:
        """Its jobs as they stand now, by chainage. Those without one follow in the order of submission."""
        query = _MEMBERS.where(*self._members())
        rows = self.database.read(query.order_by(jobs.c.chainage.nulls_last(), _NUMBER))
        return [*map(Member._make, rows)]

    def members_with(self, ids: Sequence[str | None]) -> list[Member]:
        """Those of its jobs that have these ids."""
        return [*map(Member._make, self.database.read(_MEMBERS.where(*self._members(), jobs.c.id.in_(ids))))]

    def in_pages(self, members: Sequence[Member], with_series: bool = False) -> list[list[Member]]:
        """Split them so that the `sections` of each part fit a page's bytes, unless it is one job alone."""
        lengths = (sa.func.coalesce(sa.func.length(each), 0) for each in _documents(with_series))
        query = sa.select(jobs.c.number, reduce(add, lengths))
        sizes = dict(self.database.read(query.where(jobs.c.number.in_([each.number for each in members]))))
        pages: list[list[Member]] = []
        room = 0
        for member in members:
            if (size := sizes.get(member.number, 0)) > room or not pages:
                pages.append([])
                room = limits.MAX_PAGE_BYTES
            pages[-1].append(member)
            room -= size
        return pages

    def sections(self, members: Sequence[Member], with_series: bool = False) -> list[dict[str, Any]]:
        """The rows of these jobs as they were when listed, without any since deleted. JSON stays as text."""
        query = _IDENTIFIERS.add_columns(*_documents(with_series))
        rows = self.database.read(query.where(jobs.c.number.in_([member.number for member in members])))
        found = {row.number: row._asdict() for row in rows}
        sections = []
        for number, status, chainage in members:
            if section := found.get(number):
                del section["number"]
                later = {} if status in ("succeeded", "failed") else {"result": None, "error": None}
                sections.append(section | later | {"status": status, "chainage": chainage})
        return sections

    def _members(self) -> list[sa.ColumnElement[bool]]:
        members = [jobs.c.owner == self.owner, jobs.c.group_name == self.name]
        if not self.latest:
            return members
        unnamed = sa.case((jobs.c.name.is_(None), jobs.c.number))
        kept = sa.select(sa.func.max(jobs.c.number)).where(*members).group_by(jobs.c.name, unnamed)
        # COALESCE makes it a test on the group's index, where a join would look up each job by its key.
        return [*members, sa.func.coalesce(jobs.c.number.in_(kept.correlate(None)), False)]

    def _open_questions(self) -> list[str]:
        """The jobs of one chainage have the same ones, so only one job of each is read."""
        first = sa.func.min(_NUMBER)
        places = sa.select(first).where(*self._members(), _IS_OPEN).group_by(jobs.c.chainage).order_by(first)
        rows = self._summary_rows([number for (number,) in self.database.read(places.limit(NAMED_SECTIONS))])
        return [*dict.fromkeys(each for row in rows for each in questions_of_the_drive(row["result"]))]

    def _governing(self, count_rows: Sequence[Any]) -> list[GoverningSection]:
        if has_unranked := any(row.unranked for row in count_rows):
            self._rank_the_rest()
        numbers = {
            number
            for name in RANKINGS
            if has_unranked or any(row._mapping[name] for row in count_rows)
            for number in self._first("succeeded", jobs.c[name].desc().nulls_last(), _NUMBER, most=1)
        }
        labels = ("job", "name", "chainage")
        rows = self._summary_rows(sorted(numbers))
        return governing_of([({name: row[name] for name in labels}, row["result"]) for row in rows])

    def _rank_the_rest(self) -> None:
        unranked = [*map(Member._make, self.database.read(_MEMBERS.where(*self._members(), _UNRANKED)))]
        for page in (page for some in chunks(unranked, _RANKED_AT_ONCE) for page in self.in_pages(some)):
            rows = self._summary_rows([member.number for member in page])
            if ranks := [ranks_of(row["result"]) | {"ranked": row["number"]} for row in rows]:
                with self.database.transaction() as connection:
                    connection.execute(_RANK, ranks)

    def _first(self, status: Status, *order: sa.ColumnElement[Any], most: int = NAMED_SECTIONS) -> list[int]:
        """The row numbers of the first jobs in this order.

        The index alone ranks them, so no result is read.
        """
        ranked = sa.select(jobs.c.number).where(*self._members(), _STATUS.in_([status])).order_by(*order)
        return [row.number for row in self.database.read(ranked.limit(most))]

    def _summary_rows(self, numbers: Sequence[int]) -> list[dict[str, Any]]:
        """The columns that a summary reports for these jobs, in the order given."""
        query = _IDENTIFIERS.add_columns(
            jobs.c.chainage, jobs.c.attempts, jobs.c.error, _RESULT_DIGEST.label("result")
        )
        rows = self.database.read(query.where(jobs.c.number.in_(numbers))) if numbers else []
        rows.sort(key=lambda row: numbers.index(row.number))
        return [row._asdict() | {"result": from_json(row.result or "null")} for row in rows]


def list_groups(
    database: Database, owner: str, after: str, limit: int
) -> tuple[list[GroupCounts], str | None]:
    """Groups in order of name, and the `after` of the next page."""

    def next_name(name: Any) -> sa.ScalarSelect[str]:
        later = sa.select(jobs.c.group_name).where(jobs.c.owner == owner, jobs.c.group_name > name)
        return later.order_by(jobs.c.group_name).limit(1).scalar_subquery()

    # DISTINCT would read every job. This hops along the index from one name to the next.
    hops = sa.select(next_name(after).label("name"), sa.literal_column("0").label("hop")).cte(recursive=True)
    hops = hops.union_all(
        sa.select(next_name(hops.c.name), hops.c.hop + 1).where(hops.c.name.is_not(None), hops.c.hop < limit)
    )
    names = [row.name for row in database.read(sa.select(hops.c.name).order_by(hops.c.hop)) if row.name]
    count_rows = defaultdict(list)
    for row in database.read(_COUNTS.where(jobs.c.owner == owner, jobs.c.group_name.in_(names[:limit]))):
        count_rows[row.group_name].append(row)
    groups = [GroupCounts(**_count_fields(name, count_rows[name])) for name in names if name in count_rows]
    return groups, names[limit - 1] if len(names) > limit else None


def _count_fields(name: str, count_rows: Sequence[Any]) -> dict[str, Any]:
    counts = dict.fromkeys(get_args(Status), 0) | {row.status: row.jobs for row in count_rows}
    outcomes = {each: sum(row._mapping[each] for row in count_rows) for each in get_args(Outcome)}
    total, unchecked = sum(counts.values()), sum(row._mapping[UNCHECKED] for row in count_rows)
    return {
        "group": name,
        "total": total,
        "counts": counts,
        "done": not (counts["queued"] or counts["running"]),
        "tolerance_missed": sum(row.missed for row in count_rows),
        "with_warnings": sum(row.warned for row in count_rows),
        "refused": sum(row.never_tried for row in count_rows if row.status == "failed"),
        "outcomes": outcomes,
        "nothing_to_check": unchecked,
        "outcome": outcome_of_a_drive(outcomes, total - unchecked, any(row.open for row in count_rows)),
    }


def _worst_fit(job: dict[str, Any]) -> WorstFit:
    notes = map(Note.model_validate, job["result"]["notes"])
    warnings = [note.message for note in notes if note.level == "warning"]
    return WorstFit.model_validate(job | job["result"]["fit"] | {"warnings": warnings})


def _failure(job: dict[str, Any]) -> FailedSection:
    return FailedSection.model_validate(job | {"refused": job["attempts"] == 0})
