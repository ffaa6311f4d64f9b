"""How long the page takes to redraw an analysis after its cover or K0 is changed, in Chromium.

python -m benchmarks.page [--changes N]
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import psutil

from tests.support.browser import pick, run, running_browser, watched_page
from tests.support.service import running_service

EXAMPLES = ("Circle", "Horseshoe", "D-shape", "Box", "Twin bores", "Over-break")
# The name of each control, and the step by which it is changed.
STEPS = {"Cover": 0.5, "K0": 0.05}
# From the input event until the frame after the new contours and diagrams.
TIME_A_CHANGE = """async (input, step) => {
    const view = input.closest(".analysis");
    const started = performance.now();
    input.value = (input.valueAsNumber + step).toFixed(2);
    input.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise((done) => {
        new MutationObserver(() => view.ariaBusy || done()).observe(view, { attributes: true });
    });
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    if (view.classList.contains("stale")) throw new Error(view.querySelector(".problem").textContent);
    return performance.now() - started;
}"""


def cpu_seconds():
    """Of the service and the browser together."""
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def time_changes(page, name, changes):
    """The median and the longest wait for a redraw, and the CPU time of one, in milliseconds."""
    control, before = page.get_by_role("spinbutton", name=name), cpu_seconds()
    waits = [control.evaluate(TIME_A_CHANGE, STEPS[name]) for _ in range(changes)]
    return statistics.median(waits), max(waits), 1000 * (cpu_seconds() - before) / changes


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--changes", type=int, default=10, help="of each control, for each example")
    changes = parser.parse_args().changes
    print("| Example | Changed | Median, ms | Slowest, ms | CPU, ms |\n|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        running_service(Path(folder)) as service,
        running_browser() as browser,
        watched_page(browser, service.url) as page,
    ):
        for example in EXAMPLES:
            page.goto("#/")
            pick(page, example)
            run(page)
            page.locator(".contours").wait_for()
            for name in STEPS:
                figures = " | ".join(f"{each:.0f}" for each in time_changes(page, name, changes))
                print(f"| {example} | {name} | {figures} |")


if __name__ == "__main__":
    main()
