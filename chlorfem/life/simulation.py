"""One life, from first exposure through its repairs. It knows neither engine."""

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
    """Follow a case to the end of its life. Under MPI every rank must call this.

    With `snapshots`, the fields are kept at those times, at the start and the end, at initiation
    and on both sides of each repair. `progress` is told the share of the life done. With
    `stop_at_initiation`, the record ends when corrosion first starts. An `observer` is shown the
    fields on the way. With `foresee`, each repair at initiation records how chloride would have
    gone on without it, up to that multiple of the threshold.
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
        member.live(stop_at_initiation)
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
        raise SolverError(f"The chloride balance is off by {error:.1e}, so there is no result.")
