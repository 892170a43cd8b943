"""From moving a control to seeing the new picture, for every panel, in a browser at 1366 × 768.

Run on an idle machine: python -m benchmarks.redraw [NOTEBOOK ...] [--shots FOLDER]
"""

import argparse
import shutil
import statistics
import tempfile
from pathlib import Path

from tests.lab import jupyterlab
from tests.lessons import LIGHT, NOTEBOOKS, panel_count, read, with_parameters

# Moves one control, and waits until the panel is no longer busy and its picture is decoded.
TIME_A_MOVE = """control => new Promise(resolve => {
    const panel = control.closest(".elrp-panel"), started = performance.now();
    const watcher = new MutationObserver(async () => {
        if (panel.classList.contains("elrp-busy")) return;
        watcher.disconnect();
        await Promise.allSettled([...panel.querySelectorAll("img")].map(image => image.decode()));
        resolve((performance.now() - started) / 1000);
    });
    watcher.observe(panel, {attributeFilter: ["class"]});
    setTimeout(() => resolve(null), 30000);
    if (control.noUiSlider) {
        const handle = control.querySelector(".noUi-handle");
        const atEnd = +handle.ariaValueNow >= +handle.ariaValueMax;
        handle.dispatchEvent(new KeyboardEvent("keydown", {key: atEnd ? "Home" : "ArrowRight"}));
    } else if (control.tagName === "SELECT") {
        control.selectedIndex = (control.selectedIndex + 1) % control.length;
        control.dispatchEvent(new Event("change", {bubbles: true}));
    } else control.click();
})"""
CONTROLS = ".noUi-target, select, input[type=checkbox], .elrp-spot"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=NOTEBOOKS)
    parser.add_argument("--shots", type=Path, help="a folder for screenshots")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab(shutil.which("chromium"), Path(scratch)) as lab,
    ):
        for path in options.notebooks:
            book = with_parameters(read(path), **LIGHT)
            if count := panel_count(book):
                lab.run(book, path.name)
                for number, panel in enumerate(lab.panels(count), start=1):
                    report(lab, panel, f"{path.stem}-{number}", options.shots)


def report(lab, panel, name, shots):
    size = lab.measure(panel)
    if shots:
        lab.page.screenshot(path=shots / f"{name}.png")
    seconds = []
    for control in panel.locator(CONTROLS).all()[:12]:
        moves = [control.evaluate(TIME_A_MOVE) for _ in range(2)]
        seconds += filter(None, moves)
    line = f"{name}: {size['height']:.0f} px, text {size['text']} px, scale {size['scale']:.2f}"
    if seconds:
        line += f", median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s"
    print(line, flush=True)


if __name__ == "__main__":
    main()
