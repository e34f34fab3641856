"""Run a small case for each command, and save the top of its report in docs/pictures.

`make pictures` runs this. Arguments name the commands to redo; CHROMIUM names the browser.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

import chlorfem

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
PICTURES = ROOT / "docs" / "pictures"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
WIDTH, HEIGHT = 1000, 1500

SLAB = EXAMPLES / "slab-risk.toml"
TO_PLAN = {"title": "Marine slab", "life": "40 year", "section.cover": "70 mm", "repair.when": None}

COMMANDS: dict[str, Callable[..., chlorfem.Results]] = {
    "run": partial(chlorfem.run, EXAMPLES / "column-repairs.toml"),
    "sample": partial(chlorfem.sample, SLAB, n=1024),
    "plan": partial(chlorfem.plan, SLAB, TO_PLAN, risk=0.2),
    "compare": partial(
        chlorfem.compare,
        SLAB,
        TO_PLAN,
        vary={"repair.behind_cover": ["5 mm", "15 mm", "30 mm"]},
        risk=0.2,
    ),
    "fit": partial(chlorfem.fit, EXAMPLES / "cores" / "cores.csv", skip=1),
    "assess": partial(chlorfem.assess, ROOT / "studies" / "hilo-wall" / "case.toml"),
}


def find_browser() -> str:
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else BROWSERS
    for name in names:
        if found := shutil.which(name):
            return found
    sys.exit(
        f"The pictures need Chromium, which was not found as {' or '.join(names)}. Install it "
        "(on Debian: sudo apt-get install chromium), or set CHROMIUM to its path."
    )


def screenshot(browser: str, page: Path) -> Image.Image:
    picture = page.with_suffix(".png")
    command = [
        browser,
        "--headless",
        "--no-sandbox",  # the sandbox does not start as root, and the page is our own
        "--disable-background-networking",
        "--disable-lcd-text",
        "--hide-scrollbars",
        f"--user-data-dir={page.parent / 'browser'}",
        f"--window-size={WIDTH},{HEIGHT}",
        f"--screenshot={picture}",
        page.as_uri(),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    if not picture.exists():
        sys.exit(f"{browser} made no picture of the report:\n{done.stderr}")
    return Image.open(picture).convert("RGB")


def cut_at_gap(picture: Image.Image) -> Image.Image:
    """The picture down to the widest blank gap in its last quarter, so that nothing is halved."""
    start = 3 * picture.height // 4
    printed = start + np.flatnonzero(np.asarray(picture)[start:].min(axis=(1, 2)) < 255)
    widest = np.diff(printed).argmax()
    return picture.crop((0, 0, picture.width, printed[widest + 1] - 1))


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in COMMANDS]:
        sys.exit(f"There is no picture of {unknown[0]}. Choose from {', '.join(COMMANDS)}.")
    browser = find_browser()
    PICTURES.mkdir(exist_ok=True)
    for name in names or COMMANDS:
        with TemporaryDirectory() as scratch:
            results = COMMANDS[name](out=scratch)
            top = cut_at_gap(screenshot(browser, Path(scratch) / "report.html"))
        path = PICTURES / f"{name}.png"
        top.quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
        size, headline = path.stat().st_size // 1000, results.summary["answer"][0]
        print(f"{path.relative_to(ROOT)}, {size} kB: {headline}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
