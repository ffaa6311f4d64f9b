"""Writing results to disk."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from app.cli.fitting.outcomes import Outcome
from app.cli.fitting.plan import Task


def save(path: Path, chunks: Iterable[bytes]) -> None:
    """Write the whole file, or leave what was there."""
    if path.exists() and not path.is_file():
        # A pipe or a device is written to, never replaced.
        path.write_bytes(b"".join(chunks))
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".cavitymap-{os.urandom(6).hex()}")
    try:
        with draft.open("wb") as file:
            file.writelines(chunks)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def cannot_write(path: Path, error: OSError) -> str:
    return f"Cannot write {path}: {error.strerror or error}. Close it if it is open, or choose another path."


def save_exports(task: Task, outcome: Outcome, render: Callable[[str, Path], bytes]) -> Outcome:
    """Write the task's exports. A fit that failed has only its trace to give."""
    for path, export in task.exports.items():
        if outcome.result or export.startswith("trace."):
            content = render(export, path)
            try:
                save(path, [content])
            except OSError as error:
                earlier = outcome.error or {"code": "not_written", "message": ""}
                message = f"{earlier['message']} {cannot_write(path, error)}"
                outcome = outcome.with_error(earlier["code"], message.strip())
    return outcome
