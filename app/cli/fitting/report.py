"""What the user sees: progress on stderr while the files are fitted, then a summary or JSON on stdout."""

from __future__ import annotations

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING

from app.cli.fitting.outcomes import ExitCode, Outcome

if TYPE_CHECKING:
    from rich.progress import Progress

_VERDICTS = {
    ExitCode.OK: "met the tolerance",
    ExitCode.TOLERANCE_MISSED: "missed the tolerance",
    ExitCode.FAILED: "failed",
    ExitCode.BAD_INPUT: "refused as bad input",
    ExitCode.TROUBLE: "not completed",
}
_SHOWN_TERMS = 12
_SHOWN_SECTIONS = 40


class Display:
    """Collects the outcomes as they come, tells of each problem at once, and moves the bar."""

    def __init__(self, bar: Progress | None) -> None:
        self.outcomes: dict[Path, Outcome] = {}
        self._bar = bar
        self._told_of_compiling = False
        self._troubles_told: list[object] = []

    def compiling(self) -> None:
        if not self._told_of_compiling:
            self._told_of_compiling = True
            warn("Compiling the solver for this computer. This happens once and can take a minute.")

    def progress(self, fraction: float) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=len(self.outcomes) + fraction)

    def finished(self, outcome: Outcome) -> None:
        self.outcomes[outcome.file] = outcome
        # Trouble that hits every file alike, such as a lost service, is told once.
        if outcome.error and outcome.error not in self._troubles_told:
            if outcome.status == "error":
                self._troubles_told.append(outcome.error)
            warn(f"{outcome.file}: {outcome.error['message']} [{outcome.error['code']}]")
        self.progress(0)


@contextmanager
def display_for(files: int) -> Iterator[Display]:
    if not sys.stderr.isatty():
        yield Display(None)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        bar.add_task("Fitting" if files == 1 else f"Fitting {files} sections", total=files)
        yield Display(bar)


def warn(message: str) -> None:
    print(_printable(message, sys.stderr.encoding), file=sys.stderr, flush=True)


def print_json(outcomes: Sequence[Outcome], single: bool) -> None:
    if single:
        print(json.dumps(outcomes[0].result or {"error": outcomes[0].error}))
        return
    lines = (json.dumps(asdict(outcome) | {"file": str(outcome.file)}) for outcome in outcomes)
    print("[\n" + ",\n".join(lines) + "\n]")


def print_summary(outcomes: Sequence[Outcome], single: bool, seconds: float) -> None:
    for line in _one_section(outcomes[0]) if single else _many_sections(outcomes, seconds):
        print(_printable(line, sys.stdout.encoding))


def _one_section(outcome: Outcome) -> Iterator[str]:
    if not outcome.result:
        return
    fitted, fit = outcome.result["map"], outcome.result["fit"]
    verdict = "met" if fit["tolerance_met"] else "MISSED"
    yield f"{outcome.name}: conformal with {fitted['terms']} terms, tolerance {verdict}"
    x, y = fit["worst_point"]
    yield f"  max error  {fit['max_error']:.3g} at ({x:.8g}, {y:.8g}); tolerance {fit['tolerance']:.3g}"
    yield f"  rms error  {fit['rms_error']:.3g}"
    yield f"  lg F       {fit['lg_penalty']:.4f}"
    seed = "" if fit["seed"] is None else f", seed {fit['seed']}"
    yield f"  method     {fit['method']}{seed}: {fit['stop_reason']} after {fit['seconds']:.3g} s"
    if outcome.job:
        yield f"  job        {outcome.job}"
    yield f"  alpha      {fitted['alpha']:.12g}"
    yield f"  c0         {fitted['c0']:.12g}"
    yield "  origin     ({:.12g}, {:.12g})".format(*fitted["origin"])
    for k, real, imaginary in zip(
        range(1, _SHOWN_TERMS + 1), fitted["c"]["re"], fitted["c"]["im"], strict=False
    ):
        yield f"  c{k:<9}{real: .11e}" + ("" if fitted["symmetric"] else f" {imaginary:+.11e}i")
    if fitted["terms"] > _SHOWN_TERMS:
        yield f"  and {fitted['terms'] - _SHOWN_TERMS} more: --json or --coefficients gives them all"
    for note in outcome.result["notes"]:
        yield fill(note["message"], 100, initial_indent="Note: ", subsequent_indent="      ")


def _many_sections(outcomes: Sequence[Outcome], seconds: float) -> Iterator[str]:
    # Of a long drive, only the sections that need a look are listed.
    listed = [each for each in outcomes if each.exit_code or len(outcomes) <= _SHOWN_SECTIONS]
    if listed:
        width = max(len("file"), *(len(str(each.file)) for each in listed[:_SHOWN_SECTIONS]))
        yield f"{'file':<{width}}  terms     alpha  max error  tolerance  outcome"
        for each in listed[:_SHOWN_SECTIONS]:
            figures = ""
            if each.result:
                fitted, fit = each.result["map"], each.result["fit"]
                figures = f"{fitted['terms']:5}{fitted['alpha']:10.6f}"
                figures += f"{fit['max_error']:11.2e}{fit['tolerance']:11.2e}"
            cause = f" ({each.error['code']})" if each.error else ""
            yield f"{each.file!s:<{width}}  {figures:37}  {_VERDICTS[each.exit_code]}{cause}"
        if len(listed) > _SHOWN_SECTIONS:
            yield f"and {len(listed) - _SHOWN_SECTIONS} more to look at: --csv lists every section"
        yield ""
    counts = Counter(outcome.exit_code for outcome in outcomes)
    tally = ", ".join(f"{counts[code]} {verdict}" for code, verdict in _VERDICTS.items() if counts[code])
    yield f"{len(outcomes)} section{'' if len(outcomes) == 1 else 's'} in {seconds:.1f} s: {tally or 'none'}."


def _printable(text: str, encoding: str | None) -> str:
    """A name must neither steer the terminal nor crash a console that lacks its letters."""
    text = re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    return text.encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
