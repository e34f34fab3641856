"""The state of a simulation under way, as dictionaries and lists of numbers, names and arrays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from chlorfem.case import Case
from chlorfem.life.actions import Action, Advance, Expose, Repair, amended
from chlorfem.life.record import RepairDone, Snapshot
from chlorfem.life.simulator import Simulator
from chlorfem.transport.engine import Fields
from chlorfem.transport.model import Model

_ACTIONS: dict[str, Any] = {"advance": Advance, "repair": Repair, "expose": Expose}
_OF_MEMBER = ("initiation", "initiation_bar", "corrective", "passive", "cracked", "due", "passed")


class Course(NamedTuple):
    """What was done in a saved simulation, the cases that it led to, and the model at its end."""

    actions: list[Action]
    cases: list[Case]
    model: Model


def state_of(simulator: Simulator) -> dict[str, Any]:
    """Nothing in it changes as the simulation goes on. Its observer is left to the caller."""
    member = simulator.member
    return {
        "actions": [[type(each).__name__.lower(), *each] for each in simulator.actions],
        "transport": simulator.transport.save(),
        "history": simulator.history.arrays(),
        "steel": member.steel.save() if member.steel else None,
        "member": {name: getattr(member, name) for name in _OF_MEMBER},
        "repairs": [dict(vars(each)) for each in member.repairs],
        "snapshots": [dict(vars(each)) for each in member.snapshots],
    }


def course_of(case: Case, model: Model, state: Mapping[str, Any]) -> Course:
    """Follow the saved actions from the case and the model of first exposure, solving nothing."""
    actions, cases = [_ACTIONS[kind](*rest) for kind, *rest in state["actions"]], [case]
    for action in actions:
        case, model = amended(case, model, action)
        if case is not cases[-1]:
            cases.append(case)
    return Course(actions, cases, model)


def restore(simulator: Simulator, course: Course, state: Mapping[str, Any]) -> None:
    member = simulator.member
    simulator.actions, simulator.cases = course.actions, course.cases
    simulator.transport.restore(course.model, state["transport"])
    simulator.history.restore(*state["history"])
    if member.steel:
        member.steel.restore(state["steel"])
    for name in _OF_MEMBER:
        setattr(member, name, state["member"][name])
    member.repairs = [RepairDone(**each) for each in state["repairs"]]
    member.snapshots = [
        replace(each, fields=Fields(*each.fields), materials=tuple(each.materials))
        for each in (Snapshot(**saved) for saved in state["snapshots"])
    ]
