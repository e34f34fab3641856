"""One simulation, from first exposure through all repairs, on either engine."""

from collections.abc import Callable, Sequence

from chlorfem.case import Case
from chlorfem.errors import blame
from chlorfem.life.member import Observer
from chlorfem.life.record import SimulationRecord
from chlorfem.life.simulator import Simulator
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model


def simulate(
    case: Case,
    *,
    model: Model | None = None,
    snapshots: Sequence[float] | None = None,
    progress: Callable[[float], None] | None = None,
    stop_at_initiation: bool = False,
    observer: Observer | None = None,
    foresee: float | None = None,
) -> SimulationRecord:
    """Solve a case over its analysis period, with its repairs.

    Unlike `run`, it writes no results, and does not refine the mesh and time steps to meet the
    tolerance. Under MPI every rank must call this.

    Args:
        case: The case, from `load_case`.
        model: Its model, if `build_model` has made one already.
        snapshots: Times in s at which to keep the fields. They are then also kept at the start, at
            the end, at corrosion initiation, and before and after each repair.
        progress: A function that is called with the fraction done, from 0 to 1.
        stop_at_initiation: Whether to stop at the first corrosion initiation.
        observer: An object whose method `visit` is called at its `times`, at the start, at the end,
            and before and after each repair.
        foresee: A value of C/C_crit. Each repair at initiation then records how chloride would have
            risen without it, up to this value.

    Returns:
        The times of initiation and repair, and the readings at the bars.
    """
    model = model or build_model(case)
    with (
        blame(case.origin.name),
        Simulator(case, model, snapshots, progress, observer, foresee) as simulator,
    ):
        simulator.advance(event="initiation" if stop_at_initiation else None)
        return simulator.record()
