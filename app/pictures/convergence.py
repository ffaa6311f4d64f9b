"""lg F by iteration, coloured by stage."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from app.pictures import style
from solver.arrays import Indices

# A stage with more entries than this is a line without dots.
_MOST_DOTS = 120
_MOST_TERM_LABELS = 10


def draw_convergence(axes: Axes, trace: Sequence[Mapping[str, Any]]) -> None:
    axes.set(title="Convergence", xlabel="Iteration", ylabel="lg F")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.grid(axis="y")
    if not trace:
        return
    iterations = np.array([entry["iteration"] for entry in trace])
    penalties = np.array([entry["lg_penalty"] for entry in trace], dtype=float)
    stages = np.array([entry["stage"] for entry in trace])
    terms = np.array([entry["terms"] for entry in trace])
    changes = np.flatnonzero(np.diff(terms)) + 1

    axes.plot(iterations, penalties, color=style.GRID, lw=0.6)
    for stage, colour in zip(dict.fromkeys(stages), cycle(style.STAGES)):
        own = stages == stage
        # Steps at different n belong to different fits, so no line of a stage joins them.
        x = np.insert(iterations.astype(float), changes, np.nan)
        y = np.insert(np.where(own, penalties, np.nan), changes, np.nan)
        marker = "o" if own.sum() <= _MOST_DOTS else ""
        axes.plot(x, y, color=colour, lw=1.3, marker=marker, ms=3, label=stage.replace("_", " "))
    # A swarm's polish also passes through shorter series, but it is no search for n.
    if changes.size and "swarm" not in stages:
        _name_the_terms(axes, iterations, terms, np.append(0, changes))
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))
    axes.legend(loc="upper right", ncols=4, borderaxespad=0, columnspacing=1, handlelength=1.4)


def _name_the_terms(axes: Axes, iterations: Indices, terms: Indices, starts: Indices) -> None:
    """Label along the top where the search tries each n, as far as there is room."""
    room = (iterations[-1] - iterations[0]) / _MOST_TERM_LABELS
    shown = [starts[-1]]
    for start in starts[-2::-1]:
        if iterations[shown[-1]] - iterations[start] >= room:
            shown.append(start)
    top = axes.secondary_xaxis("top")
    top.set_xticks(iterations[shown], [f"n={n}" for n in terms[shown]], fontsize=7)
