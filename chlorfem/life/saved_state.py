"""The state of a simulation under way, as dictionaries and lists of numbers, names and arrays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from chlorfem.life.actions import Advance, Expose, Repair, amended
from chlorfem.life.record import RepairDone, Snapshot
from chlorfem.life.simulator import Simulator
from chlorfem.transport.engine import Fields

_ACTIONS: dict[str, Any] = {"advance": Advance, "repair": Repair, "expose": Expose}
_OF_MEMBER = ("initiation", "initiation_bar", "corrective", "passive", "cracked", "due", "passed")


def state_of(simulator: Simulator) -> dict[str, Any]:
    """Nothing in it changes as the simulation goes on. Any observer must have `save` too."""
    member = simulator.member
    observer: Any = member.observer
    return {
        "actions": [[type(each).__name__.lower(), *each] for each in simulator.actions],
        "transport": simulator.transport.save(),
        "history": simulator.history.arrays(),
        "steel": member.steel.save() if member.steel else None,
        "observer": observer.save() if observer else None,
        "member": {name: getattr(member, name) for name in _OF_MEMBER},
        "repairs": [dict(vars(each)) for each in member.repairs],
        "snapshots": [dict(vars(each)) for each in member.snapshots],
    }


def restore(simulator: Simulator, state: Mapping[str, Any]) -> None:
    """Bring a simulation of the same case from first exposure to a saved state, solving nothing."""
    member, model = simulator.member, simulator.model
    simulator.actions = [_ACTIONS[kind](*rest) for kind, *rest in state["actions"]]
    for action in simulator.actions:
        case, model = amended(simulator.cases[-1], model, action)
        if case is not simulator.cases[-1]:
            simulator.cases.append(case)
    simulator.transport.restore(model, state["transport"])
    simulator.history.restore(*state["history"])
    if member.steel:
        member.steel.restore(state["steel"])
    observer: Any = member.observer
    if observer:
        observer.restore(state["observer"])
    for name in _OF_MEMBER:
        setattr(member, name, state["member"][name])
    member.skip_past_stops()
    member.repairs = [RepairDone(**each) for each in state["repairs"]]
    member.snapshots = [
        replace(each, fields=Fields(*each.fields), materials=tuple(each.materials))
        for each in (Snapshot(**saved) for saved in state["snapshots"])
    ]
