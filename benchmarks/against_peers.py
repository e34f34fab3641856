"""chlorfem, FreeFEM and FiPy on one CPU core, each at its coarsest setting of enough accuracy."""

from functools import partial

import numpy as np

from benchmarks import freefem, jobs
from benchmarks.measure import duration, fastest, header, row
from benchmarks.peers import fipy_slab
from chlorfem.constants import HOUR
from chlorfem.life import simulate
from chlorfem.transport.setup import build_model

# From independent solvers, but for the column under weather: that is chlorfem at refinement 2.
YEARS = {
    "slab-repairs": [23.77, 42.74, 60.88],
    "column-repairs": [11.17, 22.32, 33.46, 44.59, 55.71, 66.83],
    "slab-weather": [15.05],
    "column-weather": [15.73, 31.50, 47.16],
}
REFINEMENTS = [0.25, 0.35, 0.5, 0.7, 1]
RANDOM_COVER = {"section.cover": {"distribution": "uniform", "lower": "42 mm", "upper": "58 mm"}}
GROWTHS = (0.4, 0.3, 0.2, 0.15, 0.1, 0.07, 0.05)
STRETCH = 500  # hours of weather on which the peers are timed


def _one_life(name, engine, refinement):
    result = jobs.simulation(name, {"engine": engine, "refinement": refinement})
    return result["years"], result["seconds"]


def _ours(name, accuracy, engine="compiled", repeats=3):
    jobs.simulation(name, {"engine": engine, "life": "10 day"})
    return fastest(partial(_one_life, name, engine), REFINEMENTS, YEARS[name], accuracy, repeats)


def _sampled(name):
    refinement, error, _ = _ours(name, 0.005)
    overrides = {"refinement": refinement, "uncertain": RANDOM_COVER}
    return refinement, error, jobs.samples(name, 1024, overrides)["seconds"] / 1024


def _compare(work, ours, peers):
    setting, error, seconds = ours
    row(work, "chlorfem", f"refinement {setting}", f"{error:.2%}", duration(seconds), "")
    for tool, (setting, error, theirs) in peers.items():
        shown = error if isinstance(error, str) else f"{error:.2%}"
        ratio = theirs / seconds
        times = f"{ratio:.2g}" if ratio < 10 else f"{ratio:,.0f}"
        row("", tool, setting, shown, duration(theirs), times)


def _column():
    def script(file, settings):
        return fastest(
            lambda each: freefem.run(file, *each), settings, YEARS["column-repairs"], 0.005
        )

    sizes = (0.02, 0.017, 0.014, 0.012, 0.01)
    peers = {
        "FreeFEM, weak form": script("column-plain.edp", [(s, t) for s in sizes for t in (2, 1)]),
        "FreeFEM, tuned": script("column.edp", [(s, g) for s in sizes for g in GROWTHS[:4]]),
    }
    _compare("column-repairs, one sample", _sampled("column-repairs"), peers)
    _compare("column-repairs, `dolfinx` engine", _ours("column-repairs", 0.005, "dolfinx"), peers)


def _slab():
    settings = [(cells, growth) for growth in GROWTHS for cells in (10, 15, 20, 25)]
    search = partial(fastest, settings=settings, reference=YEARS["slab-repairs"], accuracy=0.005)
    peers = {
        "FreeFEM, tuned": search(lambda each: freefem.run("slab.edp", *each, 20)),
        "FiPy": search(lambda each: fipy_slab.repairs(*each), repeats=1),
    }
    _compare("slab-repairs, one sample", _sampled("slab-repairs"), peers)


def _weather(name):
    """The peers take chlorfem's own mesh and steps for a stretch, and must give its chloride."""
    ours = _ours(name, 0.03, repeats=1)
    hours = jobs.case(name).life / HOUR
    case = jobs.case(name, {"refinement": ours[0], "life": f"{STRETCH} hour"})
    model = build_model(case)
    free = simulate(case, model=model, snapshots=()).snapshots[-1].fields.free

    def peer(found, expected, seconds):
        gap = np.abs(found - expected).max() / free.max()
        return f"{STRETCH} hours, scaled", f"{gap:.1%} from ours", seconds * hours / STRETCH

    found, seconds = freefem.weather(case, model, STRETCH)
    peers = {"FreeFEM": peer(found, free, seconds)}
    if model.mesh.dimension == 1:
        x, air = model.mesh.points[:, 0], model.climate
        centres, found, seconds = fipy_slab.weather(x, air.temperature, air.humidity, STRETCH)
        peers["FiPy"] = peer(found, np.interp(centres, x, free), seconds)
    _compare(name, ours, peers)


def main():
    header("Work", "Tool", "Setting", "Error", "Time", "Times chlorfem's")
    _column()
    _slab()
    _weather("slab-weather")
    _weather("column-weather")
