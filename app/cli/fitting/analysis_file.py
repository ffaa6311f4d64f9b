"""The file of `--analysis`: a request's `analysis` as JSON or TOML."""

import json
import tomllib
from pathlib import Path
from typing import Any

from typer import BadParameter

_LARGEST_ANALYSIS_FILE = 1 << 16


def read_analysis(path: Path) -> dict[str, Any]:
    def refusal(problem: str) -> BadParameter:
        return BadParameter(f"{path} {problem}.", param_hint="--analysis")

    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_ANALYSIS_FILE + 1)
    except OSError as error:
        raise refusal(f"cannot be read: {error.strerror or error}") from None
    if len(data) > _LARGEST_ANALYSIS_FILE:
        raise refusal("is too large. It should hold the ground's properties, and no outline")
    # Only a comment can hold anything but ASCII, so the code page does not matter.
    text = data.decode(json.detect_encoding(data), errors="replace")
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise refusal(f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    if isinstance(document, dict) and set(document) == {"analysis"}:
        document = document["analysis"]
    if not isinstance(document, dict):
        raise refusal('should hold an object such as {"ground": {"unit_weight": 20, ...}}')
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"{key!r} is given twice")
        members[key] = value
    return members
