"""Timing, and the search for the coarsest setting that is accurate enough."""

import json
import math
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
BIN = Path(sys.executable).parent


def error(found, reference):
    """The largest relative error, or infinity if the number of values is wrong."""
    if len(found) != len(reference):
        return math.inf
    return float(np.abs(np.array(found) / reference - 1).max())


def fastest(solve, settings, reference, accuracy, repeats=3):
    """The setting, error and seconds of the quickest run that meets the accuracy.

    `solve(setting)` gives values and seconds. Settings run from coarse to fine, and the first
    three that are accurate enough are timed.
    """
    accurate = []
    for setting in settings:
        values, seconds = solve(setting)
        if error(values, reference) <= accuracy:
            seconds = min([seconds, *(solve(setting)[1] for _ in range(repeats - 1))])
            accurate.append((setting, error(values, reference), seconds))
        if len(accurate) == min(3, repeats):
            break
    if not accurate:
        raise RuntimeError(f"no setting of {settings} is within {accuracy:.1%}")
    return min(accurate, key=lambda each: each[2])


def wall(*command):
    """The least wall time of three runs of a command."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        subprocess.run([str(word) for word in command], check=True, capture_output=True)
        times.append(time.perf_counter() - began)
    return min(times)


def job(name, *arguments, ranks=1):
    """What a function of jobs.py returns, when run in fresh processes."""
    launcher = [shutil.which("mpiexec", path=BIN) or "mpiexec", "-n", str(ranks)] * (ranks > 1)
    command = [*launcher, sys.executable, "-m", "benchmarks.jobs", name, json.dumps(arguments)]
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=ROOT)
    return json.loads(done.stdout.splitlines()[-1])


def quickest(name, *arguments, key="seconds"):
    """The quickest of three runs of a job, which other load on the machine has slowed least."""
    return min((job(name, *arguments) for _ in range(3)), key=lambda result: result[key])


def duration(seconds):
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{float(f'{seconds:.3g}'):,g} s"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")
