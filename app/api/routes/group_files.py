"""Making a group's table or picture in a helper.

A group's results may not fit in memory, so they go to the helper in one file and come back in another.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, Response
from fastapi.responses import StreamingResponse
from pydantic_core import from_json

from app.api.offload import offload
from app.api.problems import Problem
from app.api.routes.downloads import labels
from app.formats import exports
from app.store.groups import Group
from cavitymap.models.pictures import Format

Writer = Callable[[Iterable[exports.Section]], Iterable[bytes]]

_CHUNK_BYTES = 1 << 20
# Reading a large group takes seconds, and must not use up the threads and connections that polls need.
_READERS = CapacityLimiter(2)
_CURE = "The quickest form of a group is sections.csv?coefficients=false. For more, have the limit raised."


def _scratch() -> Iterator[Path]:
    """A folder that lasts until the answer has been sent."""
    with TemporaryDirectory(prefix="cavitymap-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


Scratch = Annotated[Path, Depends(_scratch)]


async def group_file(group: Group, scratch: Path, ending: str, write: Writer, slow: bool = False) -> Response:
    """`write` must pickle. `slow` is as for `offload`."""
    source, target = scratch / "jobs", scratch / ending
    size = await to_thread.run_sync(_put_by, group, source, limiter=_READERS)
    try:
        length = await offload(partial(_convert, source, target, write), size, slow)
    except Problem as problem:
        if problem.code in ("too_much_work", "too_much_memory"):
            problem.detail = f"{problem.detail.partition('. ')[0]}. {_CURE}"
        raise
    response = StreamingResponse(_chunks_of(target), **labels(exports.download_name(group.name, ending)))
    response.headers["Content-Length"] = str(length)
    return response


def draw_group(format: Format, title: str, sections: Iterable[exports.Section]) -> list[bytes]:
    from app.pictures import draw_drive

    return [draw_drive(exports.section_rows(sections), format, title)]


def _put_by(group: Group, path: Path) -> int:
    with path.open("wb") as file:
        for job in group.sections():
            pickle.dump(job, file)
        return file.tell()


def _sections_in(path: Path) -> Iterator[exports.Section]:
    with path.open("rb") as file:
        while file.peek(1):
            job = pickle.load(file)
            documents = {name: from_json(job[name] or "null") for name in ("metadata", "error", "result")}
            yield exports.Section(**job | documents)


def _convert(source: Path, target: Path, write: Writer) -> int:
    with target.open("wb") as file:
        file.writelines(write(_sections_in(source)))
        return file.tell()


def _chunks_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, _CHUNK_BYTES), b"")
