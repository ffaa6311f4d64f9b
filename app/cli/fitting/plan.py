"""From the command's arguments to a list of tasks, each with its input and the files it will write."""

import glob
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from typer import BadParameter

from app.formats.exports import FUNCTION_NAME, Dialect, is_sections_table
from cavitymap.models.limits import MAX_LABEL_LENGTH

# What a folder is searched for. A file that is named outright may have any suffix.
OUTLINE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".dxf", ".json", ".geojson", ".wkt")
# For each flag, the export that a suffix asks for. Exports are named as the service's routes are.
EXPORTS = {
    "coefficients": {".csv": "coefficients.csv", ".json": "coefficients.json"},
    "trace": {".csv": "trace.csv", ".json": "trace.json"},
    "wall": {".csv": "wall.csv", ".dxf": "wall.dxf"},
    "grid": {".csv": "grid.csv", ".dxf": "grid.dxf"},
    "function": {".py": "map.py", ".m": "map.m"},
    "plot": {".png": "plot.png", ".svg": "plot.svg"},
}
_STEM = "{stem}"


@dataclass(frozen=True, slots=True)
class Task:
    """One file to fit. `fields` and `reading` hold only the flags that were given."""

    file: Path
    fields: Mapping[str, Any]
    reading: Mapping[str, Any]
    exports: Mapping[Path, str]
    dialect: Dialect

    @property
    def default_name(self) -> str:
        # A file name's bytes need not be valid text, and a request's name must be.
        return self.file.stem.encode(errors="replace").decode()[:MAX_LABEL_LENGTH]


def names_one_file(arguments: Sequence[str]) -> bool:
    """Whether the output takes the form for one section. A folder or a wildcard never does."""
    return len(arguments) == 1 and not os.path.isdir(arguments[0]) and not _is_pattern(arguments[0])


def find_files(arguments: Iterable[str], table: Path | None) -> list[Path]:
    """The files in the order given, each once. Those of a folder or a wildcard go in natural order."""
    files: dict[str, Path] = {}
    for argument in arguments:
        if os.path.isdir(argument):
            found = [path for path in Path(argument).iterdir() if _looks_like_an_outline(path)]
            if not found:
                raise BadParameter(f"the folder {argument} holds no {', '.join(OUTLINE_SUFFIXES)} file.")
        elif _is_pattern(argument):
            found = [Path(path) for path in glob.glob(argument, recursive=True) if os.path.isfile(path)]
            if not found:
                raise BadParameter(f"no file matches {argument}.")
        else:
            found = [Path(argument)]
        for path in sorted(found, key=_natural_order):
            files.setdefault(_identity(path), path)
    # A second run over the same folder finds the table that the first one wrote.
    if table and _identity(table) in files and table.is_file():
        with table.open("rb") as earlier:
            if is_sections_table(earlier.read(256)):
                del files[_identity(table)]
    if not files:
        raise BadParameter("there is no file to fit, apart from the table of an earlier run.")
    return list(files.values())


def place_exports(
    files: Sequence[Path], wanted: Mapping[str, Sequence[str]], table: Path | None
) -> list[dict[Path, str]]:
    """For each file, its exports by path. Refuses, before any work, to write over an input or twice."""
    inputs = {_identity(file) for file in files}
    taken: set[str] = set()

    def claim(path: Path, flag: str) -> None:
        identity = _identity(path)
        if identity in inputs:
            raise BadParameter(f"{path} is one of the inputs. Write to another folder.", param_hint=flag)
        if identity in taken:
            cure = f"Put {_STEM} in the path, where each input's name should go."
            raise BadParameter(f"{path} would be written more than once. {cure}", param_hint=flag)
        if os.path.isdir(path):
            raise BadParameter(f"{path} is a folder. Give the name of a file.", param_hint=flag)
        taken.add(identity)

    if table:
        claim(table, "--csv")
    placed: list[dict[Path, str]] = [{} for _ in files]
    for kind, patterns in wanted.items():
        for pattern in patterns:
            export = EXPORTS[kind].get(Path(pattern).suffix.lower())
            if export is None:
                suffixes = " or ".join(EXPORTS[kind])
                raise BadParameter(f"{pattern} must end in {suffixes}.", param_hint=f"--{kind}")
            for exports, stem in zip(placed, _distinct_stems(files, kind == "function"), strict=True):
                path = Path(pattern.replace(_STEM, stem))
                if export == "map.m" and not re.fullmatch(FUNCTION_NAME, path.stem):
                    raise BadParameter(
                        f"MATLAB cannot call {path.name}: a function's name is a letter, then at most 62 "
                        f"letters, digits or underscores. Try map_{_STEM}.m.",
                        param_hint="--function",
                    )
                claim(path, f"--{kind}")
                exports[path] = export
    return placed


def _distinct_stems(files: Iterable[Path], for_code: bool) -> Iterable[str]:
    taken: set[str] = set()
    for file in files:
        stem = base = re.sub("[^A-Za-z0-9_]+", "_", file.stem)[:48] if for_code else file.stem
        copy = 1
        while stem.casefold() in taken:
            copy += 1
            stem = f"{base}_{copy}"
        taken.add(stem.casefold())
        yield stem


def _is_pattern(argument: str) -> bool:
    return any(sign in argument for sign in "*?[") and not os.path.exists(argument)


def _looks_like_an_outline(path: Path) -> bool:
    # Excel keeps a lock file, ~$name.xlsx, beside an open workbook.
    return (
        path.suffix.lower() in OUTLINE_SUFFIXES and not path.name.startswith((".", "~$")) and path.is_file()
    )


def _natural_order(path: Path) -> list[tuple[str, int]]:
    """km 9 before km 10."""
    parts = re.findall("([^0-9]*)([0-9]*)", str(path.with_suffix("")).casefold())
    return [*((text, int(digits or -1)) for text, digits in parts), (path.name, 0)]


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))
