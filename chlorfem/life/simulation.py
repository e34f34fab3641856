"""One simulation, from first exposure through all repairs, on either engine."""

from collections.abc import Callable, Sequence

from chlorfem.arrays import Floats
from chlorfem.case import Case
from chlorfem.errors import SolverError, blame
from chlorfem.life.history import History
from chlorfem.life.member import Member, Observer
from chlorfem.life.propagation import Propagation
from chlorfem.life.record import SimulationRecord
from chlorfem.life.repair_policy import policy_of
from chlorfem.transport.driver import Transport
from chlorfem.transport.model import Model
from chlorfem.transport.setup import build_model

_WORST_BALANCE = 1e-6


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
    history = History(model.duration)
    laws = case.corrosion
    steel = Propagation.on(model.mesh, laws, model.duration) if laws.propagates else None

    def listen(times: Floats, readings: Floats) -> None:
        history.add(times, readings)
        if steel:
            steel.add(times, readings)
        if progress:
            progress(float(times[-1]) / model.duration)

    with blame(case.origin.name), Transport(model, case.engine, listen) as transport:
        member = Member(transport, policy_of(case), snapshots, steel, observer, foresee)
        member.run(stop_at_initiation)
        balance = transport.balance_error()
    check_balance(balance)
    return SimulationRecord(
        model,
        transport.engine.name,
        member.initiation,
        member.initiation_bar,
        tuple(member.repairs),
        *history.arrays(),
        tuple(member.snapshots),
        balance,
        transport.steps,
        (*model.warnings, *member.warnings),
        steel.record() if steel else None,
        observer,
    )


def check_balance(error: float) -> None:
    if not error < _WORST_BALANCE:
        raise SolverError(
            f"The mass balance of chloride has a relative error of {error:.1e}, so there is no "
            "result."
        )
