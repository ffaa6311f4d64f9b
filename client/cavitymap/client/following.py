"""The client's calls that follow, find and end jobs."""

from collections.abc import Iterable, Iterator

from cavitymap.client.paths import JobOrId, id_of, job_path
from cavitymap.client.polling import LONG_POLL_SECONDS, PROGRESS_SECONDS, Progress, on_change, rounds
from cavitymap.client.transport import Calls
from cavitymap.models import Job, Status

# Jobs end roughly in the order sent, so a round of polls stops after this many that have not.
_LOOK_AHEAD = 8


class FollowingCalls(Calls):
    def get(self, job_id: JobOrId, *, wait: int = 0) -> Job:
        """Fetch a job.

        Args:
            job_id: The job, or its id.
            wait: The seconds to wait for it to end, up to 60.

        Returns:
            The job as it then stands.
        """
        return Job.model_validate_json(self._transport.get(job_path(job_id), wait=wait))

    def wait(self, job_id: JobOrId, timeout: float | None = None) -> Job:
        """Wait for a job to end.

        Args:
            job_id: The job, or its id.
            timeout: The most seconds to wait. None waits for as long as it takes.

        Returns:
            The job, however it ended. Check its `status`, since a failed job is not raised.

        Raises:
            TimeoutError: The time ran out. The job goes on.
        """
        for seconds in rounds(timeout, LONG_POLL_SECONDS):
            if (job := self.get(job_id, wait=seconds)).ended:
                return job
        raise TimeoutError(f"Job {job.id} is still {job.status} after {timeout:g} s.")

    def wait_all(
        self, jobs: Iterable[JobOrId], timeout: float | None = None, *, progress: Progress | None = None
    ) -> list[Job]:
        """Wait for several jobs to end.

        Args:
            jobs: The jobs, or their ids.
            timeout: The most seconds to wait. None waits for as long as it takes.
            progress: Called as `progress(ended, total)` whenever the count changes.

        Returns:
            The jobs in the order given, however they ended.

        Raises:
            TimeoutError: The time ran out. The jobs go on.
        """
        given = list(jobs)
        ids = [*map(id_of, given)]
        ended = {job.id: job for job in given if isinstance(job, Job) and job.ended}
        total = len(set(ids))
        report = on_change(progress)
        report(len(ended), total)
        for seconds in rounds(timeout, PROGRESS_SECONDS):
            for job in self._newly_ended([each for each in dict.fromkeys(ids) if each not in ended], seconds):
                ended[job.id] = job
                report(len(ended), total)
            if len(ended) == total:
                return [ended[each] for each in ids]
        raise TimeoutError(
            f"{total - len(ended)} of {total} jobs have not been seen to end in {timeout:g} s."
        )

    def jobs(
        self,
        *,
        group: str | None = None,
        status: Status | None = None,
        name: str | None = None,
        tolerance_met: bool | None = None,
        has_warnings: bool | None = None,
        page_size: int = 100,
    ) -> Iterator[Job]:
        """Find your jobs.

        Args:
            group: Only those of this group.
            status: Only those with this status.
            name: Only those with exactly this name.
            tolerance_met: Only those that succeeded, and met or missed their tolerance.
            has_warnings: Only those whose result has a warning, or only the others.
            page_size: How many to fetch at a time.

        Returns:
            The jobs that pass every filter, newest first. Each page is fetched when it is reached.
        """
        filters = {"group": group, "status": status, "name": name}
        given = filters | {"tolerance_met": tolerance_met, "has_warnings": has_warnings}
        wanted = {name: value for name, value in given.items() if value is not None}
        listed = map(Job.model_validate, self._transport.pages("/v1/jobs", wanted | {"limit": page_size}))
        # An older service ignores a filter that it does not know, and the caller may delete what we return.
        return (job for job in listed if wanted.items() <= _filtered_facts(job).items())

    def cancel(self, job_id: JobOrId) -> Job:
        """Stop a job.

        Args:
            job_id: The job, or its id.

        Returns:
            The job. One that had already ended is unchanged.
        """
        return Job.model_validate_json(self._transport.post(f"{job_path(job_id)}/cancel"))

    def delete(self, job_id: JobOrId) -> None:
        """Stop a job, and remove it with its result.

        Args:
            job_id: The job, or its id.
        """
        self._transport.delete(job_path(job_id))

    def _newly_ended(self, ids: Iterable[str], wait: int) -> Iterator[Job]:
        """Waits only for the first job that has not ended."""
        unfinished = 0
        for job_id in ids:
            job = self.get(job_id, wait=0 if unfinished else wait)
            if job.ended:
                wait = 0
                yield job
            elif (unfinished := unfinished + 1) == _LOOK_AHEAD:
                return


def _filtered_facts(job: Job) -> dict[str, object]:
    result = job.result
    return {
        "group": job.group,
        "status": job.status,
        "name": job.name,
        "tolerance_met": result.fit.tolerance_met if result else None,
        "has_warnings": bool(result and any(note.level == "warning" for note in result.notes)),
    }
