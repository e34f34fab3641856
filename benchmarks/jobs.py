"""Work for chlorfem to do, here or in a process of its own."""

import json
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import chlorfem
from benchmarks.measure import EXAMPLES
from chlorfem import runtime
from chlorfem.constants import YEAR
from chlorfem.life import simulate
from chlorfem.transport.setup import build_model
from chlorfem.uncertainty.design import draw
from chlorfem.uncertainty.study import Work, run_study


def case(name, overrides=None):
    return chlorfem.load_case(EXAMPLES / f"{name}.toml", overrides)


def _megabytes(field):
    status = Path("/proc/self/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) / 1024


def peak_megabytes():
    # Not getrusage, whose peak starts at that of the process which launched this one.
    return _megabytes("VmHWM")


def resident_megabytes():
    return _megabytes("VmRSS")


def life(name, overrides=None, pace=None):
    """One life, timed from the loaded case. `pace` is a refinement for the time steps alone."""
    loaded = case(name, overrides)
    began = time.perf_counter()
    model = build_model(loaded)
    model = replace(model, refinement=pace or model.refinement)
    meshed = time.perf_counter()
    simulated = simulate(loaded, model=model)
    ended = time.perf_counter()
    events = simulated.repair_times or ([simulated.initiation] if simulated.initiation else [])
    return {
        "years": [each / YEAR for each in events],
        "seconds": ended - began,
        "marching": ended - meshed,
        "nodes": len(model.mesh.points),
        "steps": simulated.steps,
        "level": float(simulated.readings[-1, :, 0].max()),
        "megabytes": peak_megabytes(),
    }


def warm_life(name, overrides=None, pace=None):
    """The same after a short coarse life, which loads the libraries and the compiled code."""
    life(name, {**(overrides or {}), "life": "10 day", "refinement": 0.5})
    return life(name, overrides, pace)


def samples(name, count, overrides=None):
    """Sampled lives on one core of each rank, after a few that load the libraries."""
    loaded = case(name, overrides)
    chlorfem.sample(loaded, n=16, seed=1, workers=1)
    results = chlorfem.sample(loaded, n=count, workers=1)
    numbers = results.summary["probability_before_repair"]
    return {"seconds": results.summary["solve_seconds"], "numbers": numbers}


def controlled(name):
    """The seconds of `run`, and of the one life that gives its answer."""
    warm_life(name, {"life": "10 day"})
    whole = chlorfem.run(case(name)).summary["solve_seconds"]
    return {"seconds": whole, "bare": life(name)["seconds"]}


def controlled_samples(name, count):
    """The seconds of a study, and of its samples alone once the resolution is settled."""
    loaded = case(name)
    design, work = draw(loaded, count), Work(workers=1)
    run_study(loaded, draw(loaded, 4), work)
    began = time.perf_counter()
    study = run_study(loaded, design, work)
    settled = time.perf_counter()
    run_study(loaded, design, work, resolution=study.resolution)
    return {"seconds": settled - began, "bare": time.perf_counter() - settled}


def long_study(name, count, overrides=None):
    """A study on one core, saved as it goes, with its memory at each tenth of the way."""
    tenths = {}

    def watch(share):
        tenths.setdefault(int(10 * share), resident_megabytes())

    with tempfile.TemporaryDirectory() as out:
        results = chlorfem.sample(
            case(name, overrides), n=count, workers=1, out=out, progress=watch
        )
    return {
        "failed": results.summary["failed"],
        "tenths": [tenths[each] for each in (1, 5, 10)],
        "megabytes": peak_megabytes(),
    }


if __name__ == "__main__":
    result = globals()[sys.argv[1]](*json.loads(sys.argv[2]))
    if runtime.rank() == 0:
        print(json.dumps(result))
