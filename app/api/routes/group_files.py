"""Making a group's table or picture in a helper.

A group's results may not fit in memory, so they go to the helper in a file. A table comes back in another.
"""

import hashlib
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

from app.api.offload import Answer, offload
from app.api.process_pool import OverLimit
from app.api.routes.downloads import download, labels
from app.api.routes.recent_pictures import drawn_once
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


async def group_table(
    group: Group, scratch: Path, ending: str, write: Writer, slow: bool = False
) -> Response:
    """`write` must pickle. `slow` is as for `offload`."""
    source, target = await _put_by(group, scratch), scratch / ending
    length = await _offload_on(source, partial(_convert, source, target, write), slow)
    response = StreamingResponse(_chunks_of(target), **labels(exports.download_name(group.name, ending)))
    response.headers["Content-Length"] = str(length)
    return response


async def group_picture(group: Group, scratch: Path, format: Format) -> Response:
    source, ending = await _put_by(group, scratch), f"plot.{format}"
    # A group changes, so its picture is known by the jobs that it shows.
    key = (group.name, ending, await to_thread.run_sync(_digest_of, source, limiter=_READERS))
    draw = partial(_offload_on, source, partial(_draw, source, format, group.name), slow=True)
    return download(group.name, ending, await drawn_once(key, draw))


async def _offload_on(source: Path, work: Callable[[], Answer], slow: bool) -> Answer:
    try:
        return await offload(work, source.stat().st_size, slow)
    except OverLimit as problem:
        raise problem.with_cure(_CURE) from None


async def _put_by(group: Group, scratch: Path) -> Path:
    def write() -> None:
        with path.open("wb") as file:
            for job in group.sections():
                pickle.dump(job, file)

    path = scratch / "jobs"
    await to_thread.run_sync(write, limiter=_READERS)
    return path


def _digest_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _draw(source: Path, format: Format, title: str) -> bytes:
    from app.pictures import draw_drive

    return draw_drive(exports.section_rows(_sections_in(source)), format, title)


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
