"""Running one simulation."""

from collections.abc import Iterable
from typing import Any

from chlorfem.api.inputs import Folder, Overrides, Physics, prepare
from chlorfem.api.results import Results, finished, reserve
from chlorfem.api.simulation.interface import run_to_the_end
from chlorfem.case import CaseLike
from chlorfem.progress import Progress


def run(
    case: CaseLike,
    overrides: Overrides = None,
    *,
    engine: str | None = None,
    physics: Physics = None,
    times: Iterable[Any] | None = None,
    verify: bool = False,
    out: Folder | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run one simulation at the mean values: when corrosion starts, and when repairs are made.

    The mesh and the time steps are refined until the estimated numerical error meets the case's
    `tolerance`. To stop, read or change the member on the way, use a `Simulation`.

    Args:
        case: The path of a case file, a dictionary of the same keys, or a loaded case.
        overrides: Changes to the case, by dotted key, as in `{"section.cover": "60 mm"}`.
        engine: "auto", "compiled" or "dolfinx". By default, the engine that the case names.
        physics: Terms and fields to add to the equations, in place of those that the case names.
        times: The times at which the results keep profiles and fields, as in `["5 year"]`.
        verify: Whether to repeat the run twice as fine, and report the difference.
        out: A folder to save the results in. By default, nothing is saved.
        progress: A function that is called with the fraction done, from 0 to 1.

    Returns:
        `Results` with the times of corrosion initiation and of repairs, and with chloride at the
        steel, in depth and over the section.
    """
    loaded = prepare(case, overrides, engine, physics, times)
    reserve(out, "run", loaded)
    return finished(run_to_the_end(loaded, verify, progress), out)
