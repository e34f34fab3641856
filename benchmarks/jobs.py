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


def simulation(name, overrides=None, step_refinement=None):
    """One simulation, timed from the loaded case. `step_refinement` refines the steps alone."""
    loaded = case(name, overrides)
    began = time.perf_counter()
    model = build_model(loaded)
    model = replace(model, refinement=step_refinement or model.refinement)
    meshed = time.perf_counter()
    record = simulate(loaded, model=model)
    ended = time.perf_counter()
    events = record.repair_times or ([record.initiation] if record.initiation else [])
    return {
        "years": [each / YEAR for each in events],
        "seconds": ended - began,
        "marching": ended - meshed,
        "nodes": len(model.mesh.points),
        "steps": record.steps,
        "ratio": float(record.readings[-1, :, 0].max()),
        "megabytes": peak_megabytes(),
    }


def warm_simulation(name, overrides=None, step_refinement=None):
    """The same after a short coarse run, which loads the libraries and the compiled code."""
    simulation(name, {**(overrides or {}), "life": "10 day", "refinement": 0.5})
    return simulation(name, overrides, step_refinement)


def samples(name, count, overrides=None):
    """Samples on one CPU core of each rank, after a few that load the libraries."""
    loaded = case(name, overrides)
    chlorfem.sample(loaded, n=16, seed=1, workers=1)
    results = chlorfem.sample(loaded, n=count, workers=1)
    numbers = results.summary["probability_before_repair"]
    return {"seconds": results.summary["solve_seconds"], "numbers": numbers}


def controlled(name):
    """The seconds of `run`, and of the one simulation that gives its answer."""
    warm_simulation(name, {"life": "10 day"})
    whole = chlorfem.run(case(name)).summary["solve_seconds"]
    return {"seconds": whole, "bare": simulation(name)["seconds"]}


def whole_run(name, engine):
    """`run` with error control and its report, and the time of a step in the first 100 days."""
    early = warm_simulation(name, {"life": "100 day", "engine": engine})
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        summary = chlorfem.run(case(name), engine=engine, out=out).summary
        seconds = time.perf_counter() - began
    step = early["marching"] / early["steps"]
    return {"seconds": seconds, "years": summary["repair_years"], "step": step}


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
    """A study on one CPU core, saved as it goes, with its memory at each tenth of the way."""
    tenths = {}

    def note_memory(share):
        tenths.setdefault(int(10 * share), resident_megabytes())

    with tempfile.TemporaryDirectory() as out:
        results = chlorfem.sample(
            case(name, overrides), n=count, workers=1, out=out, progress=note_memory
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
